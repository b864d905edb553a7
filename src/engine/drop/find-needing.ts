import { posix } from "node:path";
import type { Commit } from "../../git/history/commits.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { isFollowUpPath } from "../../specs/follow-up.js";
import { isIssuePath } from "../../specs/issue.js";
import { matchReceipts, type Receipt } from "../../specs/receipts.js";
import { placeOf, type Spec } from "../../specs/spec.js";
import type { Project } from "../project.js";

/** The workstreams with `receipts` that need one of `ids`, or need one that does. `standing` is newest first. */
export async function findNeeding(
  project: Project,
  ids: readonly string[],
  receipts: readonly Receipt[],
  standing: readonly Commit[],
): Promise<string[]> {
  const landed = matchReceipts(project.specs, receipts);
  const inUse = new Set([...landed.values()].map(({ file }) => file));
  const withoutSpec = receipts.filter(
    ({ file, spec }) => !inUse.has(file) && !isFollowUpPath(spec) && !isIssuePath(spec),
  );
  const since = standing.slice(0, standing.findLastIndex((commit) => ids.includes(workstreamOf(commit) ?? "")) + 1);
  const specs = [...landed.keys(), ...(await formerSpecs(project, withoutSpec, since))];

  const leaving = new Set([...ids, ...[...landed].flatMap(([spec, { id }]) => (ids.includes(id) ? spec.id : []))]);
  const needing: string[] = [];
  for (const need of leaving) {
    for (const { id } of specs.filter(({ id, needs }) => needs.includes(need) && !leaving.has(id))) {
      leaving.add(id);
      needing.push(id);
    }
  }
  return needing;
}

/** Work outlives its spec's file, and needs what it did. That is read from the work's own commit. */
async function formerSpecs(
  { repo, settings }: Project,
  receipts: readonly Receipt[],
  commits: readonly Commit[],
): Promise<Spec[]> {
  const found = new Map<string, Spec>();
  for (const commit of commits) {
    const path = receipts.find(({ id }) => id === workstreamOf(commit))?.spec;
    if (!path) continue;
    const { specsAt } = await import("../../specs/at-commit.js");
    for (const source of [settings.specs, posix.dirname(placeOf(path))]) {
      if (found.has(path)) break;
      for (const spec of (await specsAt(repo, commit.id, source, settings.findsSpecs)) ?? [])
        if (!found.has(spec.path)) found.set(spec.path, spec);
    }
  }
  return receipts.flatMap(({ spec }) => found.get(spec) ?? []);
}
