import { existsSync } from "node:fs";
import type { Problem } from "../../common/problem.js";
import { listOf } from "../../common/text.js";
import { editTree } from "../../git/edit-tree.js";
import { treeIdOf } from "../../git/objects.js";
import { fetchPrivateCommits } from "../../git/private-work.js";
import { branchRef, resolveCommit } from "../../git/refs.js";
import type { Repository } from "../../git/repository.js";
import { snapshotWork } from "../../git/snapshot.js";
import type { Snapshot } from "../../git/stage-all.js";
import { findStranded } from "../../git/submodules.js";
import { diffTrees, undo } from "../../git/trees.js";
import { locateWork } from "../../git/work-origin.js";
import type { Worktree } from "../../git/worktree.js";
import { saveWork, type Work } from "../workstream/checkpoint.js";
import { endLease, type Lease } from "./lease.js";
import { screenFiles } from "./left-out.js";
import { setStraysAside, setSubmodulesAside } from "./set-aside.js";

/** What differs from `start` before any agent has been here: the doing of `setup`, or of git's own conversions. */
export async function surveyPrepared(repo: Repository, worktree: Worktree, start: string): Promise<Lease["prepared"]> {
  const { tree, submodules, ignored } = await snapshotWork(repo, worktree, start);
  const stranded = await Promise.all(submodules.map((submodule) => findStranded(repo, worktree, start, submodule)));
  return { tree, stranded: stranded.flat(), ignored: [...ignored] };
}

/** What a live run knows, and a rescue does not. */
export interface Known {
  /** The target's commit now. */
  readonly tip?: string;
  readonly specText?: string;
}

/** Commits what is in the worktree to the workstream's branch, and ends the lease. Work with a `flaw` is unfinished. */
export async function saveLeasedWork(
  repo: Repository,
  worktree: Worktree,
  lease: Lease,
  known: Known = {},
): Promise<{ work: Work; flaw?: Problem; snapshot: Snapshot }> {
  const { git } = repo;
  const { branch, start } = lease;
  const commits = await fetchPrivateCommits(repo, worktree, start, branch);
  const snapshot = await snapshotWork(repo, worktree, commits.head);
  const aside = await setSubmodulesAside(repo, worktree, lease, snapshot);
  // Of a worktree that is gone, only the agent's commits are left.
  const others = existsSync(worktree.path)
    ? await withoutOthers(repo, snapshot.tree, lease, aside.paths)
    : { tree: await treeIdOf(git, commits.head), bySetup: [] };
  const target = known.tip ?? (await resolveCommit(git, branchRef(lease.checkpoint.target))) ?? lease.base;
  const placed = await locateWork(git, { ...lease, target }, commits, others.tree);
  const screened = await screenFiles(repo, worktree, lease, {
    ...placed,
    ...known,
    ignored: snapshot.ignored,
    bySetup: others.bySetup,
  });
  const strays = await setStraysAside(repo, lease, commits, snapshot.tree, target);

  const flaw = aside.flaw ?? flawOf(snapshot.objection, [...new Set([...snapshot.unmerged, ...placed.unmerged])]);
  const attention = [...screened.attention, ...strays];
  const checkpoint = {
    ...lease.checkpoint,
    finished: lease.checkpoint.finished && !flaw,
    attention: attention.length > 0 ? attention : undefined,
  };
  const work = await saveWork(git, branch, placed.base, screened.tree, checkpoint);
  endLease(repo, worktree);
  return { work, flaw, snapshot };
}

function flawOf(objection: string | undefined, unmerged: readonly string[]): Problem | undefined {
  const advice = "Run again to have the agent put that right.";
  if (objection) return { code: "git", message: `git will not add one of the agent's files: ${objection}\n${advice}` };
  if (unmerged.length === 0) return undefined;
  return {
    code: "conflict",
    message: `The agent left a merge unfinished, with markers in ${listOf(unmerged)}. ${advice}`,
  };
}

/** A service goes on writing these. */
const OF_A_SERVICE = /\.(log|pid|out|sock|lock\.pid|sqlite3?(-\w+)?|db(-\w+)?|rdb)$/;

/** Undoes what was there before the agent and that it left as it was, and the pointers to `submodules`. */
async function withoutOthers(
  repo: Repository,
  tree: string,
  { start, prepared }: Lease,
  submodules: readonly string[],
): Promise<{ tree: string; bySetup: string[] }> {
  const before = prepared ? await diffTrees(repo.git, start, prepared.tree) : [];
  if (before.length === 0 && submodules.length === 0) return { tree, bySetup: [] };
  const byAgent = await diffTrees(repo.git, prepared?.tree ?? start, tree);
  const touched = new Set(byAgent.map(({ path }) => path));
  const notAgents = before.filter(({ path, before }) => !touched.has(path) || (!before && OF_A_SERVICE.test(path)));
  const others = [...notAgents, ...byAgent.filter(({ path }) => submodules.includes(path))];
  const bySetup = notAgents.filter(({ before }) => !before).map(({ path }) => path);
  return { tree: await editTree(repo, tree, others.map(undo)), bySetup };
}
