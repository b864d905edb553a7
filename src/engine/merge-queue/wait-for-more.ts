import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 20;
const WHILE_BUSY_MS = 500;

/** Work that misses a stack waits for a whole `verify`. This share of one is spent on the chance that some is near. */
const SHARE_OF_VERIFY = 0.2;
const MOST_MS = 10_000;

/** Work that is being verified for the judge or for `prove` is surely near, and worth this many of those runs. */
const TRIALS = 4;
const LEAST_FOR_TRIALS_MS = 3000;

export interface Prospects {
  /** How long the last round's `verify` took. */
  readonly verifyMs: number;
  /** Whether git is saving some work. */
  isBusy(): boolean;
  /** Whether other workstreams are under way, and none needs this round to start. */
  mayLinger(): boolean;
  /** If other work is being verified before the queue, how long that takes. */
  trialMs(): number | undefined;
}

/** A round costs a `verify` and a checkout or a push, so it waits a little for more work. */
export async function waitForMore(
  { verifyMs, isBusy, mayLinger, trialMs }: Prospects,
  signal: AbortSignal,
): Promise<void> {
  const lingerMs = Math.min(verifyMs * SHARE_OF_VERIFY, MOST_MS);
  const started = performance.now();
  function isWorthWaiting(waited: number): boolean {
    if (waited < lingerMs + WHILE_BUSY_MS && isBusy()) return true;
    const trial = trialMs();
    const mostMs = trial === undefined ? lingerMs : Math.max(trial * TRIALS, LEAST_FOR_TRIALS_MS);
    return waited + POLL_MS < mostMs && mayLinger();
  }
  while (!signal.aborted && isWorthWaiting(performance.now() - started)) await sleep(POLL_MS);
}
