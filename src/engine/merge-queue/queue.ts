import { deferred } from "../../common/async.js";
import { abortProblem } from "../../common/problem.js";
import { diffTrees } from "../../git/content/trees.js";
import type { RunContext } from "../context.js";
import { earlyTrialMs } from "../evidence/trial-verify.js";
import { problemOf } from "../exceptions.js";
import type { Job } from "../plan/plan.js";
import type { Candidate } from "../screening/check-work.js";
import { createLander, type Outcome, type QueueEntry, type Verdict } from "./land-stack.js";
import { buildStack, type Stack } from "./stack.js";
import type { Verifier } from "./verifier.js";
import { waitForMore } from "./wait-for-more.js";

export type { Verdict };
export type MergeQueue = (candidate: Candidate) => Promise<Verdict>;

export interface WatchedQueue extends MergeQueue {
  /** Settles when the work that is now waiting, and changes one of `paths` or a file below one, has its verdict. */
  untilQuiet(paths: readonly string[]): Promise<void>;
}

/** A stack, and the `verify` that has been started on it. */
interface Round extends Stack<QueueEntry> {
  readonly verified: Promise<Outcome>;
}

/**
 * The only way onto the target. It stacks all that is waiting, verifies the top once, and moves the target there.
 * A red stack is bisected, so that its green part lands and the culprit alone is sent back.
 */
export function createMergeQueue(
  context: RunContext,
  verifier: Verifier,
  isBusy: () => boolean,
  underWay: () => number,
): WatchedQueue {
  const { target, signal, emit } = context;
  const lander = createLander(context, verifier);
  /** In order of arrival, each with its verdict to come. An entry is stacked again in each round until it has one. */
  const waiting = new Map<QueueEntry, Promise<Verdict>>();
  const told = new Map<Job, QueueEntry["told"]>();
  const putOff = new WeakSet<QueueEntry>();
  const needed = new Set(context.plan.jobs.flatMap(({ needs }) => needs));
  let arrival = deferred();
  let isRunning = false;

  async function drain(): Promise<void> {
    isRunning = true;
    let next: Round | undefined;
    while (waiting.size > 0) {
      const batch = [...waiting.keys()];
      try {
        next = await land(next ?? (await startRound()));
      } catch (error) {
        next = undefined;
        for (const entry of batch) entry.settle({ kind: "refused", problem: problemOf(error, signal) });
      }
      if (!signal.aborted) continue;
      await next?.verified.catch(() => {});
      for (const entry of waiting.keys()) entry.settle({ kind: "refused", problem: abortProblem(signal) });
    }
    isRunning = false;
  }

  /** Stacks what waits on the target, or on the stack `below`, which is on its way there. */
  async function startRound(below: Round["layers"] = []): Promise<Round> {
    const isNeeded = (): boolean => [...waiting.keys()].some(({ candidate }) => needed.has(candidate.job.spec.id));
    const mayLinger = (): boolean => underWay() > waiting.size && !isNeeded();
    await waitForMore({ verifyMs: lander.verifyMs(), isBusy, mayLinger, trialMs: () => earlyTrialMs(context) }, signal);
    const tip = below.at(-1)?.commit ?? (await target.tip());
    const stacked = new Set(below.map(({ offer }) => offer));
    const stack = await buildStack(
      context,
      tip,
      [...waiting.keys()].filter((entry) => !stacked.has(entry)),
    );
    const verified = lander.verify(tip, stack.layers);
    // It is awaited later, and a failure must not count as unhandled until then.
    verified.catch(() => {});
    return { ...stack, verified };
  }

  /** Gives the next round, if one was started during the push. */
  async function land({ tip, layers, sentBack, verified }: Round): Promise<Round | undefined> {
    for (const [entry, obstacle] of sentBack) {
      // An agent that resolved against this tip might have to do so again once the stack has landed.
      const isAboutToMove = layers.some(({ offer }) => [...offer.paths].some((path) => entry.paths.has(path)));
      if (obstacle.kind === "conflict" && isAboutToMove && !putOff.has(entry)) putOff.add(entry);
      else entry.settle(obstacle);
    }
    const problem = await verified;
    if (signal.aborted || layers.length === 0 || problem === "mended") return undefined;
    if (problem) return void (await lander.bisect(tip, layers, { kind: "red", problem }));

    const held = layers.find(({ isHeld }) => isHeld);
    if (held) return void held.offer.settle({ kind: "held", diff: held.diff, attention: held.attention });

    const hasOthers = (): boolean => [...waiting.keys()].some((entry) => layers.every(({ offer }) => offer !== entry));
    const pushed = lander.push(tip, layers);
    const isPushed = hasOthers() ? false : await Promise.race([pushed.then(() => true), arrival.promise]);
    const [advance, next] = await Promise.allSettled([pushed, isPushed ? undefined : startRound(layers)]);
    if (advance.status === "fulfilled" && advance.value.kind === "advanced") {
      if (next.status === "rejected") throw next.reason;
      return next.value;
    }
    // The next stack stands on commits that the target will not get. Its `verify` has to leave the worktree first.
    if (next.status === "fulfilled") await next.value?.verified;
    if (advance.status === "rejected") throw advance.reason;
    return void (await lander.recover(tip, layers, advance.value));
  }

  async function offer(candidate: Candidate): Promise<Verdict> {
    const { job, base, commit } = candidate;
    const verdict = deferred<Verdict>();
    const entry: QueueEntry = {
      candidate,
      paths: new Set((await diffTrees(context.repo.git, base, commit)).map(({ path }) => path)),
      told: told.get(job) ?? [],
      mends: [],
      settle(result) {
        if (result.kind === "same-number" || result.kind === "same-name") {
          told.set(job, [...entry.told, result]);
          emit({ type: "output", id: job.spec.id, text: context.scrub(`--- ${result.problem.message}`) });
        }
        waiting.delete(entry);
        verdict.resolve(result);
      },
    };
    waiting.set(entry, verdict.promise);
    emit({ type: "phase", id: job.spec.id, phase: "queued" });
    arrival.resolve();
    arrival = deferred();
    if (!isRunning) void drain();
    return verdict.promise;
  }

  async function untilQuiet(paths: readonly string[]): Promise<void> {
    const isAmong = (own: string): boolean => paths.some((path) => own === path || own.startsWith(`${path}/`));
    await Promise.all([...waiting].flatMap(([entry, verdict]) => ([...entry.paths].some(isAmong) ? verdict : [])));
  }

  return Object.assign(offer, { untilQuiet });
}
