import { existsSync, lstatSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Git, splitNul } from "./git.js";
import { mergeOnto } from "./merge.js";
import { adoptPrivateWork } from "./private-repo.js";
import { branchRef, isAncestor, mergeBase, resolveCommit } from "./refs.js";
import type { Repository } from "./repository.js";
import { withIndex } from "./trees.js";
import { settleWorktree, type Worktree } from "./worktree.js";

export interface Snapshot {
  readonly tree: string;
  /** The paths in which a merge that was never finished has left its markers. */
  readonly unmerged: readonly string[];
}

/** The files in `folder`, going by `start` for what is tracked. It touches no index of a worktree. */
export function snapshotFolder(repo: Repository, folder: string, start: string): Promise<Snapshot> {
  const env = { GIT_DIR: repo.commonDir, GIT_WORK_TREE: folder };
  return withIndex(repo, start, (git) => addAll(git.with({ cwd: folder, env }), folder));
}

/**
 * All that was done in a worktree since it stood at `start`, as one tree: committed or not, and in whatever
 * state git was left there. Nothing may be running in it.
 */
export async function snapshotWork(
  repo: Repository,
  worktree: Worktree,
  start: string,
  branch?: string,
): Promise<Snapshot> {
  const { path, gitDir } = worktree;
  await adoptPrivateWork(repo, worktree, start, branch);
  const committed = (branch && (await resolveCommit(repo.git, branchRef(branch)))) || start;
  if (!existsSync(path)) return { tree: await repo.git(["rev-parse", `${committed}^{tree}`]), unmerged: [] };

  let files: Snapshot;
  let head: string | undefined;
  try {
    settleWorktree(worktree);
    if (!existsSync(join(gitDir, "index"))) await worktree.git(["read-tree", committed]);
    files = await addAll(worktree.git, path);
    head = committed === start ? start : await resolveCommit(worktree.git, "HEAD");
  } catch {
    // Its index or its registration is broken, but the files are there.
    rmSync(join(gitDir, "index"), { force: true });
    return snapshotFolder(repo, path, committed);
  }
  if (!head || (await isAncestor(repo.git, committed, head))) return files;

  // The agent committed on its branch and then left it. Both places may hold work.
  const fork = (await mergeBase(repo.git, committed, head)) ?? start;
  const { tree, conflict } = await mergeOnto(repo.git, files.tree, fork, committed);
  return { tree, unmerged: [...new Set([...files.unmerged, ...(conflict?.paths ?? [])])] };
}

async function addAll(git: Git, folder: string): Promise<Snapshot> {
  // Each line is a letter and a path: lower case or S for a file that git was told not to look at, M for an
  // unmerged one, ? for a new one. All but new ones have a mode, an id and a stage before the path.
  const listed = splitNul(await git(["ls-files", "-z", "-v", "--stage", "--others", "--exclude-standard"]));
  const pathsOf = (pattern: RegExp): string[] =>
    listed
      .filter((line) => pattern.test(line))
      .map((line) => line.slice(line.startsWith("?") ? 2 : line.indexOf("\t") + 1));

  const unwatched = pathsOf(/^[a-zS] /);
  if (unwatched.length > 0) {
    const input = `${unwatched.join("\0")}\0`;
    await git(["update-index", "--no-assume-unchanged", "-z", "--stdin"], { input });
    await git(["update-index", "--no-skip-worktree", "-z", "--stdin"], { input });
    // A sparse checkout removed these; the agent did not.
    const absent = pathsOf(/^[sS] /).filter((path) => !existsSync(join(folder, path)));
    await git(["checkout-index", "-z", "--stdin"], { input: absent.map((path) => `${path}\0`).join("") });
  }
  // Scaffolding tools start repositories of their own. Git would record a pointer to each, and none of its files.
  const nested = pathsOf(/^\? .*\/$/s);
  for (const path of nested) rmSync(join(folder, path, ".git"), { recursive: true, force: true });
  if (nested.length > 0) return addAll(git, folder);

  const submodules = pathsOf(/^[^?] 160000 /).filter((path) => existsSync(join(folder, path, ".git")));
  await (submodules.length > 0 ? addAround(git, submodules) : git(["add", "--all"]));
  const unmerged = [...new Set(pathsOf(/^M /))].filter((path) => hasMarkers(join(folder, path)));
  return { tree: await git(["write-tree"]), unmerged };
}

/** `git add` would run git in each submodule, and so whatever commands an agent has put in its config. */
async function addAround(git: Git, submodules: readonly string[]): Promise<void> {
  const input = `${submodules.join("\0")}\0`;
  await git.attempt(["update-index", "-z", "--stdin"], { input });
  await git(["update-index", "--assume-unchanged", "-z", "--stdin"], { input });
  await git(["add", "--all"]);
  await git.attempt(["update-index", "--no-assume-unchanged", "-z", "--stdin"], { input });
}

const hasMarkers = (file: string): boolean =>
  lstatSync(file, { throwIfNoEntry: false })?.isFile() === true && /^<{7} /m.test(readFileSync(file, "latin1"));
