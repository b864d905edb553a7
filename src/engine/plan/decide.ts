import { fail, ok, type Result } from "../../common/result.js";
import { didYouMean, listOf } from "../../common/text.js";
import { type DroppedSpec, explainClosed } from "../../specs/dropped.js";
import { createLookup, splitNames } from "../../specs/names.js";
import type { Receipt } from "../../specs/receipts.js";
import type { Spec } from "../../specs/spec.js";
import type { SkippedUnit, WorkstreamState } from "../state/state.js";

// Whether one spec runs, and why.

export type Decision =
  | { readonly kind: "up-to-date" }
  | { readonly kind: "skipped"; readonly reason: SkippedUnit["reason"]; readonly warning?: string }
  | { readonly kind: "runs"; readonly reason: WorkstreamState["reason"] };

interface Circumstances {
  readonly receipt?: Receipt;
  /** Whether `only` names it. */
  readonly isNamed: boolean;
  readonly isForced: boolean;
  /** What is decided of the specs before it. */
  readonly skipped: ReadonlyMap<string, SkippedUnit>;
  droppedAs(spec: Spec): Promise<DroppedSpec | undefined>;
}

const skip = (reason: SkippedUnit["reason"], warning?: string): Decision => ({ kind: "skipped", reason, warning });

export async function decide(spec: Spec, circumstances: Circumstances): Promise<Decision> {
  const { receipt, isNamed, isForced, skipped, droppedAs } = circumstances;
  const isAskedFor = isNamed || isForced;
  if (spec.flaw) return spec.state && !isAskedFor ? skip(spec.state) : skip("unreadable", spec.flaw);
  const isCurrent = receipt !== undefined && receipt.hash === spec.hash;
  if (isCurrent && (!isForced || spec.skip)) return { kind: "up-to-date" };
  if (spec.skip) return skip("skip");
  // A spec that has a receipt was ticked when it was implemented. That says nothing of an edit since.
  const isOnlyTicked = receipt && spec.state === "finished" && !spec.isCancelled;
  if (spec.state && !isOnlyTicked && !isAskedFor) return skip(spec.state);
  const dropped = isCurrent ? undefined : await droppedAs(spec);
  if (dropped) return skip("dropped", dropped.cause && explainClosed(spec, dropped.cause));
  if (spec.obstacle && !isAskedFor) return skip("not-ready", spec.obstacle);

  const waitsFor = ({ reason }: SkippedUnit): boolean =>
    reason !== "finished" && !(reason === "not-ready" && isAskedFor);
  const unmet = spec.needs.flatMap((need) => skipped.get(need) ?? []).find(waitsFor);
  if (!unmet) return { kind: "runs", reason: isCurrent ? "forced" : receipt ? "edited" : "new" };
  const isWaiting = unmet.reason === "not-ready" || unmet.reason === "unreadable";
  const why = unmet.reason === "skip" ? "skipped" : unmet.reason.replace("-", " ");
  return skip(isWaiting ? "not-ready" : "skip", `${spec.path} is left out: it needs "${unmet.id}", which is ${why}.`);
}

/** The specs that `only` names, with what they need. */
export function select(
  specs: readonly Spec[],
  only: readonly string[],
): Result<{ chosen: readonly Spec[]; named: ReadonlySet<string> }> {
  const named = new Set<string>();
  const lookUp = createLookup(specs);
  for (const name of splitNames(only, lookUp)) {
    const found = lookUp(name);
    if (found.length > 1)
      return fail(`"only" names "${name}", which could be ${listOf(found.map(({ id }) => id))}. Name one of them.`);
    if (!found[0]) {
      const ids = specs.map(({ id }) => id);
      const advice = didYouMean(name, ids) || " An id is a spec's file name without the extension.";
      return fail(`"only" names "${name}", and no spec has that id.${advice}`);
    }
    named.add(found[0].id);
  }
  const wanted = new Set(named);
  for (const { id, needs, state } of specs.toReversed()) {
    // What is finished has had its needs met.
    if (named.has(id) || (wanted.has(id) && state !== "finished")) for (const need of needs) wanted.add(need);
  }
  return ok({ chosen: named.size === 0 ? specs : specs.filter(({ id }) => wanted.has(id)), named });
}

/** The boxes and status of a plain spec decide nothing: they may record choices or approval, not work. */
export function warnOfFinishedLooks(jobs: readonly { spec: Spec; reason: WorkstreamState["reason"] }[]): string[] {
  const fresh = jobs.flatMap(({ spec, reason }) => (reason === "new" && !spec.state ? spec : []));
  function warn(sign: string, shows: (spec: Spec) => boolean | undefined): string[] {
    const ids = fresh.filter(shows).map(({ id }) => id);
    const advice = 'If that work is done, adopt it with "arial plan --mark-done --only <id>".';
    return ids.length === 0 ? [] : [`${sign} in ${listOf(ids)}. ${advice}`];
  }
  return [
    ...warn("The status says finished", ({ saysFinished }) => saysFinished),
    ...warn(
      "Every box is ticked",
      ({ saysFinished, tasks }) => !saysFinished && tasks && tasks.done > 0 && !tasks.open.length,
    ),
  ];
}
