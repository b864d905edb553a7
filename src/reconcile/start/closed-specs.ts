import { ok, type Result } from "../../common/result.js";
import { isRecord } from "../../engine/plan/whole-tip.js";
import type { Pull } from "../../forge/forge.js";
import { diffTrees } from "../../git/content/trees.js";
import { mergeBase } from "../../git/refs.js";
import { type DroppedSpec, parseDropped } from "../../specs/dropped.js";
import type { Link } from "../link.js";
import { type Base, isArials } from "./base.js";
import { isRoot } from "./branch-names.js";

/**
 * The specs that people have decided against for this base: by closing their pull request, where that means no, or by
 * merging it into another branch. Each run asks the forge anew: no workflow need start at the closing, and reopening
 * takes it back.
 */
export async function readClosedSpecs(
  { repo: { git }, remote }: Link,
  base: Base,
  pulls: readonly Pull[],
  meansNo: (pull: Pull) => boolean,
): Promise<Result<DroppedSpec[]>> {
  const closed = pulls.filter(
    (pull) => !pull.isOpen && isArials(pull) && (pull.isMerged ? base.isRetargeted(pull) : meansNo(pull)),
  );
  const obtained = closed.length > 0 ? await remote.obtain(closed.flatMap(({ head }) => head.commit ?? [])) : ok();
  if (!obtained.ok) return obtained;
  const specs: DroppedSpec[] = [];
  for (const { number, head, isMerged, base: into } of closed) {
    if (!head.commit) continue;
    const files = (await diffTrees(git, (await mergeBase(git, head.commit, base.commit)) ?? base.commit, head.commit))
      .filter(({ path }) => isRecord(path))
      .flatMap(({ path, after }) => (after ? { path, id: after.id } : []));
    const cause = `pull request ${number} was ${isMerged ? `merged into ${into.branch}` : "closed unmerged"} with its work${isMerged || !isRoot(head.branch, base.root) ? "" : ', and "on-close" is drop'}`;
    specs.push(...(await parseDropped(git, files)).map((spec) => ({ ...spec, cause })));
  }
  return ok(specs);
}
