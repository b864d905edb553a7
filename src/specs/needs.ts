import { fail, ok, type Result } from "../common/result.js";
import { didYouMean, listOf } from "../common/text.js";
import { createLookup, splitNames } from "./names.js";
import { type DeferredSpec, type Spec, specOf } from "./spec.js";

/** A spec whose `needs`, and the `dependencies` that its tool records, are still as they were written. */
export type Unlinked = DeferredSpec & { readonly dependencies?: readonly string[] };

/** What lies outside the specs that were asked for. It is only read if a name leads there. */
export interface Outside {
  neighbours(): readonly DeferredSpec[];
  retired(): readonly string[];
}

/**
 * Turns names into ids. A bad name in `needs` is a slip in what the user has just written for Arial, and is refused,
 * unless that `isolates` the spec.
 * A tool's records go stale over the years, so a bad name there stops that spec alone.
 */
export function linkNeeds(specs: readonly Unlinked[], outside: Outside, isolates = false): Result<Spec[]> {
  const lookUp = createLookup(specs);
  let lookOutside: ((name: string) => Pick<Spec, "state">[]) | undefined;

  function link(path: string, name: string): Result<string[]> {
    const found = lookUp(name);
    if (found.length === 1) return ok(found.map(({ id }) => id));
    if (found.length > 1)
      return fail(
        `${path} needs "${name}", which could be ${listOf(found.map((spec) => spec.path))}. Name one of them.`,
      );
    lookOutside ??= createLookup([
      ...outside.neighbours(),
      ...outside.retired().map((id) => ({ id, path: id, state: "finished" as const })),
    ]);
    const others = lookOutside(name);
    if (others.length > 0 && others.every(({ state }) => state === "finished")) return ok([]);
    if (others.length > 0)
      return fail(`${path} needs "${name}", which is open and not among the specs. Widen "specs".`);
    // TASK-12 is no slip for TASK-13.
    const alike = specs
      .flatMap((spec) => (spec.path === path ? [] : spec.id))
      .filter((id) => !/^[a-z]+-[\d.]+$/i.test(id) || !/\d$/.test(name));
    const advice = didYouMean(name, alike) || " Name a spec by its id, or remove it.";
    return fail(`${path} needs "${name}", and no spec has that id.${advice}`);
  }

  const linked: Spec[] = [];
  for (const { dependencies = [], ...spec } of specs) {
    const own = splitNames(spec.needs, lookUp).map((name) => link(spec.path, name));
    const all = [...own, ...dependencies.map((name) => link(spec.path, name))];
    const slip = own.find((each) => !each.ok);
    const flaw = spec.state === "finished" ? undefined : slip?.error;
    if (flaw && !isolates) return fail(flaw);
    const needs = [...new Set(all.flatMap((each) => (each.ok ? each.value : [])))];
    linked.push(specOf({ ...spec, needs, flaw: spec.flaw ?? flaw, obstacle: all.find((each) => !each.ok)?.error }));
  }
  return ok(linked);
}
