import { existsSync, rmSync } from "node:fs";
import { diffTrees } from "../content/trees.js";
import type { Repository } from "../repository.js";
import { adoptLfsFiles } from "./private-lfs.js";
import { adoptIndex, makeReadable } from "./private-work.js";
import { LostWorktreeError, proveWorktree } from "./seal.js";
import { type Snapshot, stageAll } from "./stage-all.js";
import type { Worktree } from "./worktree.js";

/**
 * The files of a worktree that stood at `start`, as one tree: committed or not, and in whatever state git was left
 * there. No agent may be running in it. Throws if the worktree is lost.
 */
export async function snapshotWork(repo: Repository, worktree: Worktree, start: string): Promise<Snapshot> {
  const { git, index } = worktree;
  const isReadable = makeReadable(worktree);
  if (isReadable) await adoptLfsFiles(repo, worktree);
  await proveWorktree(repo.git, worktree, start);

  async function stage(): Promise<Snapshot> {
    if (!existsSync(index)) await git(["read-tree", start]);
    if (isReadable) await adoptIndex(worktree, start);
    return stageAll(worktree);
  }
  // A crash leaves the lock, or half an index. The files are there all the same.
  rmSync(`${index}.lock`, { force: true });
  const staged = stage().catch(() => {
    rmSync(index, { force: true });
    return stage();
  });
  // It may have been removed while git read it, or be half-way there.
  async function checkAtRest(snapshot: Snapshot): Promise<Snapshot> {
    const deletes = (await diffTrees(repo.git, start, snapshot.tree)).some(({ after }) => !after);
    if (deletes && (await git(["ls-files", "--deleted"])))
      throw new LostWorktreeError(`The worktree ${worktree.path} was being removed while it was in use.`);
    return snapshot;
  }
  return staged.then(checkAtRest).finally(() => proveWorktree(repo.git, worktree, start));
}
