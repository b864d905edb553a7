import { existsSync } from "node:fs";
import type { Problem } from "../../../common/problem.js";
import { listOf } from "../../../common/text.js";
import { treeIdOf } from "../../../git/content/objects.js";
import { locateWork } from "../../../git/history/work-origin.js";
import { branchRef, resolveCommit } from "../../../git/refs.js";
import type { Repository } from "../../../git/repository.js";
import { fetchPrivateCommits } from "../../../git/worktree/private-work.js";
import { snapshotWork } from "../../../git/worktree/snapshot.js";
import type { Snapshot } from "../../../git/worktree/stage-all.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import { saveWork, type Work } from "../../workstream/checkpoint.js";
import { endLease, type Lease } from "../pool/lease.js";
import { withoutOthers } from "../setup/prepared.js";
import { leaveOutLitter } from "./left-out.js";
import { setStraysAside, setSubmodulesAside } from "./set-aside.js";

/** What a live run knows, and a rescue does not. */
export interface Known {
  /** The target's commit now. */
  readonly tip?: string;
  readonly specText?: string;
  readonly reports?: readonly string[];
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
    ? await withoutOthers(repo, worktree, snapshot.tree, lease, aside.paths, known.specText)
    : { tree: await treeIdOf(git, commits.head), bySetup: [] };
  const target = known.tip ?? (await resolveCommit(git, branchRef(lease.checkpoint.target))) ?? lease.base;
  const placed = await locateWork(git, { ...lease, target }, commits, others.tree);
  const tidied = await leaveOutLitter(repo, worktree, lease, {
    ...placed,
    ...known,
    ignored: snapshot.ignored,
    bySetup: others.bySetup,
  });
  const strays = await setStraysAside(repo, lease, commits, snapshot.tree, target);

  const flaw = aside.flaw ?? flawOf(snapshot.objection, [...new Set([...snapshot.unmerged, ...placed.unmerged])]);
  const attention = [...tidied.attention, ...strays];
  const checkpoint = {
    ...lease.checkpoint,
    finished: lease.checkpoint.finished && !flaw,
    attention: attention.length > 0 ? attention : undefined,
  };
  const work = await saveWork(git, branch, placed.base, tidied.tree, checkpoint);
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
