import { onAbort } from "../common/async.js";
import { formatDuration } from "../common/duration.js";
import { abortProblem, type Problem } from "../common/problem.js";
import type { Scrub } from "../process/secrets.js";
import type { Project } from "./project.js";
import type { Emit } from "./state/events.js";

/** All the ways in which a run, or one workstream of it, is stopped. */
export interface Brakes {
  /** Aborts when the whole run must stop, merging included. */
  readonly signal: AbortSignal;
  readonly deadlineAt?: number;
  /** Stops all agents and starts no more. */
  halt(problem: Problem): void;
  isHalted(): boolean;
  /** Stops one workstream. False if it is not under way. */
  stop(id: string): boolean;
  /** Does a workstream's work, with the signal that stops it. */
  overWorkstream<T>(id: string, work: (signal: AbortSignal) => Promise<T>): Promise<T>;
  /** Does the run's work, and stops it all at the deadline or when `interrupt` aborts. */
  overRun(interrupt: AbortSignal, work: () => Promise<void>): Promise<void>;
}

export const STOPPED: Problem = {
  code: "interrupted",
  message: "You stopped it. Retry it, or run again, to continue.",
};

export function createBrakes({ settings, now }: Project, emit: Emit, scrub: Scrub): Brakes {
  const whole = new AbortController();
  const underWay = new Map<string, AbortController>();
  const deadlineAt = settings.deadline ? now() + settings.deadline : undefined;
  let halted: Problem | undefined;

  function halt(problem: Problem): void {
    if (halted) return;
    halted = { ...problem, message: scrub(problem.message) };
    emit({ type: "run.halted", error: halted });
    for (const controller of underWay.values()) controller.abort(halted);
  }

  function abort(problem: Problem): void {
    halt(problem);
    whole.abort(problem);
  }

  return {
    signal: whole.signal,
    deadlineAt,
    halt,
    isHalted: () => halted !== undefined,
    stop(id) {
      underWay.get(id)?.abort(STOPPED);
      return underWay.has(id);
    },
    overWorkstream(id, work) {
      const controller = new AbortController();
      if (halted) controller.abort(halted);
      underWay.set(id, controller);
      return work(controller.signal).finally(() => underWay.delete(id));
    },
    overRun(interrupt, work) {
      const stopListening = onAbort(interrupt, () => abort(abortProblem(interrupt)));
      const message = `The deadline of ${formatDuration(settings.deadline)} has passed. Run again to continue.`;
      const deadline = deadlineAt && setTimeout(() => abort({ code: "deadline", message }), deadlineAt - now());
      return work().finally(() => {
        stopListening();
        clearTimeout(deadline);
      });
    },
  };
}
