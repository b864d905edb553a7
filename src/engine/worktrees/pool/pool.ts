import { availableParallelism } from "node:os";
import { deferred, onAbort } from "../../../common/async.js";
import { type Readying, readySlot, type Slot } from "./slot.js";

export interface Pool {
  /** Runs `use` in a slot once one is free, highest priority first. Gives nothing if `signal` aborts before. */
  withSlot<T>(priority: number, signal: AbortSignal, use: (slot: Slot) => Promise<T>): Promise<T | undefined>;
  /** Whoever holds a slot awaits an agent or a command through this, which lets the pool grow meanwhile. */
  waitFor<T>(child: Promise<T>): Promise<T>;
  /** Whether git is at work in some slot, so that more finished work may be moments away. */
  isBusy(): boolean;
  /** Makes `count` more slots in the background, for jobs that are yet to come. */
  ready(count: number, request: Readying): void;
  /** Lets the agents at work see that a branch has moved. */
  follow(branch: string, commit: string): void;
  close(): Promise<void>;
}

/** A child that ends within this share of the time that a worktree takes to make frees its own sooner than that. */
const SHARE_OF_MAKING = 0.4;
const LEAST_WAIT_MS = 30;
const MOST_WAIT_MS = 1000;

/**
 * Up to `size` slots. One is added only while git's work in the others leaves a core free: making all at once
 * would hold up the first agents, and make more than quick ones need.
 * `spares` says how many free ones may yet be needed. The rest are removed while the others work.
 */
export function createPool(createSlot: () => Slot, size: number, spares: (held: number) => number): Pool {
  const cores = availableParallelism();
  const slots: Slot[] = [];
  const free: Slot[] = [];
  /** Slots that are being made ahead of time, or removed. */
  const background: Promise<unknown>[] = [];
  const waiting: { priority: number; signal: AbortSignal; grant: (slot?: Slot) => void }[] = [];
  /** The slots that are held, less those that wait for a child. */
  let busy = 0;
  let firstGrownAt: number | undefined;
  /** From then until the first child. It is longer in a large repository, and on a busy machine. */
  let makingMs: number | undefined;

  function grow(): Slot | undefined {
    if (slots.length >= size || busy >= cores) return undefined;
    firstGrownAt ??= performance.now();
    slots.push(createSlot());
    return slots.at(-1);
  }

  function serve(): void {
    for (let next = waiting[0]; next; next = waiting[0]) {
      if (!next.signal.aborted) {
        const slot = free.pop() ?? grow();
        if (!slot) return;
        busy++;
        next.grant(slot);
      }
      waiting.shift();
    }
  }

  function shrink(): void {
    for (const slot of free.splice(0, Math.max(free.length - spares(slots.length - free.length), 0))) {
      slots.splice(slots.indexOf(slot), 1);
      const removed = slot.remove();
      // `close` reports a failure.
      removed.catch(() => {});
      background.push(removed);
    }
  }

  return {
    async withSlot(priority, signal, use) {
      const turn = deferred<Slot | undefined>();
      const place = waiting.findLastIndex((other) => other.priority >= priority) + 1;
      waiting.splice(place, 0, { priority, signal, grant: turn.resolve });
      serve();
      const slot = await turn.promise.finally(onAbort(signal, () => turn.resolve(undefined)));
      if (!slot) return undefined;
      return use(slot).finally(async () => {
        await slot.endUse();
        busy--;
        if (!slot.isLeased()) free.push(slot);
        serve();
        shrink();
      });
    },
    waitFor(child) {
      makingMs ??= firstGrownAt === undefined ? 0 : performance.now() - firstGrownAt;
      const shortMs = Math.min(Math.max(makingMs * SHARE_OF_MAKING, LEAST_WAIT_MS), MOST_WAIT_MS);
      let isLong = false;
      const timer = setTimeout(() => {
        isLong = true;
        busy--;
        serve();
      }, shortMs);
      return child.finally(() => {
        clearTimeout(timer);
        if (isLong) busy++;
      });
    },
    isBusy: () => busy > 0,
    ready(count, request) {
      for (let made = 0; made < count && slots.length < size; made++) {
        const slot = createSlot();
        slots.push(slot);
        background.push(
          readySlot(slot, request).then(() => {
            free.push(slot);
            serve();
          }),
        );
      }
    },
    follow(branch, commit) {
      for (const slot of slots) if (!free.includes(slot)) slot.follow(branch, commit);
    },
    async close() {
      await Promise.allSettled(background);
      await Promise.all([...background, ...slots.map((slot) => slot.remove())]);
    },
  };
}
