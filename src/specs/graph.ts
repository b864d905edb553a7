import { fail, ok, type Result } from "../common/result.js";
import { didYouMean, listOf } from "../common/text.js";
import type { Spec } from "./spec.js";

interface Dependent {
  readonly id: string;
  readonly needs: readonly string[];
}

/** For each id, the items that need it. */
export function dependentsOf<T extends Dependent>(items: readonly T[]): Map<string, T[]> {
  const dependents = new Map<string, T[]>(items.map(({ id }) => [id, []]));
  for (const item of items) for (const need of item.needs) dependents.get(need)?.push(item);
  return dependents;
}

/** Puts each spec after those that it needs, or says why that cannot be done. */
export function orderSpecs(specs: readonly Spec[]): Result<Spec[]> {
  const refusal = findClash(specs) ?? findUnknownNeed(specs);
  if (refusal) return fail(refusal);
  const dependents = dependentsOf(specs);
  const unmet = new Map(specs.map((spec) => [spec, spec.needs.length]));
  const ordered = specs.filter((spec) => spec.needs.length === 0);
  for (const spec of ordered) {
    for (const dependent of dependents.get(spec.id) ?? []) {
      const left = (unmet.get(dependent) ?? 0) - 1;
      unmet.set(dependent, left);
      if (left === 0) ordered.push(dependent);
    }
  }
  return ordered.length === specs.length ? ok(ordered) : fail(describeCycle(specs.filter((spec) => unmet.get(spec))));
}

function findClash(specs: readonly Spec[]): string | undefined {
  const seen = new Map<string, Spec>();
  for (const spec of specs) {
    const twin = seen.get(spec.id.toLowerCase());
    if (twin) {
      const clash = twin.id === spec.id ? `have the same id, "${spec.id}"` : "have ids that differ only in case";
      return `${twin.path} and ${spec.path} ${clash}. Rename one of them.`;
    }
    seen.set(spec.id.toLowerCase(), spec);
  }
  return undefined;
}

function findUnknownNeed(specs: readonly Spec[]): string | undefined {
  const ids = new Set(specs.map((spec) => spec.id));
  for (const { path, needs } of specs) {
    const need = needs.find((id) => !ids.has(id));
    if (need === undefined) continue;
    const advice = didYouMean(need, [...ids]) || " Name a spec by its file name without the extension, or remove it.";
    return `${path} needs "${need}", and no spec has that id.${advice}`;
  }
  return undefined;
}

/** Every stuck spec needs another stuck one, so following those needs must come round. */
function describeCycle(stuck: readonly Spec[]): string {
  const byId = new Map(stuck.map((spec) => [spec.id, spec]));
  const trail = new Set<Spec>();
  let spec = stuck[0];
  while (spec && !trail.has(spec)) {
    trail.add(spec);
    spec = byId.get(spec.needs.find((id) => byId.has(id)) ?? "");
  }
  const cycle = [...trail].slice(spec ? [...trail].indexOf(spec) : 0).map(({ path }) => path);
  return `These specs need each other in a cycle: ${listOf(cycle, 20)}. Remove one of their "needs".`;
}
