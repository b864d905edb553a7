import { arrange } from "./arrange.js";
import { blocksOf, isFilled } from "./blocks.js";
import { changesBetween } from "./changes.js";
import { areEntangled, definesTwice, movesApart, usesRemovedName } from "./doubts.js";
import { applyEdits, areSame, type Edit, isInsertion } from "./edits.js";
import { joinInlineLists } from "./inline-lists.js";
import { joinInsertions } from "./insertions.js";
import { withOpenLists } from "./list-ends.js";
import { declaredBy, definedName } from "./names.js";
import { relaidBase } from "./relaid-base.js";
import { indentOf, isImport, type Syntax } from "./syntax.js";

type Lines = readonly string[];

/** One file as it was, as the target has it, and as the workstream has it. */
export interface Versions {
  readonly base: string;
  readonly ours: string;
  readonly theirs: string;
}

/** A longer line is minified or generated. */
const MOST_LINE_CHARS = 20_000;

/** Enough to tell what kind of list a line is added to. */
const NEARBY_LINES = 100;

export const linesIn = (text: string): string[] => text.match(/[^\n]*\n/g) ?? [];

/** Joins changes that meet only by their place. Gives nothing where they contradict each other, or may. */
export function joinText({ base, ours, theirs }: Versions, syntax: Syntax): string | undefined {
  // Whoever adds to a last line that has no line end also changes that line. With one, it is an insertion like any.
  const newline = /\r?\n/.exec(ours + theirs)?.[0] ?? "\n";
  const isOpen = (text: string): boolean => text !== "" && !text.endsWith("\n");
  const mark = [base, ours, theirs].every((text) => text.startsWith("\ufeff")) ? "\ufeff" : "";
  const split = (text: string): string[] => linesIn((isOpen(text) ? text + newline : text).slice(mark.length));
  const [before, a, b] = [split(base), split(ours), split(theirs)];
  if ([before, a, b].flat().some(({ length }) => length > MOST_LINE_CHARS)) return undefined;
  if (syntax === "code" && usesRemovedName(before, a, b)) return undefined;
  const join = (was: Lines, left: Lines, right: Lines): Lines | undefined =>
    joinLines(was, left, right, syntax) ?? joinLines(relaidBase(was, left, right), left, right, syntax);
  const joined = syntax === "prose" ? join(before, a, b) : withOpenLists(before, a, b, join);
  if (!joined || definesTwice(joined, before, a, b, syntax) || movesApart(joined, before, a, b)) return undefined;
  const endsOpen = isOpen(ours) === isOpen(base) ? isOpen(theirs) : isOpen(ours);
  return mark + (endsOpen ? joined.join("").replace(/\r?\n$/, "") : joined.join(""));
}

function joinLines(base: Lines, ours: Lines, theirs: Lines, syntax: Syntax): string[] | undefined {
  const [a, b] = arrange(changesBetween(base, ours, syntax), changesBetween(base, theirs, syntax));
  const all = [...a, ...b].map((edit, index) => ({ edit, isOurs: index < a.length }));
  all.sort(({ edit: one }, { edit: other }) => one.start - other.start || one.end - other.end);

  const joined: { edit: Edit; isOurs?: boolean }[] = [];
  for (const next of all) {
    const last = joined.at(-1);
    const { start, end } = next.edit;
    if (last?.edit.start === start && last.edit.end === end) {
      const lines = joinAtOnePlace(base, joined.at(-2)?.edit, last.edit, next.edit, syntax);
      if (!lines) return undefined;
      joined.splice(-1, 1, { edit: { start, end, lines } });
    } else if (last && last.edit.end > start) return undefined;
    else joined.push(next);
  }
  const clashes = joined.some(({ edit, isOurs }, index) => {
    const above = joined[index - 1];
    const areOpposed = isOurs !== undefined && above?.isOurs === !isOurs;
    return areOpposed && above.edit.end === edit.start && areEntangled(base, above.edit, edit, syntax);
  });
  return clashes ? undefined : applyEdits(base, withoutRepeats(base, joined, syntax));
}

function joinAtOnePlace(
  base: Lines,
  previous: Edit | undefined,
  ours: Edit,
  theirs: Edit,
  syntax: Syntax,
): Lines | undefined {
  if (areSame(ours.lines, theirs.lines)) return ours.lines;
  if (isInsertion(ours)) {
    const above = [...(previous?.lines ?? []), ...base.slice(previous?.end, ours.start)];
    const top = previous ? base.slice(Math.max(0, previous.start - NEARBY_LINES), previous.start) : [];
    const around = { above: [...top, ...above], below: base.slice(ours.start, ours.start + NEARBY_LINES) };
    return joinInsertions(ours.lines, theirs.lines, syntax, around);
  }
  return joinInlineLists(base.slice(ours.start, ours.end), ours.lines, theirs.lines, syntax);
}

/** An import or a definition that both sides add alike, at two points of one scope, stands at the first. */
function withoutRepeats(base: Lines, joined: readonly { edit: Edit; isOurs?: boolean }[], syntax: Syntax): Edit[] {
  const addedBy = new Map<string, boolean | undefined>();
  return joined.map(({ edit, isOurs }) => {
    if (!isInsertion(edit) || syntax !== "code") return edit;
    const blocks = blocksOf(edit.lines, syntax);
    const kept = blocks.filter(({ head, text }) => {
      const indent = indentOf(head);
      if (head.startsWith("#") || !(isImport(head) || (indent > 0 ? declaredBy : definedName)(head))) return true;
      const isOpener = (line: string): boolean => isFilled(line) && indentOf(line) < indent;
      const key = `${indent && base.slice(0, edit.start).findLastIndex(isOpener)} ${text}`;
      if (!addedBy.has(key)) addedBy.set(key, isOurs);
      return addedBy.get(key) === isOurs;
    });
    const trailing = kept.length > 0 ? edit.lines.slice(blocks.flatMap(({ lines }) => lines).length) : [];
    return kept.length === blocks.length
      ? edit
      : { ...edit, lines: [...kept.flatMap(({ lines }) => lines), ...trailing] };
  });
}
