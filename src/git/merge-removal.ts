import { editTree } from "./edit-tree.js";
import type { Git } from "./git.js";
import { type Merge, mergeOnto } from "./merge.js";

/** Like `mergeOnto`, but a file that `theirs` removes goes even if `ours` has changed it. Those are `overruled`. */
export async function mergeRemoval(
  git: Git,
  ours: string,
  base: string,
  theirs: string,
): Promise<Merge & { readonly overruled: readonly string[] }> {
  const { tree, conflict } = await mergeOnto(git, ours, base, theirs);
  if (!conflict) return { tree, overruled: [] };
  const stagesOf = (path: string): string =>
    conflict.stages.flatMap((one) => (one.path === path ? one.stage : [])).join();
  const overruled = conflict.paths.filter((path) => stagesOf(path) === "1,2");
  const stays = (path: string): boolean => !overruled.includes(path);
  const rest = {
    paths: conflict.paths.filter(stays),
    stages: conflict.stages.filter(({ path }) => stays(path)),
    messages: conflict.messages.filter((_, index) => conflict.groups[index]?.some(stays)),
    groups: conflict.groups.filter((group) => group.some(stays)),
    driven: conflict.driven.filter(stays),
  };
  const removals = overruled.map((path) => ({ path }));
  return {
    tree: await editTree({ git }, tree, removals),
    conflict: rest.paths.length > 0 ? rest : undefined,
    overruled,
  };
}
