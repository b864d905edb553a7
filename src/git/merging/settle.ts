import { editTree } from "../content/edit-tree.js";
import { readObject, writeObject } from "../content/objects.js";
import type { TreeEdit } from "../content/trees.js";
import type { Git } from "../git.js";
import type { Merge } from "./merge.js";

/** A file's content with both sides' changes. Nothing leaves it in conflict. */
export type Settler = (
  path: string,
  base: Buffer,
  ours: Buffer,
  theirs: Buffer,
) => Buffer | undefined | Promise<Buffer | undefined>;

/** `merge`, without those conflicts over a file's content for which `settler` has an answer. */
export async function settleFiles(git: Git, merge: Merge, settler: Settler): Promise<Merge> {
  const edits: TreeEdit[] = [];
  for (const path of merge.conflict?.paths ?? []) {
    const [base, ours, theirs] =
      merge.conflict?.stages.filter((one) => one.path === path && /^100/.test(one.mode)) ?? [];
    if (!base || !ours || !theirs) continue;
    const [was, own, other] = [
      await readObject(git, base.id),
      await readObject(git, ours.id),
      await readObject(git, theirs.id),
    ];
    const bytes = await settler(path, was, own, other);
    const { mode } = ours.mode === base.mode ? theirs : ours;
    if (bytes) edits.push({ path, entry: { mode, id: await writeObject(git, "blob", bytes) } });
  }
  return settleBy(git, merge, edits);
}

/** `merge`, with `edits` as the answer for their paths. */
export async function settleBy(git: Git, merge: Merge, edits: readonly TreeEdit[]): Promise<Merge> {
  const { tree, conflict } = merge;
  if (!conflict || edits.length === 0) return merge;
  const stays = (path: string): boolean => !edits.some((edit) => edit.path === path);
  const rest = {
    paths: conflict.paths.filter(stays),
    stages: conflict.stages.filter(({ path }) => stays(path)),
    messages: conflict.messages.filter((_, index) => conflict.groups[index]?.some(stays)),
    groups: conflict.groups.filter((group) => group.some(stays)),
    driven: conflict.driven.filter(stays),
  };
  return { tree: await editTree({ git }, tree, edits), conflict: rest.paths.length > 0 ? rest : undefined };
}
