import { existsSync, rmSync } from "node:fs";
import { treeIdOf } from "../content/objects.js";
import type { Repository } from "../repository.js";
import { adoptLfsFiles } from "./private-lfs.js";
import { adoptIndex, makeReadable } from "./private-work.js";
import { type Snapshot, stageAll } from "./stage-all.js";
import type { Worktree } from "./worktree.js";

/**
 * The files of a worktree that stood at `start`, as one tree: committed or not, and in whatever state git was left
 * there. No agent may be running in it.
 */
export async function snapshotWork(repo: Repository, worktree: Worktree, start: string): Promise<Snapshot> {
  const { git, path, index } = worktree;
  if (makeReadable(worktree)) await adoptLfsFiles(repo, worktree);
  if (!existsSync(path))
    return { tree: await treeIdOf(repo.git, start), unstaged: [], unmerged: [], submodules: [], ignored: [] };

  async function stage(): Promise<Snapshot> {
    if (!existsSync(index)) await git(["read-tree", start]);
    await adoptIndex(worktree, start);
    return stageAll(worktree);
  }
  // A crash leaves the lock, or half an index. The files are there all the same.
  rmSync(`${index}.lock`, { force: true });
  return stage().catch(() => {
    rmSync(index, { force: true });
    return stage();
  });
}
