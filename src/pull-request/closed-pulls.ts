import { ok, type Result } from "../common/result.js";
import { isRecord } from "../engine/plan/base-merge.js";
import type { Pull } from "../forge/forge.js";
import { diffTrees } from "../git/content/trees.js";
import { mergeBase } from "../git/refs.js";
import type { Link } from "../reconcile/link.js";
import { isDescribedByArial } from "../reconcile/pull/description.js";
import { type DroppedSpec, parseDropped } from "../specs/dropped.js";

export const PULL_BRANCH_PREFIX = "arial/pr/";

export const isOpen = (pull: Pull): boolean => pull.isOpen;
export const isArials = (pull: Pull): boolean =>
  pull.head.branch.startsWith(PULL_BRANCH_PREFIX) || isDescribedByArial(pull);

/**
 * Whether the branch holds just what a pull request of Arial's was merged or closed with. GitHub keeps those commits,
 * so replacing the branch loses nothing. One that was pushed to since, or never had a pull request, is continued.
 */
export const isUsedUp = (pulls: readonly Pull[], head: string): boolean =>
  !pulls.some(isOpen) && pulls.some((pull) => (pull.head.commit ?? head) === head && isArials(pull));

/**
 * The specs that Arial's pull requests had implemented or dropped when they were closed unmerged. Each run asks GitHub
 * anew: no workflow need start at the closing, and reopening takes it back.
 */
export async function readClosedSpecs(
  { repo: { git }, remote }: Link,
  pulls: readonly Pull[],
  base: string,
): Promise<Result<DroppedSpec[]>> {
  const closed = pulls.filter((pull) => !isOpen(pull) && !pull.isMerged && isArials(pull));
  const obtained = await remote.obtain(closed.flatMap(({ head }) => head.commit ?? []));
  if (!obtained.ok) return obtained;
  const specs: DroppedSpec[] = [];
  for (const { number, head } of closed) {
    if (!head.commit) continue;
    const files = (await diffTrees(git, (await mergeBase(git, head.commit, base)) ?? base, head.commit))
      .filter(({ path }) => isRecord(path))
      .flatMap(({ path, after }) => (after ? { path, id: after.id } : []));
    specs.push(...(await parseDropped(git, files)).map((spec) => ({ ...spec, closedPull: number })));
  }
  return ok(specs);
}
