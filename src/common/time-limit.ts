import { setImmediate } from "node:timers/promises";
import { type Context, createContext, Script } from "node:vm";
import { createSerializer } from "./async.js";
import { fail, ok, type Result } from "./result.js";

// Reading what others wrote must not stall a run, however slow a pattern or a library turns out to be on it.

export interface Limits {
  /** For one step, such as one file. Signals and timers wait this long at most. */
  readonly stepMs: number;
  /** Processor time for all the steps of one analysis. */
  readonly totalMs: number;
}

const LIMITS: Limits = { stepMs: 3000, totalMs: 15_000 };

/** Runs one step. It may be cut off at any point, so it must change nothing outside itself. */
export type InTime = <T>(step: () => T) => Promise<Result<T, "not-examined">>;

/** The steps of all analyses take turns, so that the event loop runs between any two. */
const inTurn = createSerializer();

/** The time of one analysis. Once that is used up, or `signal` has aborted, no more steps are run. */
export function startTimeLimit(signal?: AbortSignal, limits: Partial<Limits> = {}): InTime {
  const { stepMs, totalMs } = { ...LIMITS, ...limits };
  let usedMs = 0;
  return (step) =>
    inTurn(async () => {
      await setImmediate();
      if (signal?.aborted || usedMs >= totalMs) return fail("not-examined");
      const before = process.cpuUsage();
      const result = runAtMost(stepMs, step);
      const { user, system } = process.cpuUsage(before);
      usedMs += (user + system) / 1000;
      return result;
    });
}

let context: Context | undefined;
const callStep = new Script("step()");

/** A script's `timeout` is the one way to stop synchronous code, a regular expression included, without a worker. */
export function runAtMost<T>(timeout: number, step: () => T): Result<T, "not-examined"> {
  let result: Result<T, "not-examined"> = fail("not-examined");
  context ??= createContext();
  context.step = () => {
    result = ok(step());
  };
  try {
    callStep.runInContext(context, { timeout });
  } catch (error) {
    if (!isOverLimit(error)) throw error;
  } finally {
    context.step = undefined;
  }
  return result;
}

/** Text that is nested too deeply overflows the stack. The time-out's error is of the script's realm, so no `Error`. */
const isOverLimit = (error: unknown): boolean =>
  (error instanceof RangeError && error.message.includes("call stack")) ||
  (typeof error === "object" && error !== null && "code" in error && error.code === "ERR_SCRIPT_EXECUTION_TIMEOUT");
