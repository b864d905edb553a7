import { rmSync } from "node:fs";
import { join } from "node:path";
import { listIfThere } from "../../../common/files.js";
import { fail, messageOf, ok, type Result } from "../../../common/result.js";
import { SCRATCH_PREFIX } from "../../../git/content/objects.js";
import type { Repository } from "../../../git/repository.js";
import { sealIfOlder } from "../../../git/worktree/seal.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import type { Lock } from "../../state/run-lock.js";
import { endLease, readLease } from "../pool/lease.js";
import { recordedWorktrees, removeWorktree } from "../pool/location.js";
import { convertOldWorktree, oldWorktrees, removeOldWorktree } from "../pool/old-worktrees.js";
import { saveLeasedWork } from "./save-work.js";

/** The worktrees that a run left behind. */
export const leftWorktrees = (repo: Repository): Worktree[] => [...recordedWorktrees(repo), ...oldWorktrees(repo)];

/** Commits the work in a dead run's worktrees to its branches, then removes them. Returns what it has to say. */
export async function recover(repo: Repository, lock: Lock): Promise<Result<string[]>> {
  if (lock.followsCrash) removeLeftLocks(repo);
  const notes: string[] = [];
  const old = oldWorktrees(repo);
  for (const worktree of [...recordedWorktrees(repo), ...old]) {
    const isOld = old.includes(worktree);
    const lease = readLease(repo, worktree);
    try {
      if (lease) {
        if (isOld) await convertOldWorktree(repo, worktree, lease);
        sealIfOlder(worktree);
        const { flaw, snapshot } = await saveLeasedWork(repo, worktree, lease);
        const fate = snapshot ? `is rescued to ${lease.branch}` : "could not be rescued";
        notes.push(`An earlier run ended abruptly. The work on ${lease.checkpoint.id} ${fate}.`);
        if (flaw) notes.push(flaw.message);
      }
    } catch (error) {
      return fail(
        `The work that an earlier run left in ${worktree.path} cannot be saved: ${messageOf(error)}\nPut that right, then run again.`,
      );
    }
    endLease(repo, worktree);
    await (isOld ? removeOldWorktree : removeWorktree)(repo, worktree);
  }
  return ok(notes);
}

/** A git that was killed leaves its lock. Only those on Arial's own files are surely not someone else's. */
function removeLeftLocks({ commonDir }: Repository): void {
  const sweep = (folder: string, isOurs: (name: string) => boolean): void => {
    for (const name of listIfThere(folder).filter(isOurs)) rmSync(join(folder, name), { force: true });
  };
  sweep(commonDir, (name) => name.startsWith(SCRATCH_PREFIX));
  sweep(join(commonDir, "refs/heads/arial"), (name) => name.endsWith(".lock"));
}
