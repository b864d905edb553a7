import { diffArrays } from "diff";
import type { Commit } from "./commits.js";
import { editTree } from "./edit-tree.js";
import type { Git } from "./git.js";
import { type Conflict, mergeOnto } from "./merge.js";
import { readObject, standInCommit, writeObject } from "./objects.js";
import type { TreeEdit } from "./trees.js";

/**
 * The tree of `top` without what `commit` changed, and the paths in which that conflicts. With `besideOthers`, its lines
 * are also taken out from among later ones that merely touch them, as in a list that many workstreams add to.
 */
export async function revert(
  git: Git,
  top: string,
  commit: Commit,
  besideOthers: boolean,
): Promise<{ tree: string; open: readonly string[] }> {
  const undone = await standInCommit(git, `${commit.id}^`, [commit.id]);
  const { tree, conflict } = await mergeOnto(git, top, commit.id, undone);
  if (!conflict || !besideOthers) return { tree, open: conflict?.paths ?? [] };
  const edits = await Promise.all(conflict.paths.map((path) => settle(git, path, conflict)));
  const settled = edits.filter((edit) => edit !== undefined);
  return { tree: await editTree({ git }, tree, settled), open: conflict.paths.filter((_, index) => !edits[index]) };
}

async function settle(git: Git, path: string, { stages }: Conflict): Promise<TreeEdit | undefined> {
  const versions = stages.filter((version) => version.path === path && version.mode.startsWith("100"));
  const [after, now, before] = await Promise.all(
    versions.map(async ({ id }) => (await readObject(git, id)).toString("latin1")),
  );
  const mode = versions[1]?.mode;
  if (after === undefined || now === undefined || before === undefined || !mode || now.includes("\0")) return undefined;
  const text = undoLines(before, after, now);
  if (text === undefined) return undefined;
  return { path, entry: { mode, id: await writeObject(git, "blob", Buffer.from(text, "latin1")) } };
}

/** `now` without the change from `before` to `after`. Nothing if a line that the change wrote has been changed since. */
export function undoLines(before: string, after: string, now: string): string | undefined {
  const [old = [], written = [], current = []] = [before, after, now].map((text) => text.split(/(?<=\n)/));
  /** For each line of `after`, where it is now. */
  const places: (number | undefined)[] = [];
  let at = 0;
  for (const { added, removed, value } of diffArrays(written, current)) {
    if (added) at += value.length;
    else for (const _line of value) places.push(removed ? undefined : at++);
  }
  const [result, restored] = [[...current], new Map<number, string>()];
  let line = 0;
  let last: number | undefined = -1;
  // From `after` back to `before`: what is removed here was written by the change, and comes before what it replaced.
  for (const { added, removed, value } of diffArrays(written, old)) {
    if (added) {
      if (last === undefined) return undefined;
      restored.set(last, value.join(""));
      continue;
    }
    for (const _line of value) {
      last = places[line++];
      if (removed && last === undefined) return undefined;
      if (removed && last !== undefined) result[last] = "";
    }
  }
  return (restored.get(-1) ?? "") + result.map((text, index) => text + (restored.get(index) ?? "")).join("");
}
