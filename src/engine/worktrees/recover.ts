import { rmSync } from "node:fs";
import { join } from "node:path";
import { listIfThere } from "../../common/files.js";
import { fail, messageOf, ok, type Result } from "../../common/result.js";
import { SCRATCH_PREFIX } from "../../git/objects.js";
import type { Repository } from "../../git/repository.js";
import { bindWorktree, pruneWorktrees, removeFolder, removeWorktree, worktreesIn } from "../../git/worktree.js";
import { filesOf } from "../project.js";
import { endLease, leasesFolder, readLease, saveLeasedWork } from "./lease.js";
import type { Lock } from "./run-lock.js";

/** The names of what the pool makes. Anything else in the folder is someone else's. */
const POOL_ENTRY = /^(\d+|verify)(\.[\w.]+)?$/;
/** Also where the repository has moved since. */
const POOL_PATH = /\/\.arial\/worktrees\/(\d+|verify)$/;

/** The paths of the worktrees that a run left behind. */
export function leftWorktrees(repo: Repository): string[] {
  const folder = filesOf(repo.root).worktrees;
  const names = [
    ...listIfThere(folder),
    ...listIfThere(leasesFolder(repo)),
    ...worktreesIn(repo, folder).map(({ path }) => path.slice(folder.length + 1)),
  ];
  return [...new Set(names.flatMap((name) => POOL_ENTRY.exec(name)?.[1] ?? []))].map((name) => join(folder, name));
}

/** Commits the work in a dead run's worktrees to its branches, then removes them. Returns what it has to say. */
export async function recover(repo: Repository, lock: Lock): Promise<Result<string[]>> {
  if (lock.followsCrash) removeLeftLocks(repo);
  const registered = worktreesIn(repo, filesOf(repo.root).worktrees);
  const notes: string[] = [];
  for (const path of leftWorktrees(repo)) {
    const known = registered.find((worktree) => worktree.path === path);
    const lease = readLease(repo, path);
    try {
      if (lease) {
        const { flaw } = await saveLeasedWork(repo, known ?? bindWorktree(repo, path, `${path}.unregistered`), lease);
        notes.push(`An earlier run ended abruptly. The work on ${lease.checkpoint.id} is rescued to ${lease.branch}.`);
        if (flaw) notes.push(flaw.message);
      }
    } catch (error) {
      return fail(
        `The work that an earlier run left in ${path} cannot be saved: ${messageOf(error)}\nPut that right, then run again.`,
      );
    }
    if (known) await removeWorktree(known);
    await Promise.all([removeFolder(path), removeFolder(`${path}.scratch`)]);
    endLease(repo, path);
  }
  await pruneWorktrees(repo, (path) => POOL_PATH.test(path));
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
