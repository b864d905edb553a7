import { execFile } from "node:child_process";
import { chmodSync, existsSync, readdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { createSerializer } from "../common/async.js";
import { listIfThere, readIfThere } from "../common/files.js";
import type { Git } from "./git.js";
import type { Conflict } from "./merge.js";
import { branchRef, setRef } from "./refs.js";
import type { Repository } from "./repository.js";
import { PLAIN_INDEX, removalLine } from "./trees.js";

export interface Worktree {
  readonly path: string;
  /** Its folder in `.git/worktrees`, with its HEAD and index. */
  readonly gitDir: string;
  /** Bound to both, so that it never falls through to the user's checkout, whatever an agent deleted. */
  readonly git: Git;
}

/** Adding and removing worktrees at the same time races on `.git/worktrees`. Filling them does not. */
const oneAtATime = createSerializer();

export function bindWorktree(repo: Repository, path: string, gitDir: string): Worktree {
  const env = { GIT_DIR: gitDir, GIT_WORK_TREE: path };
  return { path, gitDir, git: repo.git.with({ cwd: path, env, config: PLAIN_INDEX }) };
}

/** Registers an empty worktree, for `fillWorktree`. */
export function addWorktree(repo: Repository, path: string, commit: string): Promise<Worktree> {
  return oneAtATime(async () => {
    await repo.git(["worktree", "add", "--quiet", "--force", "--detach", "--no-checkout", path, commit], {
      config: PLAIN_INDEX,
    });
    const link = readIfThere(join(path, ".git")) ?? "";
    return bindWorktree(repo, path, resolve(path, link.replace(/^gitdir: /, "").trim()));
  });
}

/** All linked worktrees, whether or not their files are still there. */
function listWorktrees({ commonDir }: Repository): Pick<Worktree, "path" | "gitDir">[] {
  return listIfThere(join(commonDir, "worktrees")).map((name) => {
    const gitDir = join(commonDir, "worktrees", name);
    return { gitDir, path: dirname(resolve(gitDir, readIfThere(join(gitDir, "gitdir"))?.trim() ?? "")) };
  });
}

/** The worktrees that are registered directly in `folder`. */
export function worktreesIn(repo: Repository, folder: string): Worktree[] {
  // Git records real paths, and the folder may be a link to a larger disk.
  const real = existsSync(folder) ? realpathSync(folder) : folder;
  return listWorktrees(repo)
    .filter(({ path }) => dirname(path) === real)
    .map(({ path, gitDir }) => bindWorktree(repo, join(folder, basename(path)), gitDir));
}

/** Forgets the chosen worktrees whose folders are gone. */
export async function pruneWorktrees(repo: Repository, isChosen: (path: string) => boolean): Promise<void> {
  for (const { path, gitDir } of listWorktrees(repo))
    if (isChosen(path) && !existsSync(path)) await removeFolder(gitDir);
}

/** Whether the git folder of some checkout has one of `files`, such as `HEAD`, naming this branch. */
export const isNamedIn = (repo: Repository, files: readonly string[], branch: string): boolean =>
  [repo.commonDir, ...listWorktrees(repo).map(({ gitDir }) => gitDir)].some((gitDir) =>
    files.some(
      (file) =>
        readIfThere(join(gitDir, file))
          ?.trim()
          .replace(/^ref: /, "") === branchRef(branch),
    ),
  );

/** What git keeps for a worktree at rest. Anything else is a lock, or a merge, rebase or bisection under way. */
const AT_REST = new Set([
  "HEAD",
  "commondir",
  "gitdir",
  "index",
  "logs",
  "refs",
  "reftable",
  "modules",
  "config.worktree",
  "lfs",
]);

/** Clears whatever git was doing in a worktree in which nothing runs any more. Its files stay as they are. */
export function settleWorktree({ path, gitDir }: Worktree): void {
  for (const name of listIfThere(gitDir)) {
    if (!AT_REST.has(name)) rmSync(join(gitDir, name), { recursive: true, force: true });
  }
  if (!existsSync(path)) return;
  rmSync(join(path, ".git"), { recursive: true, force: true });
  writeFileSync(join(path, ".git"), `gitdir: ${gitDir}\n`);
}

/** Makes a new worktree hold `commit`. */
export async function fillWorktree({ git }: Worktree, commit: string, branch?: string): Promise<void> {
  await git(["checkout", "--quiet", "--force", ...(branch ? ["-B", branch] : ["--detach"]), commit, "--"]);
}

/**
 * Makes a used worktree hold `commit` and nothing else but ignored files, which keep `setup` warm. With `isTidy`
 * the caller knows that the checkout leaves no untracked file, which saves a walk through all folders.
 */
export async function resetWorktree(
  worktree: Worktree,
  commit: string,
  branch?: string,
  isTidy = false,
): Promise<void> {
  settleWorktree(worktree);
  await fillWorktree(worktree, commit, branch);
  if (!isTidy) await worktree.git(["clean", "-ffdq"]);
}

/** A branch can be checked out in one worktree only. If this fails, the worktree is broken and will be replaced. */
export async function leaveBranch({ git }: Repository, { gitDir }: Worktree, commit: string): Promise<void> {
  if (existsSync(join(gitDir, "gitdir")))
    await setRef(git, `worktrees/${basename(gitDir)}/HEAD`, commit).catch(() => {});
}

/** Turns a worktree at our side of a merge into one where that merge has stopped on `conflict`. */
export async function layConflict({ git }: Worktree, tree: string, { stages }: Conflict): Promise<void> {
  await git(["read-tree", "--reset", "-u", tree]);
  const removals = [...new Set(stages.map(({ path }) => removalLine(path, tree)))];
  const additions = stages.map(({ mode, id, stage, path }) => `${mode} ${id} ${stage}\t${path}\0`);
  await git(["update-index", "-z", "--index-info"], { input: [...removals, ...additions].join("") });
}

export async function removeWorktree({ path, gitDir }: Pick<Worktree, "path" | "gitDir">): Promise<void> {
  // On thousands of files `rm` is several times faster than Node. What it leaves is removed below.
  await promisify(execFile)("/bin/rm", ["-rf", path], { env: {} }).catch(() => {});
  await removeFolder(path);
  await oneAtATime(() => removeFolder(gitDir));
}

export async function removeFolder(path: string): Promise<void> {
  const remove = (): Promise<void> => rm(path, { recursive: true, force: true });
  // Some tools, Go among them, make their caches read-only.
  await remove().catch(() => {
    makeWritable(path);
    return remove();
  });
}

function makeWritable(folder: string): void {
  chmodSync(folder, 0o700);
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) makeWritable(join(folder, entry.name));
  }
}
