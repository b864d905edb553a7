import { editTree } from "../../git/content/edit-tree.js";
import { findId, standInCommit } from "../../git/content/objects.js";
import { diffTrees, redo, type TreeEdit } from "../../git/content/trees.js";
import { mergeBase } from "../../git/refs.js";
import type { Repository } from "../../git/repository.js";
import { DROPPED_FOLDER } from "../../specs/dropped.js";
import { RECEIPTS_FOLDER } from "../../specs/receipts.js";

/** Whether a file says that a spec is done, or dropped. */
export const isRecord = (path: string): boolean =>
  [RECEIPTS_FOLDER, DROPPED_FOLDER].some((folder) => path.startsWith(`${folder}/`));

/** What one lane adds to its base: the step from `since` to `tip`. */
export interface LaneChange {
  readonly branch: string;
  /** The lane that it is stacked on. */
  readonly parent?: string;
  readonly since: string;
  readonly tip: string;
}

export interface WholeTip {
  readonly commit: string;
  /** The receipts and dropped specs that only a lane has. */
  readonly records: readonly { readonly branch: string; readonly path: string; readonly id: string }[];
}

/**
 * One commit to plan all lanes on. It has their histories, and the receipts that `base` will have once they are
 * merged. `changes` come after those that they are stacked on.
 */
export async function wholeTip(repo: Repository, base: string, changes: readonly LaneChange[]): Promise<WholeTip> {
  const { git } = repo;
  const edits = new Map<string, TreeEdit & { branch: string }>();
  const moved = changes.filter(({ since, tip }) => since !== tip);
  for (const { branch, since, tip } of moved) {
    for (const change of (await diffTrees(git, since, tip)).filter(({ path }) => isRecord(path))) {
      const { path, before } = change;
      const now = edits.has(path) ? edits.get(path)?.entry?.id : await findId(git, `${base}:${path}`);
      if (now === before?.id) edits.set(path, { ...redo(change), branch });
    }
  }
  const records = [...edits.values()].flatMap(({ branch, path, entry }) =>
    entry ? { branch, path, id: entry.id } : [],
  );
  const [first, second] = moved;
  if (!first) return { commit: base, records };
  if (!second && first.since === base && (await mergeBase(git, base, first.tip)) === base)
    return { commit: first.tip, records };
  const parents = [...new Set([base, ...moved.map(({ tip }) => tip)])];
  return { commit: await standInCommit(git, await editTree(repo, base, [...edits.values()]), parents), records };
}
