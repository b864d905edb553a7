import { fail, ok, type Result } from "../common/result.js";
import { listOf } from "../common/text.js";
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

/** Each item after those that it needs. Those in a cycle, or behind one, are left out. */
function sort<T extends Dependent>(items: readonly T[]): T[] {
  const dependents = dependentsOf(items);
  const unmet = new Map(items.map((item) => [item, item.needs.length]));
  const ordered = items.filter((item) => item.needs.length === 0);
  for (const item of ordered) {
    for (const dependent of dependents.get(item.id) ?? []) {
      const left = (unmet.get(dependent) ?? 0) - 1;
      unmet.set(dependent, left);
      if (left === 0) ordered.push(dependent);
    }
  }
  return ordered;
}

/** Puts each spec after those that it needs. A cycle among specs that `refuses` is an error; another stops only them. */
export function orderSpecs(specs: readonly Spec[], refuses: (spec: Spec) => boolean): Result<Spec[]> {
  const sorted = new Set(sort(specs));
  const stuck = specs.filter((spec) => !sorted.has(spec));
  if (stuck.length === 0) return ok(withFollowing([...sorted]));
  const cycle = findCycle(stuck);
  const obstacle = `These specs need each other in a cycle: ${listOf(
    cycle.map(({ path }) => path),
    20,
  )}. Remove one of their "needs".`;
  if (cycle.every(refuses)) return fail(obstacle);
  // What is finished waits for nothing, which breaks the cycle.
  const finished = cycle.filter(({ state }) => state === "finished");
  const cut = (spec: Spec): Spec => {
    if (finished.length > 0) return finished.includes(spec) ? { ...spec, needs: [] } : spec;
    return cycle.includes(spec) ? { ...spec, needs: [], obstacle } : spec;
  };
  return orderSpecs(specs.map(cut), refuses);
}

/** Also puts specs after those that they follow, unless that goes against what they need. */
function withFollowing(specs: Spec[]): Spec[] {
  if (!specs.some(({ follows }) => follows?.length)) return specs;
  const ids = new Set(specs.map(({ id }) => id));
  const sorted = sort(
    specs.map((spec) => {
      const needs = [...new Set([...spec.needs, ...(spec.follows ?? [])])].filter((id) => ids.has(id));
      return { id: spec.id, needs, spec };
    }),
  );
  return sorted.length === specs.length ? sorted.map(({ spec }) => spec) : specs;
}

/** Every stuck spec needs another stuck one, so following those needs must come round. */
function findCycle(stuck: readonly Spec[]): Spec[] {
  const byId = new Map(stuck.map((spec) => [spec.id, spec]));
  const trail = new Set<Spec>();
  let spec = stuck[0];
  while (spec && !trail.has(spec)) {
    trail.add(spec);
    spec = byId.get(spec.needs.find((id) => byId.has(id)) ?? "");
  }
  return [...trail].slice(spec ? [...trail].indexOf(spec) : 0);
}
