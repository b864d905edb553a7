import { lstatSync } from "node:fs";
import { join } from "node:path";
import { editTree } from "../../../git/content/edit-tree.js";
import { type Change, diffTrees, undo } from "../../../git/content/trees.js";
import type { Repository } from "../../../git/repository.js";
import { snapshotWork } from "../../../git/worktree/snapshot.js";
import { findStranded } from "../../../git/worktree/submodules.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import type { Lease } from "../pool/lease.js";

// What was in a worktree before the agent came is no part of its work.

/** What differs from `start` before any agent has been here: the doing of `setup`, or of git's own conversions. */
export async function surveyPrepared(repo: Repository, worktree: Worktree, start: string): Promise<Lease["prepared"]> {
  const { tree, submodules, ignored } = await snapshotWork(repo, worktree, start);
  const stranded = await Promise.all(submodules.map((submodule) => findStranded(repo, worktree, start, submodule)));
  return { tree, stranded: stranded.flat(), ignored: [...ignored], at: Date.now() };
}

/** The times of files come from a coarser clock than ours. */
const CLOCK_TICK_MS = 10;
/** A service goes on writing these. */
const OF_A_SERVICE = /\.(log|pid|out|sock|sqlite3?(-\w+)?|db(-\w+)?|rdb)$/;

/** Undoes in `tree` what the agent found and left as it was, and the pointers to `submodules`. */
export async function withoutOthers(
  repo: Repository,
  worktree: Worktree,
  tree: string,
  { start, prepared }: Lease,
  submodules: readonly string[],
  specText = "",
): Promise<{ tree: string; bySetup: string[] }> {
  if (!prepared && submodules.length === 0) return { tree, bySetup: [] };
  const before = await diffTrees(repo.git, start, prepared?.tree ?? start);
  const since = await diffTrees(repo.git, prepared?.tree ?? start, tree);
  const touched = new Set(since.map(({ path }) => path));

  /** It was ignored, until the agent changed `.gitignore` or checked out a commit with another. */
  function isUncovered({ path, before }: Change): boolean {
    const root = !before && prepared?.ignored.find((ignored) => `${path}/`.startsWith(`${ignored}/`));
    if (!root || !prepared || specText.includes(root)) return false;
    return (
      (lstatSync(join(worktree.path, path), { throwIfNoEntry: false })?.ctimeMs ?? 0) < prepared.at - CLOCK_TICK_MS
    );
  }
  const notAgents = [
    ...before.filter(
      ({ path, before }) => !touched.has(path) || (!before && OF_A_SERVICE.test(path) && !specText.includes(path)),
    ),
    ...since.filter(isUncovered),
  ];
  const others = [...notAgents, ...since.filter(({ path }) => submodules.includes(path))];
  const bySetup = notAgents.filter(({ before }) => !before).map(({ path }) => path);
  return { tree: await editTree(repo, tree, others.map(undo)), bySetup };
}
