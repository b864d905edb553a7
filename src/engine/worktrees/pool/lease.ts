import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { parseJson, readIfThere, writeAtomically } from "../../../common/files.js";
import type { Repository } from "../../../git/repository.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import { checkpointSchema, WORKSTREAM_BRANCH } from "../../commits/checkpoint.js";

// While an agent works, a file says whose work is in its worktree. Whoever finds that file, this run or the next
// after a crash, saves the work in the same way. A worktree with a lease is never removed.

const objectId = z.string().regex(/^[0-9a-f]{40,64}$/);

const leaseSchema = z.object({
  branch: z.string().regex(WORKSTREAM_BRANCH),
  /** The commit of the target that the work builds on. */
  base: objectId,
  /** The commit that was checked out: the base, or earlier work on it. */
  start: objectId,
  /** The worktree before the agent came: its tree, the changes within its submodules, what git ignored, and when. */
  prepared: z
    .object({
      tree: objectId,
      stranded: z.array(z.string()),
      ignored: z.array(z.string()).default([]),
      at: z.number().default(0),
    })
    .optional(),
  checkpoint: checkpointSchema,
});
export type Lease = Readonly<z.infer<typeof leaseSchema>>;

type NamedWorktree = Pick<Worktree, "name">;

/** In `.git`, out of the reach of agents and of `git clean`. */
export const leasesFolder = ({ gitDir }: Repository): string => join(gitDir, "arial-leases");
const fileOf = (repo: Repository, { name }: NamedWorktree): string => join(leasesFolder(repo), name);

export const hasLease = (repo: Repository, worktree: NamedWorktree): boolean => existsSync(fileOf(repo, worktree));
export const readLease = (repo: Repository, worktree: NamedWorktree): Lease | undefined =>
  parseJson(readIfThere(fileOf(repo, worktree)), leaseSchema);

export function writeLease(repo: Repository, worktree: NamedWorktree, lease: Lease): void {
  mkdirSync(leasesFolder(repo), { recursive: true });
  writeAtomically(fileOf(repo, worktree), JSON.stringify(lease));
}

export const endLease = (repo: Repository, worktree: NamedWorktree): void =>
  rmSync(fileOf(repo, worktree), { force: true });
