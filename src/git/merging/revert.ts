import { diffArrays } from "diff";
import { standInCommit } from "../content/objects.js";
import type { Git } from "../git.js";
import type { Commit } from "../history/commits.js";
import { type Merge, mergeOnto } from "./merge.js";

/** `top` without what `commit` changed. */
export const revert = async (git: Git, top: string, commit: Commit): Promise<Merge> =>
  mergeOnto(git, top, commit.id, await standInCommit(git, `${commit.id}^`, [commit.id]));

/** Settles a revert's conflict where later lines merely touch its own, as in a list that many workstreams add to. */
export function undoBeside(
  _path: string,
  after: Buffer,
  now: Buffer,
  before: Buffer,
  cut?: RegExp,
): Buffer | undefined {
  if (now.includes(0)) return undefined;
  const text = undoLines(before.toString("latin1"), after.toString("latin1"), now.toString("latin1"), cut);
  return text === undefined ? undefined : Buffer.from(text, "latin1");
}

/**
 * `now` without the change from `before` to `after`. Nothing if a line that the change wrote has been changed since.
 * `cut` says where one line ends.
 */
export function undoLines(before: string, after: string, now: string, cut = /(?<=\n)/): string | undefined {
  const [old = [], written = [], current = []] = [before, after, now].map((text) => text.split(cut));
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
