import { join } from "node:path";
import type { Repository } from "../git/repository.js";
import {
  addWorktree,
  fillWorktree,
  removeFolder,
  removeWorktree,
  resetWorktree,
  type Worktree,
} from "../git/worktree.js";
import { hasLease } from "./lease.js";
import { filesOf } from "./project.js";

/** A place for one worktree. Making and removing worktrees is most of a run's own cost, so each is used again. */
export interface Slot {
  /** The worktree, holding `commit` and the ignored files of its earlier uses. */
  checkout(commit: string, branch?: string): Promise<Worktree>;
  /** Whether it holds work that could not be saved. */
  isLeased(): boolean;
  remove(): Promise<void>;
}

export function createSlot(repo: Repository, name: string): Slot {
  const path = join(filesOf(repo.root).worktrees, name);
  const isLeased = (): boolean => hasLease(repo, path);
  let worktree: Worktree | undefined;

  async function remove(): Promise<void> {
    const used = worktree;
    if (!used || isLeased()) return;
    worktree = undefined;
    await Promise.all([removeWorktree(used), removeFolder(`${path}.scratch`)]);
  }

  async function checkout(commit: string, branch?: string): Promise<Worktree> {
    const isUsed = worktree !== undefined;
    worktree ??= await addWorktree(repo, path, commit);
    try {
      await (isUsed ? resetWorktree : fillWorktree)(worktree, commit, branch);
      return worktree;
    } catch (error) {
      if (!isUsed || isLeased()) throw error;
      // Its last user broke it.
      await remove();
      return checkout(commit, branch);
    }
  }

  return { checkout, isLeased, remove };
}
