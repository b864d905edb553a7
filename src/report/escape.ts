import { oneLine } from "../common/text.js";

// Titles, file names and agent output are text, wherever they are shown. Each place has its own way to make it so.

/** Breaks a pattern without showing. */
const GAP = "\u200b";

/** For a log that a CI runner may read: `::` at the start of a line, and `##[` anywhere, are commands. */
export const inert = (text: string): string =>
  text.replace(/^([\s\x85]*:)(?=:)/gm, `$1${GAP}`).replace(/##(?=(vso)?\[)/g, `#${GAP}#${GAP}`);

/** GitHub finds mentions and references after rendering, so a backslash does not stop them. */
export const unlinked = (text: string): string =>
  text.replace(/@(?=[\w-])|#(?=\d)|\bGH(?=-\d)|:(?=\/\/)|\bwww(?=\.)/gi, `$&${GAP}`);

/** For one line of markdown, also in a table's cell. */
export const plain = (text: string): string =>
  unlinked(oneLine(text))
    .replace(/[\\`*_[\]|~$#!]/g, "\\$&")
    .replace(/[&<>]/g, (character) => `&${{ "&": "amp", "<": "lt", ">": "gt" }[character]};`)
    .replace(/^([-+=])|^(\d+)([.)])/, "$2\\$1$3");

/** A closing keyword, a trailer or `[skip ci]` works even in code, once a description has become a commit's message. */
const unclosing = (text: string): string =>
  text
    .replace(/\b(clos|fi|resolv)(?=(e[sd]?|x(e[sd])?)\b:?\s+(\S*#\d|GH-\d|https?:))/gi, `$1${GAP}`)
    .replace(/\[(?=(skip|no)\W|\w+\Wskip\])/gi, `[${GAP}`)
    .replace(/(-by|skip-checks|Arial-\w+)(?=:)/gi, `$1${GAP}`)
    .replace(/<(?=!--)/g, `<${GAP}`);

const longerThanAnyIn = (text: string, least: number): string =>
  "`".repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));

/** An id, a path or a branch, also in a table's cell. Where a code span would not be safe, it is plain text. */
export const code = (text: string): string =>
  /^[^`|\\<>@#\s][^`|\\<>@#\p{Cc}\u2028\u2029]*$/u.test(text) ? `\`${unclosing(text)}\`` : plain(text);

export function fenced(text: string, language = "text"): string {
  const fence = longerThanAnyIn(text, 3);
  return `${fence}${language}\n${unclosing(text)}\n${fence}`;
}

/** For a label in a Mermaid chart, whose grammars give a meaning to nearly all punctuation. */
export const chartLabel = (text: string): string =>
  [...oneLine(text.replace(/[^\p{L}\p{N}\p{M}._-]+/gu, " "))].slice(0, 40).join("") || "_";
