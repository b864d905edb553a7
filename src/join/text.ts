import { blocksOf } from "./blocks.js";
import { changesBetween, groupChanges } from "./changes.js";
import { applyEdits, type Edit, isInsertion, largerOf, mergeEdits, movesApart } from "./edits.js";
import { joinInsertions } from "./insertions.js";
import { relaidBase, withOpenLists } from "./list-ends.js";
import { joinNameLists } from "./name-lists.js";
import { namesOf } from "./names.js";
import { scopesIn } from "./outline.js";
import { areSafeTogether } from "./safe-joins.js";
import type { Lines, Syntax } from "./syntax.js";

/** Enough to tell what kind of list a line is added to. */
const NEARBY_LINES = 100;
const CONTEXT_LINES = 2;

/** Joins changes that meet only by their place, with a hunk for each place that no rule proves safe. */
export function joinText(base: Lines, ours: Lines, theirs: Lines, syntax: Syntax): [Lines, Lines] | undefined {
  let hunks: Lines = [];
  function join(was: Lines, a: Lines, b: Lines): Lines | undefined {
    const joined = joinLines(was, a, b, syntax) ?? joinLines(relaidBase(was, a, b), a, b, syntax);
    hunks = joined?.[1] ?? [];
    return joined?.[0];
  }
  const lines = syntax === "prose" ? join(base, ours, theirs) : withOpenLists(base, ours, theirs, join);
  return lines && !movesApart(lines, base, ours, theirs) ? [lines, hunks] : undefined;
}

function joinLines(base: Lines, ours: Lines, theirs: Lines, syntax: Syntax): [Lines, Lines] | undefined {
  const scopeAt = scopesIn(base, syntax);
  const addedBy = new Map<string, number>();

  function joinAtOnePlace({ start, end, lines }: Edit, other: Edit, previous?: Edit): Lines | undefined {
    if (start < end)
      return largerOf(lines, other.lines) ?? joinNameLists(base.slice(start, end), lines, other.lines, syntax);
    const above = base.slice(Math.max(0, start - NEARBY_LINES), previous?.start ?? start).concat(previous?.lines ?? []);
    return joinInsertions(lines, other.lines, syntax, { above, below: base.slice(start, start + NEARBY_LINES) });
  }

  /** An import or a definition that both sides add alike, at two points of one scope, stands at the first. */
  function withoutRepeats(edit: Edit, side: number): Edit {
    const blocks = isInsertion(edit) && syntax === "code" ? blocksOf(edit.lines, syntax) : [];
    const kept = blocks.filter(({ head, text }) => {
      const parent = scopeAt(edit.start, head);
      const key = `${parent.at} ${text}`;
      if (!addedBy.has(key)) addedBy.set(key, side);
      return addedBy.get(key) === side || head.startsWith("#") || namesOf(head, syntax, parent.line).length === 0;
    });
    const trailing = kept.length > 0 ? edit.lines.slice(blocks.flatMap(({ lines }) => lines).length) : [];
    return kept.length < blocks.length ? { ...edit, lines: kept.flatMap((it) => it.lines).concat(trailing) } : edit;
  }

  const [edits, hunks]: [Edit[], string[]] = [[], []];
  for (const [a, b] of groupChanges(changesBetween(base, ours, syntax), changesBetween(base, theirs, syntax))) {
    const met = mergeEdits(a, b, joinAtOnePlace);
    if (!met) return undefined;
    const isMeeting = a.length > 0 && b.length > 0 && hunkOf(base, a) !== hunkOf(base, b);
    if (isMeeting && !areSafeTogether(base, [a, b], syntax, scopeAt)) hunks.push(hunkOf(base, met));
    for (const edit of met) edits.push(withoutRepeats(edit, Math.sign(a.length) - Math.sign(b.length)));
  }
  return [applyEdits(base, edits), hunks];
}

/** A line that starts with NUL is a mark of `withOpenLists`. */
export const marked = (mark: string, lines: Lines): string =>
  lines.map((line) => (line.startsWith("\0") ? "" : mark + line.replace(/\n(?!$)/g, `\n${mark}`))).join("");

function hunkOf(base: Lines, edits: readonly Edit[]): string {
  const [start, end] = [edits[0]?.start ?? 0, edits.at(-1)?.end ?? 0];
  const changes = edits.map((edit) => marked("-", base.slice(edit.start, edit.end)) + marked("+", edit.lines));
  const [top, bottom] = [base.slice(Math.max(0, start - CONTEXT_LINES), start), base.slice(end, end + CONTEXT_LINES)];
  return marked(" ", top) + changes.join("") + marked(" ", bottom);
}
