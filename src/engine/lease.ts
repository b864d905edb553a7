import { rmSync } from "node:fs";
import * as z from "zod";
import { parseJson, readIfThere, writeAtomically } from "../common/files.js";
import { editTree } from "../git/edit-tree.js";
import type { Repository } from "../git/repository.js";
import { snapshotWork } from "../git/snapshot.js";
import { diffTrees, undo } from "../git/trees.js";
import type { Worktree } from "../git/worktree.js";
import { checkpointSchema, saveWork, WORKSTREAM_BRANCH, type Work } from "./work.js";

// While an agent works, a file beside its worktree says whose work is in there. Whoever finds that file, this
// run or the next after a crash, saves the work in the same way. A worktree with a lease is never removed.

const objectId = z.string().regex(/^[0-9a-f]{40,64}$/);

const leaseSchema = z.object({
  branch: z.string().regex(WORKSTREAM_BRANCH),
  /** The commit of the target that the work builds on. */
  base: objectId,
  /** The commit that was checked out: the base, or earlier work on it. */
  start: objectId,
  /** The tree as `setup` left it. */
  prepared: objectId.optional(),
  checkpoint: checkpointSchema,
});
export type Lease = Readonly<z.infer<typeof leaseSchema>>;

export const LEASE_SUFFIX = ".lease";

export const readLease = (worktreePath: string): Lease | undefined =>
  parseJson(readIfThere(worktreePath + LEASE_SUFFIX), leaseSchema);

export const writeLease = ({ path }: Worktree, lease: Lease): void =>
  writeAtomically(path + LEASE_SUFFIX, JSON.stringify(lease));

export interface Saved {
  readonly work: Work;
  /** The paths that the agent left in the middle of a merge. Such work is not finished. */
  readonly unmerged: readonly string[];
}

/** Commits what is in the worktree to the workstream's branch, and ends the lease. */
export async function saveLeasedWork(repo: Repository, worktree: Worktree, lease: Lease): Promise<Saved> {
  const { tree, unmerged } = await snapshotWork(repo, worktree, lease.start, lease.branch);
  const checkpoint = { ...lease.checkpoint, finished: lease.checkpoint.finished && unmerged.length === 0 };
  const work = await saveWork(repo.git, lease.branch, lease.base, await withoutSetup(repo, tree, lease), checkpoint);
  rmSync(worktree.path + LEASE_SUFFIX, { force: true });
  return { work, unmerged };
}

/** What `setup` wrote, and the agent left as it was, is not the agent's work. */
async function withoutSetup(repo: Repository, tree: string, { start, prepared }: Lease): Promise<string> {
  const bySetup = prepared ? await diffTrees(repo.git, start, prepared) : [];
  if (!prepared || bySetup.length === 0) return tree;
  const byAgent = new Set((await diffTrees(repo.git, prepared, tree)).map(({ path }) => path));
  return editTree(repo, tree, bySetup.filter(({ path }) => !byAgent.has(path)).map(undo));
}
