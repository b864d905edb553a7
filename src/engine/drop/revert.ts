import { diffArrays } from "diff";
import { fail, ok, type Result } from "../../common/result.js";
import type { Commit } from "../../git/commits.js";
import { editTree } from "../../git/edit-tree.js";
import type { Git } from "../../git/git.js";
import { type Conflict, mergeOnto } from "../../git/merge.js";
import { readObject, writeObject } from "../../git/objects.js";
import { standInCommit } from "../../git/replay.js";
import type { TreeEdit } from "../../git/trees.js";

/**
 * The tree of `top` without what `commit` changed; or the paths in which that conflicts. With `besideOthers`, its lines
 * are also taken out from among later ones that merely touch them, as in a list that many workstreams add to.
 */
export async function revert(
  git: Git,
  top: string,
  commit: Commit,
  besideOthers: boolean,
): Promise<Result<string, string[]>> {
  const undone = await standInCommit(git, `${commit.id}^`, [commit.id]);
  const { tree, conflict } = await mergeOnto(git, top, commit.id, undone);
  if (!conflict) return ok(tree);
  const edits = await Promise.all(
    conflict.paths.map((path) => (besideOthers ? settle(git, path, conflict) : undefined)),
  );
  const open = conflict.paths.filter((_, index) => !edits[index]);
  return open.length > 0
    ? fail(open)
    : ok(
        await editTree(
          { git },
          tree,
          edits.filter((edit) => edit !== undefined),
        ),
      );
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
