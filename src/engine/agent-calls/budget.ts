import { type Deferred, deferred, onAbort } from "../../common/async.js";

/** Money that is set aside for one process of an agent. */
export interface Share {
  readonly usd: number;
  /** Gives back what is left of it, or takes what it was overshot by. */
  settle(spentUsd: number): void;
}

export interface Budget {
  /** Whether agents at work hold all that is left. */
  isHeld(): boolean;
  /** Waits for a share while that is so. Gives nothing once all is spent, or on abort. */
  draw(signal: AbortSignal): Promise<Share | undefined>;
}

/** Less than this buys no request, and would be printed with an exponent. */
const LEAST_USD = 0.000_001;

/**
 * Agents learn what they have spent only after a request, and know nothing of each other. So each gets a share to
 * stop at, and the shares never add up to more than is left. `seats` tells how many agents may now be at work.
 */
export function createBudget(totalUsd: number, seats: () => number): Budget {
  let free = totalUsd;
  let holders = 0;
  let settled: Deferred<void> = deferred();
  const isHeld = (): boolean => free < LEAST_USD && holders > 0;

  function grant(): Share {
    const usd = Math.max(Number((free / Math.max(seats() - holders, 1)).toFixed(8)), LEAST_USD);
    free -= usd;
    holders++;
    return {
      usd,
      settle(spentUsd) {
        free += usd - spentUsd;
        holders--;
        wake();
      },
    };
  }

  function wake(): void {
    settled.resolve();
    settled = deferred();
  }

  return {
    isHeld,
    async draw(signal) {
      const stopListening = onAbort(signal, wake);
      while (isHeld() && !signal.aborted) await settled.promise;
      stopListening();
      return free < LEAST_USD || signal.aborted ? undefined : grant();
    },
  };
}
