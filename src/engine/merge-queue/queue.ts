import { setTimeout as sleep } from "node:timers/promises";
import { deferred } from "../../common/async.js";
import { abortProblem, type Problem } from "../../common/problem.js";
import type { RunContext } from "../context.js";
import { problemOf } from "../exceptions.js";
import type { DiffSize } from "../state/state.js";
import type { Candidate } from "../workstream/check-work.js";
import { stackOn } from "./stack.js";
import type { Diagnosis, Verifier } from "./verifier.js";

export type Verdict =
  | { readonly kind: "landed"; readonly commit: string; readonly diff: DiffSize }
  | { readonly kind: "conflict"; readonly paths: readonly string[] }
  /** `verify` failed. Without a `cause`, take it to be the work. */
  | { readonly kind: "red"; readonly problem: Problem; readonly cause?: Diagnosis["cause"] }
  | { readonly kind: "refused"; readonly problem: Problem };

export type MergeQueue = (candidate: Candidate) => Promise<Verdict>;

interface QueueEntry {
  readonly candidate: Candidate;
  readonly settle: (verdict: Verdict) => void;
}

interface Layer {
  readonly entry: QueueEntry;
  readonly commit: string;
  readonly diff: DiffSize;
}

/** A remote that others push to this often, in a row, is not going to let us in. */
const MOST_RACES_LOST = 20;

/** A round costs a `verify` and a checkout or a push, so it waits up to half a second for work that is nearly ready. */
const GATHER_POLLS = 25;
const POLL_MS = 20;

const idOf = ({ candidate }: QueueEntry): string => candidate.job.spec.id;

/**
 * The only way onto the target. It stacks all that is waiting, verifies the top once, and moves the target there.
 * A red stack is bisected, so that its green part lands and the culprit alone is sent back.
 */
export function createMergeQueue(context: RunContext, verifier: Verifier, isMoreComing: () => boolean): MergeQueue {
  const { target, signal, emit } = context;
  /** In order of arrival. An entry stays until it is settled, and is stacked again in each round. */
  const waiting = new Set<QueueEntry>();
  let isRunning = false;
  let racesLost = 0;

  function refuse(entries: Iterable<QueueEntry>, problem: Problem): void {
    for (const entry of entries) entry.settle({ kind: "refused", problem });
  }

  async function drain(): Promise<void> {
    isRunning = true;
    while (waiting.size > 0) {
      for (let poll = 0; poll < GATHER_POLLS && isMoreComing() && !signal.aborted; poll++) await sleep(POLL_MS);
      const batch = [...waiting];
      try {
        const tip = await target.tip();
        await land(tip, await buildStack(tip, batch));
      } catch (error) {
        refuse(batch, problemOf(error, signal));
      }
      if (signal.aborted) refuse(waiting, abortProblem(signal));
    }
    isRunning = false;
  }

  async function buildStack(tip: string, batch: readonly QueueEntry[]): Promise<Layer[]> {
    const stack: Layer[] = [];
    for (const entry of batch) {
      if (signal.aborted) return [];
      const result = await stackOn(context, stack.at(-1)?.commit ?? tip, entry.candidate).catch(
        (error: unknown) => ({ kind: "refused", problem: problemOf(error, signal) }) as const,
      );
      if (result.kind === "stacked") stack.push({ entry, ...result });
      // What it conflicts with may never land. The next round tells.
      else if (result.kind === "refused" || stack.length === 0) entry.settle(result);
    }
    return stack;
  }

  /** Lands as much of the bottom of `stack` as it can. `blame` is why its top cannot land, once that is known. */
  async function land(tip: string, stack: readonly Layer[], blame?: Verdict): Promise<void> {
    const [first] = stack;
    if (!first) return;
    if (blame && stack.length === 1) return first.entry.settle(await diagnose(tip, first, blame));
    const part = blame ? stack.slice(0, stack.length >> 1) : stack;
    const top = part.at(-1) ?? first;
    const entries = part.map(({ entry }) => entry);

    const problem = await verify(top, entries);
    if (signal.aborted) return;
    if (problem) return land(tip, part, { kind: "red", problem });

    const advance = await target.advance(tip, top.commit);
    racesLost = advance.kind === "moved" ? racesLost + 1 : 0;
    if (advance.kind === "advanced") {
      for (const { entry, commit, diff } of part) entry.settle({ kind: "landed", commit, diff });
      return land(top.commit, stack.slice(part.length), blame);
    }
    if (advance.kind === "refused") {
      return advance.byContent ? land(tip, part, advance) : refuse(entries, advance.problem);
    }
    if (racesLost >= MOST_RACES_LOST) {
      refuse(entries, { code: "git", message: `${context.targetBranch} keeps moving. Run again when it is quieter.` });
    }
  }

  async function verify(top: Layer, entries: readonly QueueEntry[]): Promise<Problem | undefined> {
    if (!context.settings.verify) return undefined;
    const ids = entries.map(idOf);
    for (const id of ids) emit({ type: "phase", id, phase: "verify" });
    return verifier.check(top.commit, ids, idOf(top.entry));
  }

  async function diagnose(tip: string, { entry, commit }: Layer, blame: Verdict): Promise<Verdict> {
    if (blame.kind !== "red") return blame;
    const diagnosis = await verifier.diagnose(tip, commit, entry.candidate.job, blame.problem);
    return signal.aborted ? { kind: "refused", problem: abortProblem(signal) } : { kind: "red", ...diagnosis };
  }

  return (candidate) => {
    const verdict = deferred<Verdict>();
    const entry: QueueEntry = {
      candidate,
      settle(result) {
        waiting.delete(entry);
        verdict.resolve(result);
      },
    };
    waiting.add(entry);
    emit({ type: "phase", id: idOf(entry), phase: "queued" });
    if (!isRunning) void drain();
    return verdict.promise;
  };
}
