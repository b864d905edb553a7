import { join } from "node:path";
import { deferred, onAbort } from "../common/async.js";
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

export interface Pool {
  /** Runs `use` in a slot once one is free, highest priority first. Gives nothing if `signal` aborts before. */
  withSlot<T>(priority: number, signal: AbortSignal, use: (slot: Slot) => Promise<T>): Promise<T | undefined>;
  close(): Promise<void>;
}

export function createPool(repo: Repository, size: number): Pool {
  const slots = Array.from({ length: size }, (_, index) => createSlot(repo, String(index + 1)));
  // Taken from the end, so that a warm slot comes before one that was never used.
  const free = slots.toReversed();
  const waiting: { priority: number; signal: AbortSignal; grant: (slot?: Slot) => void }[] = [];

  async function acquire(priority: number, signal: AbortSignal): Promise<Slot | undefined> {
    if (signal.aborted) return undefined;
    if (free.length > 0) return free.pop();
    const turn = deferred<Slot | undefined>();
    waiting.splice(waiting.findLastIndex((other) => other.priority >= priority) + 1, 0, {
      priority,
      signal,
      grant: turn.resolve,
    });
    const stopListening = onAbort(signal, () => turn.resolve(undefined));
    return turn.promise.finally(stopListening);
  }

  function release(slot: Slot): void {
    if (slot.isLeased()) return;
    let next = waiting.shift();
    while (next?.signal.aborted) next = waiting.shift();
    if (next) next.grant(slot);
    else free.push(slot);
  }

  return {
    async withSlot(priority, signal, use) {
      const slot = await acquire(priority, signal);
      return slot && use(slot).finally(() => release(slot));
    },
    async close() {
      await Promise.all(slots.map((slot) => slot.remove()));
    },
  };
}
