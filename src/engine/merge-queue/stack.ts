import type { Attention } from "../../common/attention.js";
import type { Problem } from "../../common/problem.js";
import { editTree } from "../../git/content/edit-tree.js";
import { type Change, commitForTarget, countChanges } from "../../git/content/trees.js";
import { refuseProtected } from "../commits/protect.js";
import type { RunContext } from "../context.js";
import { receiptEditsOf } from "../drift/record-tests.js";
import { problemOf } from "../exceptions.js";
import type { Candidate } from "../screening/check-work.js";
import { refuseWithdrawn } from "../screening/withdrawn.js";
import { withProgress } from "../screening/write-progress.js";
import type { DiffSize } from "../state/state.js";
import { commitMessage } from "./commit-message.js";
import { isToBeHeld } from "./hold.js";
import { applyMends } from "./mends.js";
import { type Clash, mergeWork } from "./merge-work.js";
import type { SameName } from "./same-name.js";
import { findNumberClashes, keepsNumber, keptNumber, type SameNumber, sameNumber } from "./same-number.js";

/** Work that waits in the queue. */
export interface Offer {
  readonly candidate: Candidate;
  /** The paths that it changes. */
  readonly paths: ReadonlySet<string>;
  /** Each time that it went back for its numbers or its names. */
  readonly told: readonly (SameNumber | SameName)[];
  /** What `verify` was seen to change in its files. */
  readonly mends: Change[];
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
  /** It is verified, and not pushed. Nothing else is in its stack. */
  readonly isHeld: boolean;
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
    if ("commit" in result && result.isHeld && layers.length === 0) return { tip, layers: [result], sentBack };
    if ("commit" in result) layers.push(...(result.isHeld ? [] : [result]));
    // What it clashes with may never land. The next stack tells.
    else if (result.kind === "refused" || layers.length === 0) sentBack.push([offer, result]);
  }
  return { tip, layers, sentBack };
}

/** Makes the commit for `offer` on top of `top`. */
async function stackOn<T extends Offer>(context: RunContext, top: string, offer: T): Promise<Layer<T> | Obstacle> {
  const { repo } = context;
  const { candidate } = offer;
  const merged = await mergeWork(
    context,
    top,
    candidate,
    offer.told.filter((it) => it.kind === "same-name"),
  );
  if (!merged.ok) return merged.error;
  const { joined } = merged.value;
  const { tree: work, attention: mended } = await applyMends(context, merged.value.tree, offer.mends);

  const counts = await countChanges(repo.git, top, work);
  const { incoming } = candidate.job.kind;
  const shape = incoming
    ? { tree: `${work}^{tree}`, parents: [top, incoming.commit], attention: [] }
    : await shapeOfSpec(context, top, offer, work, counts);
  if ("kind" in shape) return shape;

  const { tree, parents } = shape;
  const attention = [...merged.value.attention, ...shape.attention, ...mended];
  const message = await commitMessage(
    context,
    { ...candidate, attention: [...candidate.attention, ...attention] },
    joined,
    await context.trailerOn?.(parents.at(-1) ?? top),
  );
  const commit = await commitForTarget(repo, tree, parents, message, context.signal);
  const total = (field: "added" | "removed"): number => counts.reduce((sum, count) => sum + count[field], 0);
  const diff = { files: counts.length, added: total("added"), removed: total("removed") };
  const isHeld = isToBeHeld(context, candidate, [...candidate.attention, ...attention]);
  return { offer, commit, diff, joined, attention, isHeld };
}

interface CommitShape {
  readonly tree: string;
  readonly parents: string[];
  readonly attention: readonly Attention[];
}

/** A spec's commit has its merged `work` and its receipt together. */
async function shapeOfSpec(
  context: RunContext,
  top: string,
  { candidate, told: all }: Offer,
  work: string,
  changes: readonly { path: string }[],
): Promise<CommitShape | Obstacle> {
  // A merge follows renames, which can take a change to another path.
  const problem = refuseProtected(context, changes) ?? (await refuseWithdrawn(context, candidate.job.spec));
  if (problem) return { kind: "refused", problem };
  const told = all.filter((it) => it.kind === "same-number");
  const [tree, clashes] = await Promise.all([
    withRecords(context, work, candidate),
    findNumberClashes(context.repo.git, top, candidate, told),
  ]);
  if (!keepsNumber(clashes, told, context.settings.repairs)) return sameNumber(clashes);
  return { tree, parents: [top], attention: clashes.length > 0 ? [keptNumber(clashes)] : [] };
}

/** `work`, with the spec's receipt and the progress that its agent recorded. */
async function withRecords({ repo }: RunContext, work: string, candidate: Candidate): Promise<string> {
  const tree = await withProgress(repo.git, work, candidate.job.spec, candidate.progress);
  return editTree(repo, tree, await receiptEditsOf(repo.git, tree, candidate));
}
