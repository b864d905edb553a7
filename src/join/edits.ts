import { diffArrays } from "diff";
import { countOf } from "../common/lists.js";
import type { Lines } from "./syntax.js";

/** Replaces the base's items from `start` up to `end`. An insertion has `start === end`. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly lines: Lines;
}

/** The search is quadratic in this. A stretch that differs more counts as replaced whole. */
const MOST_DIFFERENCES = 2000;

export const isInsertion = ({ start, end }: Edit): boolean => start === end;
export const areSame = (a: Lines, b: Lines): boolean =>
  a.length === b.length && a.every((line, index) => line === b[index]);

/** The one that has all of the other, in order. */
export function largerOf(a: Lines, b: Lines): Lines | undefined {
  const [part, whole] = a.length < b.length ? [a, b] : [b, a];
  const found = whole.reduce((count, line) => count + Number(line === part[count]), 0);
  return found > 0 && found === part.length ? whole : undefined;
}

export function applyEdits(base: Lines, edits: readonly Edit[]): string[] {
  const kept = (index: number): string[] => base.slice(edits[index - 1]?.end ?? 0, edits[index]?.start);
  return [...edits.flatMap(({ lines }, index) => [...kept(index), ...lines]), ...kept(edits.length)];
}

/** Both sides' edits in order, with those of one place made one by `join`. Nothing if others overlap. */
export function mergeEdits(
  ours: readonly Edit[],
  theirs: readonly Edit[],
  join: (ours: Edit, theirs: Edit, previous?: Edit) => Lines | undefined,
): Edit[] | undefined {
  const merged: Edit[] = [];
  for (const edit of [...ours, ...theirs].sort(byPlace)) {
    const last = merged.at(-1);
    if (last && byPlace(last, edit) === 0) {
      const lines = areSame(last.lines, edit.lines) ? last.lines : join(last, edit, merged.at(-2));
      if (!lines) return undefined;
      merged.splice(-1, 1, { ...edit, lines });
    } else if (last && last.end > edit.start) return undefined;
    else merged.push(edit);
  }
  return merged;
}

export const byPlace = (a: Edit, b: Edit): number => a.start - b.start || a.end - b.end;

/** Whether one side moved an item that the other removed, or moved elsewhere. */
export function movesApart(joined: Lines, ...versions: Lines[]): boolean {
  const counts = [joined, ...versions].map(countOf);
  return joined.some((item) => {
    const [count = 0, before, a = 0, b = 0] = counts.map((count) => count(item));
    return before === 1 && a <= 1 && b <= 1 && count > a * b && /\w/.test(item);
  });
}

/** The edits that turn `base` into `side`, in order. */
export function editsBetween(base: Lines, side: Lines): Edit[] {
  const edits: Edit[] = [];
  let [start, from] = [0, 0];
  const stops: Pair[] = [...anchors(base, side), [base.length, side.length]];
  for (const [end, to] of stops) {
    for (const edit of search(base.slice(start, end), side.slice(from, to)))
      edits.push({ ...edit, start: edit.start + start, end: edit.end + start });
    [start, from] = [end + 1, to + 1];
  }
  return edits;
}

type Pair = readonly [inBase: number, inSide: number];

/** Lines that stand once in each, and in the same order. Without them a diff pairs up braces and blank lines. */
function anchors(base: Lines, side: Lines): Pair[] {
  const placesIn = (lines: Lines): Map<string, number> => {
    const places = new Map<string, number>();
    for (const [index, line] of lines.entries()) places.set(line, places.has(line) ? -1 : index);
    return places;
  };
  const inSide = placesIn(side);
  const pairs = [...placesIn(base)].flatMap(([line, at]): Pair[] => {
    const to = inSide.get(line) ?? -1;
    return at >= 0 && to >= 0 && /\w/.test(line) ? [[at, to]] : [];
  });
  const places = pairs.map(([, to]) => to);
  const parts = diffArrays(places, places.toSorted(byValue), { maxEditLength: MOST_DIFFERENCES }) ?? [];
  const inOrder = new Set(parts.flatMap(({ added, removed, value }) => (added || removed ? [] : value)));
  return pairs.filter(([, to]) => inOrder.has(to));
}

const byValue = (a: number, b: number): number => a - b;

function search(base: string[], side: string[]): Edit[] {
  if (areSame(base, side)) return [];
  // One unbroken insertion or removal is looked for first: a diff may scatter it among lines that look alike.
  let [head, tail] = [0, 0];
  const most = Math.min(base.length, side.length);
  while (head < most && base[head] === side[head]) head++;
  while (head + tail < most && base.at(-1 - tail) === side.at(-1 - tail)) tail++;
  const whole = { start: head, end: base.length - tail, lines: side.slice(head, side.length - tail) };
  if (head + tail === most) return [whole];
  const parts = diffArrays(base.slice(whole.start, whole.end), whole.lines, { maxEditLength: MOST_DIFFERENCES });
  if (!parts) return [whole];

  const edits: Edit[] = [];
  let at = head;
  for (const { added, removed, value } of parts) {
    const end = added ? at : at + value.length;
    if (added || removed) {
      const open = edits.at(-1)?.end === at ? edits.pop() : undefined;
      edits.push({ start: open?.start ?? at, end, lines: [...(open?.lines ?? []), ...(added ? value : [])] });
    }
    at = end;
  }
  return edits;
}

/** Every way to write an insertion or a removal between `low` and `high` that gives the same text, top first. */
export function placesOf(base: Lines, edit: Edit, low: number, high: number): Edit[] {
  if (!isInsertion(edit) && edit.lines.length > 0) return [edit];
  const moved = ({ start, end, lines }: Edit): Lines => (start === end ? lines : base.slice(start, end));
  const places = [edit];
  for (let at = edit; at.start > low && places.length < MOST_PLACES && base[at.start - 1] === moved(at).at(-1); ) {
    at = { start: at.start - 1, end: at.end - 1, lines: [...at.lines.slice(-1), ...at.lines.slice(0, -1)] };
    places.unshift(at);
  }
  for (let at = edit; at.end < high && places.length < 2 * MOST_PLACES && base[at.end] === moved(at)[0]; ) {
    at = { start: at.start + 1, end: at.end + 1, lines: [...at.lines.slice(1), ...at.lines.slice(0, 1)] };
    places.push(at);
  }
  return places;
}

const MOST_PLACES = 50;
