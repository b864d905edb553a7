import { countOf } from "../common/lists.js";
import { applyEdits, areSame, type Edit, editsBetween, isInsertion, mergeEdits, movesApart } from "./edits.js";
import { isFlag, type Lines } from "./syntax.js";

/** Joins two changes to a list. `settle` may make one item of an item that both sides changed. */
export function joinSequences(
  base: Lines,
  ours: Lines,
  theirs: Lines,
  settle: (base: string, ours: string, theirs: string) => string | undefined = () => undefined,
): string[] | undefined {
  const editsOf = (side: Lines): Edit[] => editsBetween(base, side).flatMap(itemByItem);
  const joined = mergeEdits(editsOf(ours), editsOf(theirs), ({ start, end, lines }, { lines: others }) => {
    if (start === end) return [...lines, ...others].some(isFlag) ? [...lines, ...others] : interleave(lines, others);
    const isOne = end - start === 1 && lines.length === 1 && others.length === 1;
    const item = isOne ? settle(base[start] ?? "", lines.join(), others.join()) : undefined;
    return item === undefined ? undefined : [item];
  });
  if (!joined) return undefined;
  const [before, a, b] = [countOf(base), countOf(ours), countOf(theirs)];
  // What both add at two points stands at the first.
  const seen = new Set<string>();
  const mayRepeat = [...ours, ...theirs].some(isFlag);
  const result = applyEdits(base, joined).filter((item) => {
    const isRepeat = !mayRepeat && seen.has(item) && !before(item) && a(item) === 1 && b(item) === 1;
    seen.add(item);
    return !isRepeat;
  });
  return movesApart(result, base, ours, theirs) ? undefined : result;
}

function itemByItem(edit: Edit): Edit[] {
  if (isInsertion(edit) || (edit.lines.length > 0 && edit.lines.length !== edit.end - edit.start)) return [edit];
  return Array.from({ length: edit.end - edit.start }, (_, at) => ({
    start: edit.start + at,
    end: edit.start + at + 1,
    lines: edit.lines.slice(at, at + 1),
  }));
}

/** Both lists in their order, with what they share once. */
function interleave(ours: Lines, theirs: Lines): Lines {
  const insertions = editsBetween(ours, theirs).map((edit) => ({ ...edit, start: edit.end }));
  return applyEdits(ours, insertions);
}

/** Tools keep keys and imported names in one of these. */
const ORDERS = [new Intl.Collator("en").compare, (a: string, b: string) => (a < b ? -1 : Number(a > b))];
export const orderKeptBy = (...lists: Lines[]): (typeof ORDERS)[number] | undefined =>
  ORDERS.find((order) => lists.every((list) => areSame(list, list.toSorted(order))));
