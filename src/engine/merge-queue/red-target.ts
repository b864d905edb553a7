import { deferred } from "../../common/async.js";
import type { Attention } from "../../common/attention.js";
import { abortProblem, type Problem } from "../../common/problem.js";
import type { RunContext } from "../context.js";
import type { Job } from "../plan/plan.js";
import type { Candidate } from "../screening/check-work.js";
import { isWorthStarting } from "./inherited-failure.js";
import type { MergeQueue, Verdict } from "./queue.js";

/** Deals with the failures of `verify` that no repair can help with. */
export interface RedTargetWatch {
  /** The merge queue, less the verdicts that are due to chance or to the target. */
  watch(queue: MergeQueue): MergeQueue;
  /** Runs a job. `held` aborts if it should not start after all; then it runs again once the target is mended. */
  perform<T extends { readonly ending: string }>(job: Job, run: (held: AbortSignal) => Promise<T>): Promise<T>;
  /** Why the jobs that it held were never started. */
  gaveUp(): Problem | undefined;
}

/**
 * While the target fails `verify` by itself, finished work waits, and only specs that may mend it are started.
 * All goes on when something lands. When nothing is left that could, it gives up, and ends the run if that has no other target.
 */
export function watchForRedTarget(
  context: RunContext,
  hasStarted: (id: string) => boolean,
  isOnlyTarget: boolean,
): RedTargetWatch {
  const { settings, targetBranch, signal } = context;
  const underWay = new Map<Job, AbortController>();
  let failure: Problem | undefined;
  let gaveUp: Problem | undefined;
  let mended = deferred<boolean>();
  let waiting = 0;

  const advice = `so no agent was asked to repair it. Correct "verify", or mend ${targetBranch}, then run again: finished work is merged without another call.`;

  function holdIfUseless(job: Job, hold: AbortController): void {
    if (!failure || job.kind.mayMendTarget || hasStarted(job.spec.id)) return;
    if (!isWorthStarting(job.spec, settings.verify ?? "", failure)) hold.abort();
  }

  function release(isMended: boolean): void {
    mended.resolve(isMended);
    mended = deferred();
    waiting = 0;
    failure = undefined;
  }

  function giveUpIfStuck(): void {
    // The jobs that one which has just ended sets free are not under way before the next turn.
    setImmediate(() => {
      if (!failure || waiting < underWay.size) return;
      if ([...underWay.values()].some((hold) => hold.signal.aborted)) {
        const message = `verify fails on ${targetBranch} without any workstream, so no more agents were started. Correct "verify", or mend ${targetBranch}, then run again. To run a spec that mends it, name it with "only".`;
        gaveUp = { ...failure, message };
        if (isOnlyTarget) context.halt(gaveUp);
      }
      release(false);
    });
  }

  function untilMended(): Promise<boolean> {
    if (!failure) return Promise.resolve(true);
    waiting++;
    giveUpIfStuck();
    return mended.promise;
  }

  async function offer(queue: MergeQueue, candidate: Candidate): Promise<Verdict> {
    const verdict = await queue(candidate);
    if (verdict.kind === "landed") release(true);
    if (verdict.kind !== "red" || !("cause" in verdict) || verdict.cause === "work") return verdict;
    const { problem } = verdict;
    if (verdict.cause === "chance") {
      const attention: Attention = { code: "flaky", message: `${problem.message} It passed at the second try.` };
      context.emit({ type: "attention", id: candidate.job.spec.id, attention });
      const others = candidate.attention.filter(({ code }) => code !== "flaky");
      const again = await offer(queue, { ...candidate, attention: [...others, attention] });
      return again.kind === "held" ? { ...again, attention: [attention, ...again.attention] } : again;
    }

    failure = problem;
    for (const [job, hold] of underWay) holdIfUseless(job, hold);
    context.emit({ type: "phase", id: candidate.job.spec.id, phase: "waiting" });
    if (await untilMended()) return offer(queue, candidate);
    if (signal.aborted) return { kind: "refused", problem: abortProblem(signal) };
    return { kind: "refused", problem: { ...problem, message: `${problem.message.slice(0, -1)}, ${advice}` } };
  }

  const perform: RedTargetWatch["perform"] = async (job, run) => {
    for (;;) {
      const hold = new AbortController();
      underWay.set(job, hold);
      holdIfUseless(job, hold);
      const result = await run(hold.signal);
      if (hold.signal.aborted && result.ending === "unstarted" && (await untilMended())) continue;
      underWay.delete(job);
      giveUpIfStuck();
      return result;
    }
  };

  return { watch: (queue) => (candidate) => offer(queue, candidate), perform, gaveUp: () => gaveUp };
}
