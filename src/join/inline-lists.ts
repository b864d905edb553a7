import { areSame } from "./edits.js";
import { joinSequences } from "./sequences.js";
import type { Syntax } from "./syntax.js";

type Lines = readonly string[];

/** `key = [a, b]` or `key: { a: 1 }`: what opens it, the entries, and what closes it. */
const INLINE_LIST = /^([^[{]*[[{] *)(.*?)( *[\]}][^\]}]*)$/s;

/** The same for the names that a line of code imports or exports. Other brackets in code may hold anything. */
const NAME_LIST =
  /^(\s*(?:(?:import [^{]*|export (?:type )?|module\.exports = |(?:pub )?use \S*)\{ *|from \S+ import \(?|__all__ = \[))([\w$"', ]*?)( *[}\])][^{}]*|\r?\n)$/s;

/** YAML and TOML are parsed afterwards, which shows whether the line was what it looked like. */
const LISTS: Partial<Record<Syntax, RegExp>> = { yaml: INLINE_LIST, sections: INLINE_LIST, code: NAME_LIST };

/** Joins a line on which both sides changed a list. */
export function joinInlineLists(base: Lines, ours: Lines, theirs: Lines, syntax: Syntax): Lines | undefined {
  const [before, a, b] = [base, ours, theirs].map((lines) => {
    const [, open, entries, close] = (lines.length === 1 && LISTS[syntax]?.exec(lines.join(""))) || [];
    if (open === undefined || entries === undefined || close === undefined) return undefined;
    return {
      open,
      close,
      entries: entries.match(/(?:"(?:\\.|[^"\\])*"|'[^']*'|[^,\s])(?:"(?:\\.|[^"\\])*"|'[^']*'|[^,"'])*/g) ?? [],
    };
  });
  if (!before || !a || !b || a.open !== b.open || a.close !== b.close) return undefined;
  const entries = joinSequences(before.entries, a.entries, b.entries);
  // Linters keep imported names in order, in one of these.
  const orders = syntax === "code" ? [new Intl.Collator("en").compare, (x: string, y: string) => (x < y ? -1 : 1)] : [];
  const order = orders.find((by) => [a, b].every((side) => areSame(side.entries, side.entries.toSorted(by))));
  if (order) entries?.sort(order);
  const comma = /,(?! )/.test([...ours, ...theirs].join("")) && !/, /.test(ours.join("")) ? "," : ", ";
  return entries && [a.open + entries.join(comma) + a.close];
}
