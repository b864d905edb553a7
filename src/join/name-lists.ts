import { joinSequences, orderKeptBy } from "./sequences.js";
import type { Lines, Syntax } from "./syntax.js";

/** `key = [a, b]` or `key: { a: 1 }`: what opens it, the entries, and what closes it. */
const INLINE_LIST = /^([^[{]*[[{])(.*)([\]}][^\]}]*)$/s;
/** The same for the names that code imports or exports. Other brackets in code may hold anything. */
const NAME_LIST =
  /^([ \t]*(?:(?:import [^{]*|export (?:type )?|module\.exports = |(?:pub )?use [^\s{]*)\{|from \S+ import (?:\(|(?=[^\n]*\n$))|__all__ = \[))([\w$"',\s]*?)([}\])][^{}\n]*\n|\r?\n)$/;
/** YAML and TOML are parsed afterwards, which shows whether the line was what it looked like. */
const LISTS: Partial<Record<Syntax, RegExp>> = { yaml: INLINE_LIST, sections: INLINE_LIST, code: NAME_LIST };
const WRAPPED =
  /^[ \t]*(?:(?:import [^{}\n;]*|export (?:type )?)\{[^{}]*\}|(?:pub )?use [^\s{]*\{[^;{}]*\}|(?:from \S+ import |@[\w.]+)\([^()]*\))[^\n]*\n/;

export const isNameList = (line: string): boolean => NAME_LIST.test(line);

/** The lines of `text`. An import or a decorator is one however it is wrapped, so it is never joined in pieces. */
export function linesIn(text: string, syntax?: Syntax): string[] {
  const lines: string[] = [];
  for (let at = 0, end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", at)) {
    const line = (syntax === "code" && WRAPPED.exec(text.slice(at))?.[0]) || text.slice(at, end + 1);
    lines.push(line);
    at += line.length;
  }
  return lines;
}

/** Joins a line on which both sides changed a list. It is laid out as the side that wrapped it has it. */
export function joinNameLists(base: Lines, ours: Lines, theirs: Lines, syntax: Syntax): Lines | undefined {
  const [before, a, b] = [base, ours, theirs].map((lines) => {
    const [, open, inner, close] = (lines.length === 1 && LISTS[syntax]?.exec(lines.join(""))) || [];
    if (open === undefined || inner === undefined || close === undefined) return undefined;
    const pieces = inner.match(/(?:"(?:\\.|[^"\\])*"?|'[^']*'?|[^,"'])+/g)?.filter((piece) => piece.trim()) ?? [];
    const gaps = pieces.map((piece) => piece.slice(0, piece.length - piece.trimStart().length));
    const end = inner.slice(inner.trimEnd().replace(/,$/, "").length);
    return { open, close, gaps, end, isWrapped: inner.includes("\n"), entries: pieces.map((piece) => piece.trim()) };
  });
  // Python needs brackets only to wrap.
  const frames = [a, b].map((side) => `${side?.open.replace(/\($/, "")}${side?.close.replace(/^\)/, "")}`);
  if (!before || !a || !b || frames[0] !== frames[1]) return undefined;
  const entries = joinSequences(before.entries, a.entries, b.entries);
  const order = syntax === "code" && orderKeptBy(a.entries, b.entries);
  if (order) entries?.sort(order);
  const { open, close, gaps, end } = b.isWrapped && !a.isWrapped ? b : a;
  const usual = gaps.findLast((gap, at) => at > 0 || gap.includes("\n")) ?? " ";
  return entries && [open + entries.map((entry, at) => (gaps[at] ?? usual) + entry).join(",") + end + close];
}
