import { deferred, onAbort } from "../../common/async.js";
import { formatDuration } from "../../common/duration.js";
import type { AgentName } from "../../settings/values.js";
import type { RunContext } from "../context.js";

const LONGEST_TIMER_MS = 2 ** 31 - 1;
const LIMIT_TRIES = 30;
const FIRST_LIMIT_WAIT_MS = 5000;
const LONGEST_LIMIT_WAIT_MS = 15 * 60_000;
const SERVER_WAITS_MS = [1000, 5000, 25_000];

/** Hold back each kind of agent while its provider asks to be left alone. */
export interface RateLimits {
  /** Holds the agent's calls back for at least this long. */
  shut(agent: AgentName, ms?: number): void;
  /** How long it stays shut, if that is above 0. */
  remainingMs(agent: AgentName): number;
  /** Waits until calls may start again, or `signal` aborts. If that would pass the deadline, it says so at once. */
  pass(agent: AgentName, signal: AbortSignal): Promise<string | undefined>;
}

export function createRateLimits({
  now,
  deadlineAt,
  emit,
}: Pick<RunContext, "now" | "deadlineAt" | "emit">): RateLimits {
  const opensAt = new Map<AgentName, number>();
  const announcedUntil = new Map<AgentName, number>();
  const remainingMs = (agent: AgentName): number => (opensAt.get(agent) ?? 0) - now();

  return {
    shut: (agent, ms = FIRST_LIMIT_WAIT_MS) => void opensAt.set(agent, now() + Math.max(ms, remainingMs(agent))),
    remainingMs,
    async pass(agent, signal) {
      for (let ms = remainingMs(agent); ms > 0 && !signal.aborted; ms = remainingMs(agent)) {
        const [cause, wait] = [`The agent "${agent}" has reached a rate or usage limit`, formatDuration(ms)];
        if (deadlineAt && now() + ms >= deadlineAt) {
          return `${cause}, and a wait of ${wait} would pass the deadline. Run again after that to continue.`;
        }
        if ((announcedUntil.get(agent) ?? 0) < now()) {
          announcedUntil.set(agent, now() + ms);
          emit({ type: "run.warning", text: `${cause}. It goes on after a wait of ${wait}.` });
        }
        await rest(ms, signal);
      }
      return undefined;
    },
  };
}

/** Waits, but not beyond an abort. */
export async function rest(ms: number, signal: AbortSignal): Promise<void> {
  const over = deferred();
  const timer = setTimeout(over.resolve, Math.min(ms, LONGEST_TIMER_MS));
  const stopListening = onAbort(signal, over.resolve);
  await over.promise;
  clearTimeout(timer);
  stopListening();
}

/** The wait after a limit that `earlier` tries in a row have met too. Nothing once it is time to give up. */
export function limitWait(earlier: number, askedMs?: number): number | undefined {
  if (earlier >= LIMIT_TRIES) return undefined;
  const guess = Math.min(FIRST_LIMIT_WAIT_MS * 2 ** earlier, LONGEST_LIMIT_WAIT_MS);
  // A provider that names a time that has passed, or names a short one again and again, is not to be hammered.
  return askedMs === undefined ? guess : Math.max(askedMs, guess / 5);
}

/** The same for a server error, which the agent itself has been retrying for a while. */
export const serverWait = (earlier: number): number | undefined => SERVER_WAITS_MS[earlier];
