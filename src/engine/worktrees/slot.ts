import { join } from "node:path";
import type { Repository } from "../../git/repository.js";
import { diffTrees } from "../../git/trees.js";
import {
  addWorktree,
  fillWorktree,
  removeFolder,
  removeWorktree,
  resetWorktree,
  type Worktree,
} from "../../git/worktree.js";
import { filesOf } from "../project.js";
import { hasLease } from "./lease.js";

/** A place for one worktree. Making and removing worktrees is most of a run's own cost, so each is used again. */
export interface Slot {
  /** The worktree, holding `commit` and the ignored files of its earlier uses. */
  checkout(commit: string, branch?: string): Promise<Worktree>;
  /** Tells it that its index holds all its files, as `tree`, and that nothing more runs in it. */
  noteIndexed(tree: string): void;
  /** Whether it holds work that could not be saved. */
  isLeased(): boolean;
  remove(): Promise<void>;
}

export function createSlot(repo: Repository, name: string): Slot {
  const path = join(filesOf(repo.root).worktrees, name);
  const isLeased = (): boolean => hasLease(repo, path);
  let worktree: Worktree | undefined;
  let indexed: string | undefined;

  /** A checkout removes all files of the index, but no submodule, and no file that only these rules ignore. */
  async function isTidyFor(commit: string): Promise<boolean> {
    const changes = indexed ? await diffTrees(repo.git, indexed, commit) : undefined;
    indexed = undefined;
    return changes?.every(({ path, before }) => !path.endsWith(".gitignore") && before?.mode !== "160000") === true;
  }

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
      if (isUsed) await resetWorktree(worktree, commit, branch, await isTidyFor(commit));
      else await fillWorktree(worktree, commit, branch);
      return worktree;
    } catch (error) {
      if (!isUsed || isLeased()) throw error;
      // Its last user broke it.
      await remove();
      return checkout(commit, branch);
    }
  }

  function noteIndexed(tree: string): void {
    indexed = tree;
  }

  return { checkout, noteIndexed, isLeased, remove };
}
