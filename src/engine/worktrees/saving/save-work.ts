import type { Problem } from "../../../common/problem.js";
import { listOf } from "../../../common/text.js";
import { locateWork } from "../../../git/history/work-origin.js";
import { branchRef, resolveCommit } from "../../../git/refs.js";
import type { Repository } from "../../../git/repository.js";
import { fetchPrivateCommits, type PrivateCommits } from "../../../git/worktree/private-work.js";
import { LostWorktreeError, proveWorktree } from "../../../git/worktree/seal.js";
import { snapshotWork } from "../../../git/worktree/snapshot.js";
import type { Snapshot } from "../../../git/worktree/stage-all.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import { saveWork, type Work } from "../../commits/checkpoint.js";
import { endLease, type Lease } from "../pool/lease.js";
import { withoutOthers } from "../setup/prepared.js";
import { leaveOutLitter } from "./left-out.js";
import { saveLostWork } from "./lost-worktree.js";
import { setStraysAside, setSubmodulesAside } from "./set-aside.js";

/** What a live run knows, and a rescue does not. */
export interface Known {
  /** The target's commit now. */
  readonly tip?: string;
  readonly specText?: string;
  readonly reports?: readonly string[];
}

interface Saved {
  readonly work: Work;
  /** Why the work is unfinished. */
  readonly flaw?: Problem;
  /** A worktree that was lost has none. */
  readonly snapshot?: Snapshot;
}

/** Commits what is in the worktree to the workstream's branch, and ends the lease. */
export async function saveLeasedWork(
  repo: Repository,
  worktree: Worktree,
  lease: Lease,
  known: Known = {},
): Promise<Saved> {
  const commits = await fetchPrivateCommits(repo, worktree, lease.start, lease.branch);
  const target = known.tip ?? (await resolveCommit(repo.git, branchRef(lease.checkpoint.target))) ?? lease.base;
  const saved = await saveFiles(repo, worktree, { ...lease, target }, commits, known).catch(async (error: unknown) => {
    // Anything may fail in a worktree that is being removed.
    const cause: unknown = await proveWorktree(repo.git, worktree, lease.start).then(
      () => error,
      (loss) => loss,
    );
    if (cause instanceof LostWorktreeError) return saveLostWork(repo, worktree, { ...lease, target }, commits, cause);
    throw cause;
  });
  endLease(repo, worktree);
  return saved;
}

async function saveFiles(
  repo: Repository,
  worktree: Worktree,
  lease: Lease & { readonly target: string },
  commits: PrivateCommits,
  known: Known,
): Promise<Saved> {
  const { git } = repo;
  const { branch, target } = lease;
  const snapshot = await snapshotWork(repo, worktree, commits.head);
  const aside = await setSubmodulesAside(repo, worktree, lease, snapshot);
  const others = await withoutOthers(repo, worktree, snapshot.tree, lease, aside.paths, known.specText);
  const placed = await locateWork(git, lease, commits, others.tree);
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
