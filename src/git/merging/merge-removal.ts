import type { Git } from "../git.js";
import { type Merge, mergeOnto } from "./merge.js";
import { settleBy } from "./settle.js";

/** Like `mergeOnto`, but a file that `theirs` removes goes even if `ours` has changed it. Those are `overruled`. */
export async function mergeRemoval(
  git: Git,
  ours: string,
  base: string,
  theirs: string,
): Promise<Merge & { readonly overruled: readonly string[] }> {
  const merge = await mergeOnto(git, ours, base, theirs);
  const { paths = [], stages = [] } = merge.conflict ?? {};
  const stagesOf = (path: string): string => stages.flatMap((one) => (one.path === path ? one.stage : [])).join();
  const overruled = paths.filter((path) => stagesOf(path) === "1,2");
  const removals = overruled.map((path) => ({ path }));
  return { ...(await settleBy(git, merge, removals)), overruled };
}
