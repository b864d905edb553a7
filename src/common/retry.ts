import { setTimeout as sleep } from "node:timers/promises";
import { formatDuration } from "./duration.js";
import type { Result } from "./result.js";

// The one policy for calls to the outside: a forge's API, git's remote, and artifacts.

const WAITS_MS = [1000, 4000, 9000];

/** Whether a failure may pass by itself. A rate limit says after how long. */
export type Outlook = boolean | { readonly afterMs: number };

export interface Patience {
  /** No wait goes past this time of `performance.now()`. */
  readonly endsAt?: number;
  readonly signal?: AbortSignal;
  /** Is told what comes of a rate limit, as that wait can be long. */
  readonly onRateLimit?: (text: string) => void;
}

/** Makes up to four attempts, and gives the last one's result. An attempt that failed may have taken effect. */
export async function retry<T, E>(
  attempt: (isAgain: boolean) => Promise<Result<T, E>>,
  outlookOf: (error: E) => Outlook,
  { endsAt = Number.POSITIVE_INFINITY, signal, onRateLimit }: Patience = {},
): Promise<Result<T, E>> {
  let result = await attempt(false);
  for (const usualMs of WAITS_MS) {
    const outlook = !result.ok && outlookOf(result.error);
    if (!outlook) break;
    const waitMs = outlook === true ? usualMs : outlook.afterMs;
    if (outlook !== true) {
      const [isInTime, time] = [performance.now() + waitMs < endsAt, formatDuration(waitMs)];
      onRateLimit?.(isInTime ? `Waiting ${time}.` : `A wait of ${time} would pass the deadline.`);
      if (!isInTime) break;
    }
    if (!(await sleep(waitMs, true, { signal }).catch(() => false))) break;
    result = await attempt(true);
  }
  return result;
}
