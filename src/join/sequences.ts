import { applyEdits, areSame, countOf, type Edit, editsBetween, isInsertion } from "./edits.js";
import { isFlag } from "./syntax.js";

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
  const [before, a, b] = [countOf(base), countOf(ours), countOf(theirs)];
  // What both add at two points stands at the first.
  const seen = new Set<string>();
  const mayRepeat = [...ours, ...theirs].some(isFlag);
  const result = applyEdits(base, joined).filter((item) => {
    const isRepeat = !mayRepeat && seen.has(item) && !before.has(item) && a.get(item) === 1 && b.get(item) === 1;
    seen.add(item);
    return !isRepeat;
  });
  // One side moved an item that the other moved elsewhere, or removed.
  const isMovedApart = [...countOf(result)].some(
    ([item, count]) => before.get(item) === 1 && count > (a.get(item) ?? 0) * (b.get(item) ?? 0),
  );
  return isMovedApart ? undefined : result;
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
  if (base.length === 0) return [...ours, ...theirs].some(isFlag) ? [...ours, ...theirs] : interleave(ours, theirs);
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
