import { readObjects } from "../git/content/objects.js";
import { diffTrees } from "../git/content/trees.js";
import type { Git } from "../git/git.js";
import { placeOf, type Spec } from "./spec.js";

/** Those of `specs`, as `to` has them, that were added or changed since `from`. */
export async function changedSpecs(git: Git, specs: readonly Spec[], from: string, to: string): Promise<Spec[]> {
  const paths = (await diffTrees(git, from, to)).map(({ path }) => `${path.normalize()}/`);
  const changed: Spec[] = [];
  for (const spec of specs) {
    const place = placeOf(spec.path);
    if (!paths.some((path) => path.startsWith(`${place}/`))) continue;
    // A file of many tasks changes with each of them.
    const [bytes] = place === spec.path ? [] : await readObjects(git, [`${from}:${place}`]);
    if (!bytes || spec.reread?.(spec.path, [{ path: place, bytes }])?.hash !== spec.hash) changed.push(spec);
  }
  return changed;
}
