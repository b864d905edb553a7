import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 20;
const WHILE_BUSY_MS = 500;

/** Work that misses a stack waits for a whole `verify`. This share of one is spent on the chance that some is near. */
const SHARE_OF_VERIFY = 0.2;
const MOST_MS = 10_000;

/**
 * A round costs a `verify` and a checkout or a push, so it waits a little for more work: while git `isBusy` saving
 * some, and while it `mayLinger`, because agents are at work and no workstream needs this round to start.
 */
export async function waitForMore(
  isBusy: () => boolean,
  verifyMs: number,
  mayLinger: () => boolean,
  signal: AbortSignal,
): Promise<void> {
  const lingerMs = Math.min(verifyMs * SHARE_OF_VERIFY, MOST_MS);
  const started = performance.now();
  const isWorthWaiting = (waited: number): boolean =>
    (waited < lingerMs + WHILE_BUSY_MS && isBusy()) || (waited + POLL_MS < lingerMs && mayLinger());
  while (!signal.aborted && isWorthWaiting(performance.now() - started)) await sleep(POLL_MS);
}
