import { existsSync, mkdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { listIfThere, readIfThere } from "../../common/files.js";
import { PLAIN_INDEX, removalLine } from "../content/trees.js";
import { type Git, GitError, splitNul } from "../git.js";
import type { Conflict } from "../merging/merge.js";
import { branchRef } from "../refs.js";
import type { Repository } from "../repository.js";
import { shareIndex, type WorktreePaths } from "./private-repo.js";

// Git does not know of these worktrees. Arial works on one through the user's repository, with an index of its own.
// Whatever runs in one finds a private repository instead.

export interface Worktree extends WorktreePaths {
  /** Tells it from the repository's other worktrees. */
  readonly name: string;
  /** The user's repository, with these files and that index. Its `HEAD` is the checkout's, and means nothing here. */
  readonly git: Git;
}

export function bindWorktree(repo: Repository, path: string, name = basename(dirname(path))): Worktree {
  const index = `${path}.index`;
  // Filters such as git-crypt look for their key in the checkout's own git folder.
  const env = { GIT_DIR: repo.gitDir, GIT_WORK_TREE: path, GIT_INDEX_FILE: index };
  return { name, path, gitDir: `${path}.git`, index, git: repo.git.with({ cwd: path, env, config: PLAIN_INDEX }) };
}

/** Whether the git folder of one of the user's checkouts has one of `files`, such as `HEAD`, naming this branch. */
export function isNamedIn({ commonDir }: Repository, files: readonly string[], branch: string): boolean {
  const linked = listIfThere(join(commonDir, "worktrees")).map((name) => join(commonDir, "worktrees", name));
  const namedIn = (file: string): string | undefined =>
    readIfThere(file)
      ?.trim()
      .replace(/^ref: /, "");
  return [commonDir, ...linked].some((gitDir) =>
    files.some((file) => namedIn(join(gitDir, file)) === branchRef(branch)),
  );
}

/** Makes the files that the index has those of `commit`. Other files stay. Gives those that Git LFS left as pointers. */
export async function fillWorktree({ git, path }: Worktree, commit: string): Promise<string[]> {
  mkdirSync(path, { recursive: true });
  const args = ["read-tree", "--reset", "-u", commit];
  const { code, stderr } = await git.attempt(args, { config: [["lfs.skipDownloadErrors", "true"]] });
  if (code !== 0) throw new GitError(args, stderr);
  return [...new Set(stderr.match(/(?<=^Error downloading object: ).*?(?= \(\w+\))/gm))];
}

/** The same, in half the time, where the files are known to be as the index says. False if git finds otherwise. */
export async function switchWorktree({ git }: Worktree, commit: string): Promise<boolean> {
  return (await git.attempt(["read-tree", "-m", "-u", commit])).code === 0;
}

/**
 * The same for a partial clone that cannot fetch what it lacks. Those files are left out as a sparse checkout leaves
 * them out, so that they stay in every commit. Gives their paths, and does nothing if there are none.
 */
export async function fillWithWhatIsThere({ git, index }: Worktree, commit: string): Promise<string[]> {
  const objects = await git(["rev-list", "--objects", "--no-object-names", "--missing=print", "-n1", commit, "--"]);
  const missing = new Set(objects.match(/(?<=^\?)\w+/gm));
  if (missing.size === 0) return [];
  const entries = splitNul(await git(["ls-tree", "-r", "-z", commit]));
  const paths = entries
    .filter((line) => missing.has(line.split(/[ \t]/)[2] ?? ""))
    .map((line) => line.slice(line.indexOf("\t") + 1));
  rmSync(index, { force: true });
  // Unlike `read-tree`, this does not look for the blobs.
  await git(["update-index", "-z", "--index-info"], { input: entries.map((line) => `${line}\0`).join("") });
  await git(["update-index", "--skip-worktree", "-z", "--stdin"], { input: paths.map((path) => `${path}\0`).join("") });
  await git(["checkout-index", "--all", "--force", "--index"]);
  return paths;
}

/** What the index lacks, ignored or not. A folder that has nothing else stands for its content. */
export async function listUntracked({ git, index }: Pick<Worktree, "git" | "index">): Promise<string[]> {
  // Without an index every file would be listed, and then removed.
  if (!existsSync(index)) throw new GitError(["ls-files"], `${index} is gone`);
  const listed = splitNul(await git(["ls-files", "-z", "--others", "--directory"]));
  return listed.map((path) => path.replace(/\/$/, ""));
}

/** Turns a worktree at our side of a merge into one where that merge has stopped on `conflict`. */
export async function layConflict(worktree: Worktree, tree: string, { stages }: Conflict): Promise<void> {
  await fillWorktree(worktree, tree);
  const removals = [...new Set(stages.map(({ path }) => removalLine(path, tree)))];
  const additions = stages.map(({ mode, id, stage, path }) => `${mode} ${id} ${stage}\t${path}\0`);
  await worktree.git(["update-index", "-z", "--index-info"], { input: [...removals, ...additions].join("") });
  shareIndex(worktree);
}
