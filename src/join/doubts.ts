import { blocksOf, canFollow, depthOf, isFilled } from "./blocks.js";
import { countOf, type Edit, isInsertion } from "./edits.js";
import { declaredBy, definedName, identityOf, importedNames } from "./names.js";
import { headingLevel, indentOf, isImport, type Syntax, unquoted } from "./syntax.js";

// Reasons to leave changes to an agent although no line was changed by both.

type Lines = readonly string[];

/** Whether `lower`, which starts where the other side's `upper` ends, depends on what that changed, or the reverse. */
export function areEntangled(base: Lines, upper: Edit, lower: Edit, syntax: Syntax): boolean {
  const [aboveBefore, belowBefore] = [base.slice(upper.start, upper.end), base.slice(lower.start, lower.end)];
  const keysOf = (lines: Lines): string[] =>
    blocksOf(lines, syntax).flatMap(({ head, text }) => (/\w/.test(head) ? (identityOf(head, syntax) ?? text) : []));
  const keys = new Set(keysOf(upper.lines));
  if (keysOf(lower.lines).some((key) => keys.has(key))) return true;

  if (isInsertion(lower)) {
    // It goes on with a function or a section that the other side has removed, left or indented anew.
    if (!lower.lines.some(isFilled)) return false;
    if (upper.lines.length === 0) return !canFollow(aboveBefore, lower.lines, syntax);
    return canFollow(aboveBefore, lower.lines, syntax)
      ? !canFollow(upper.lines, lower.lines, syntax) || isShifted(aboveBefore, upper.lines)
      : isShifted(aboveBefore, upper.lines);
  }
  if (isInsertion(upper)) {
    // It is a comment or a decorator for a line that is gone, or now has something else above it.
    const isPreamble = blocksOf(upper.lines, syntax).at(-1)?.head === "";
    const count = (lines: Lines): number => blocksOf(lines, syntax).length;
    return isPreamble && (lower.lines.length === 0 || count(lower.lines) > count(belowBefore));
  }
  // One side removed the opening of what the other changed.
  return upper.lines.length === 0 && lower.lines.length > 0 && !canFollow(aboveBefore, belowBefore, syntax);
}

function isShifted(before: Lines, after: Lines): boolean {
  const [was, is] = [before.findLast(isFilled) ?? "", after.findLast(isFilled) ?? ""];
  return was.trim() === is.trim() && indentOf(was) !== indentOf(is);
}

/** Whether one side makes new use of a name that the other has renamed or removed. */
export function usesRemovedName(base: Lines, ours: Lines, theirs: Lines): boolean {
  const wordsOf = (lines: Lines): Map<string, number> => countOf(lines.join("").match(/[\w$]+/g) ?? []);
  const [before, a, b] = [wordsOf(base), wordsOf(ours), wordsOf(theirs)];
  const definedIn = (lines: Lines): Map<string, number> => countOf(lines.flatMap((line) => definedName(line) ?? []));
  const [defined, inOurs, inTheirs] = [definedIn(base), definedIn(ours), definedIn(theirs)];
  return [...defined].some(([name, times]) => {
    const counts = [a.get(name) ?? 0, b.get(name) ?? 0];
    // A side that defines it once more has a variable of its own.
    const isOwn = [inOurs, inTheirs].some((side) => (side.get(name) ?? 0) > times);
    return !isOwn && Math.min(...counts) === 0 && Math.max(...counts) > (before.get(name) ?? 0);
  });
}

/** Whether the join repeats a name, an import or a heading within one scope, where neither side did. */
export function definesTwice(joined: Lines, base: Lines, ours: Lines, theirs: Lines, syntax: Syntax): boolean {
  const repeats = [base, ours, theirs].map((lines) => repeatsIn(lines, syntax));
  return [...repeatsIn(joined, syntax)].some(([name, count]) => {
    const [before = 0, a = 0, b = 0] = repeats.map((counts) => counts.get(name) ?? 0);
    return count > Math.max(a, b, a + b - before);
  });
}

function repeatsIn(lines: Lines, syntax: Syntax): Map<string, number> {
  const namesOf = (line: string): string | string[] | undefined => {
    if (syntax === "prose") return headingLevel(line, syntax) > 0 ? line : undefined;
    if (syntax !== "code") return syntax === "list" ? identityOf(line, syntax) : undefined;
    if (isImport(line) && !/[({]\s*$/.test(line)) return [line, ...importedNames(line)];
    return indentOf(line) > 0 ? declaredBy(line) : definedName(line);
  };
  const scopes: { depth: number; names: Set<string> }[] = [];
  const repeats: string[] = [];
  for (const line of unquoted(lines, syntax).filter(isFilled)) {
    const depth = depthOf(line, syntax);
    while ((scopes.at(-1)?.depth ?? 0) > depth) scopes.pop();
    if (scopes.at(-1)?.depth !== depth) scopes.push({ depth, names: new Set() });
    for (const name of [namesOf(line) ?? []].flat()) {
      if (scopes.at(-1)?.names.has(name)) repeats.push(name);
      scopes.at(-1)?.names.add(name);
    }
  }
  return countOf(repeats);
}

/** Whether one side moved a line that the other removed, or moved elsewhere. */
export function movesApart(joined: Lines, base: Lines, ours: Lines, theirs: Lines): boolean {
  const [before, a, b] = [countOf(base), countOf(ours), countOf(theirs)];
  return [...countOf(joined)].some(([line, count]) => {
    const [inOurs, inTheirs] = [a.get(line) ?? 0, b.get(line) ?? 0];
    return before.get(line) === 1 && inOurs <= 1 && inTheirs <= 1 && count > inOurs * inTheirs && /\w/.test(line);
  });
}
