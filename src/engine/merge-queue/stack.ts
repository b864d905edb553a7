import type { Attention } from "../../common/attention.js";
import type { Problem } from "../../common/problem.js";
import { editTree } from "../../git/content/edit-tree.js";
import { commitForTarget, countChanges } from "../../git/content/trees.js";
import { receiptEdits } from "../../specs/receipts.js";
import type { RunContext } from "../context.js";
import { problemOf } from "../exceptions.js";
import type { DiffSize } from "../state/state.js";
import type { Candidate } from "../workstream/check-work.js";
import { refuseProtected } from "../workstream/protect.js";
import { withProgress } from "../workstream/write-progress.js";
import { commitMessage } from "./commit-message.js";
import { type Clash, mergeWork } from "./merge-work.js";
import { findNumberClashes, keepsNumber, keptNumber, type SameNumber, sameNumber } from "./same-number.js";

/** Work that waits in the queue. */
export interface Offer {
  readonly candidate: Candidate;
  /** The paths that it changes. */
  readonly paths: ReadonlySet<string>;
  /** Each time that it went back for its numbers. */
  readonly told: readonly SameNumber[];
}

/** The commit that the target would get for an offer. */
export interface Layer<T extends Offer> {
  readonly offer: T;
  readonly commit: string;
  readonly diff: DiffSize;
  /** The paths whose conflicts were joined. */
  readonly joined: readonly string[];
  /** What was noticed only now. */
  readonly attention: readonly Attention[];
}

export type Obstacle = Clash | SameNumber | { readonly kind: "refused"; readonly problem: Problem };

export interface Stack<T extends Offer> {
  readonly tip: string;
  readonly layers: readonly Layer<T>[];
  /** The offers that cannot go on `tip`. One that is in neither list waits for the next stack. */
  readonly sentBack: readonly (readonly [T, Obstacle])[];
}

/** Puts `offers` on `tip`, one commit each, in order. */
export async function buildStack<T extends Offer>(
  context: RunContext,
  tip: string,
  offers: readonly T[],
): Promise<Stack<T>> {
  const layers: Layer<T>[] = [];
  const sentBack: [T, Obstacle][] = [];
  for (const offer of offers) {
    if (context.signal.aborted) return { tip, layers: [], sentBack: [] };
    const result = await stackOn(context, layers.at(-1)?.commit ?? tip, offer).catch(
      (error: unknown): Obstacle => ({ kind: "refused", problem: problemOf(error, context.signal) }),
    );
    if ("commit" in result) layers.push(result);
    // What it clashes with may never land. The next stack tells.
    else if (result.kind === "refused" || layers.length === 0) sentBack.push([offer, result]);
  }
  return { tip, layers, sentBack };
}

/** Makes the commit for `offer`, work and receipt together, on top of `top`. */
async function stackOn<T extends Offer>(context: RunContext, top: string, offer: T): Promise<Layer<T> | Obstacle> {
  const { repo, settings } = context;
  const { candidate, told } = offer;
  const { merges } = candidate.job;
  const merged = await mergeWork(context, top, candidate);
  if (!merged.ok) return merged.error;
  const { tree: work, joined } = merged.value;

  const [counts, tree, clashes] = await Promise.all([
    countChanges(repo.git, top, work),
    merges ? `${work}^{tree}` : withRecords(context, work, candidate),
    findNumberClashes(repo.git, top, candidate, told),
  ]);
  // A merge follows renames, which can take a change to another path.
  const problem = merges ? undefined : refuseProtected(context, counts);
  if (problem) return { kind: "refused", problem };
  if (!keepsNumber(clashes, told, settings.repairs)) return sameNumber(clashes);

  const attention = clashes.length > 0 ? [keptNumber(clashes)] : [];
  const message = await commitMessage(
    context,
    { ...candidate, attention: [...candidate.attention, ...attention] },
    joined,
  );
  const commit = await commitForTarget(repo, tree, merges ? [top, merges] : [top], message, context.signal);
  const total = (field: "added" | "removed"): number => counts.reduce((sum, count) => sum + count[field], 0);
  const diff = { files: counts.length, added: total("added"), removed: total("removed") };
  return { offer, commit, diff, joined, attention };
}

/** `work`, with the spec's receipt and the progress that its agent recorded. */
async function withRecords({ repo }: RunContext, work: string, candidate: Candidate): Promise<string> {
  const { job } = candidate;
  const tree = await withProgress(repo.git, work, candidate.job.spec, candidate.progress);
  return editTree(repo, tree, await receiptEdits(repo.git, job.spec, job.receipt));
}
