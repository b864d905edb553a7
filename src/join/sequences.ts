import { applyEdits, areSame, type Edit, editsBetween, isInsertion } from "./edits.js";

type Items = readonly string[];

/** Joins two changes to a list. `settle` may make one item of an item that both sides changed. */
export function joinSequences(
  base: Items,
  ours: Items,
  theirs: Items,
  settle: (base: string, ours: string, theirs: string) => string | undefined = () => undefined,
): string[] | undefined {
  const edits = [ours, theirs].flatMap((side) => editsBetween(base, side).flatMap(itemByItem));
  const joined: Edit[] = [];
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    const last = joined.at(-1);
    if (last?.start === edit.start && last.end === edit.end) {
      const lines = joinPlace(base.slice(edit.start, edit.end), last.lines, edit.lines, settle);
      if (!lines) return undefined;
      joined.splice(-1, 1, { ...edit, lines });
    } else if (last && last.end > edit.start) return undefined;
    else joined.push(edit);
  }
  // What both add at two points stands at the first.
  const seen = new Set(base);
  const isShared = (item: string): boolean =>
    [ours, theirs].every((side) => side.filter((own) => own === item).length === 1);
  const isRepeat = (item: string): boolean =>
    !base.includes(item) && isShared(item) && seen.size === seen.add(item).size;
  const result = applyEdits(base, joined).filter((item) => !isRepeat(item));
  const count = (items: Items, item: string): number => items.filter((own) => own === item).length;
  // An item that one side moved, and the other moved elsewhere or removed.
  const isMiscounted = (item: string): boolean =>
    count(base, item) === 1 && count(result, item) > count(ours, item) * count(theirs, item);
  return joined.some(({ lines }) => lines.some(isMiscounted)) ? undefined : result;
}

function itemByItem(edit: Edit): Edit[] {
  if (isInsertion(edit) || (edit.lines.length > 0 && edit.lines.length !== edit.end - edit.start)) return [edit];
  return Array.from({ length: edit.end - edit.start }, (_, at) => ({
    start: edit.start + at,
    end: edit.start + at + 1,
    lines: edit.lines.slice(at, at + 1),
  }));
}

function joinPlace(
  base: Items,
  ours: Items,
  theirs: Items,
  settle: (base: string, ours: string, theirs: string) => string | undefined,
): Items | undefined {
  if (areSame(ours, theirs)) return ours;
  if (base.length === 0) return interleave(ours, theirs);
  if ([base, ours, theirs].some(({ length }) => length !== 1)) return undefined;
  const item = settle(base.join(""), ours.join(""), theirs.join(""));
  return item === undefined ? undefined : [item];
}

/** Both lists in their order, with what they share once. */
const interleave = (ours: Items, theirs: Items): Items =>
  applyEdits(
    ours,
    editsBetween(ours, theirs).map(({ end, lines }) => ({ start: end, end, lines })),
  );
