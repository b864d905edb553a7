import { joinSequences } from "./sequences.js";

type Lines = readonly string[];

/** `key = [a, b]` or `key: { a: 1 }`: what opens it, the entries, and what closes it. */
const INLINE_LIST = /^([^[{]*[[{] *)(.*?)( *[\]}][^\]}]*)$/s;

/** Joins a line of YAML or TOML on which both sides changed a list or a table. */
export function joinInlineLists(base: Lines, ours: Lines, theirs: Lines): Lines | undefined {
  const [before, a, b] = [base, ours, theirs].map((lines) => {
    const [, open, entries, close] = (lines.length === 1 && INLINE_LIST.exec(lines.join(""))) || [];
    if (open === undefined || entries === undefined || close === undefined) return undefined;
    return {
      open,
      close,
      entries: entries.match(/(?:"(?:\\.|[^"\\])*"|'[^']*'|[^,\s])(?:"(?:\\.|[^"\\])*"|'[^']*'|[^,"'])*/g) ?? [],
    };
  });
  if (!before || !a || !b || a.open !== b.open || a.close !== b.close) return undefined;
  const entries = joinSequences(before.entries, a.entries, b.entries);
  const comma = /,(?! )/.test([...ours, ...theirs].join("")) && !/, /.test(ours.join("")) ? "," : ", ";
  return entries && [a.open + entries.join(comma) + a.close];
}
