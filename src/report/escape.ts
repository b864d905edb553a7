import { GAP, oneLine, printable, unicodeEscape } from "../common/text.js";

// Titles, file names and agent output are text, wherever they are shown. Each place has its own way to make it so,
// which is applied where the text is written and not where it comes from. A commit's is in `git/history/inert-message.ts`.

/** For a terminal, a log or an annotation. A CI runner may read it: `::` at the start of a line, and `##[` anywhere, are commands. */
export const inert = (text: string): string =>
  printable(text)
    .replace(/:(?=:)(?<=^[^\S\n\u2028\u2029]*:)/gm, `:${GAP}`)
    .replace(/##(?=(vso)?\[)/g, `#${GAP}#${GAP}`);

/** The same for JSON, which a program reads back unchanged. */
export const inertJson = (value: unknown): string =>
  JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\u202a-\u202e\u2066-\u2069]|#(?=#(vso)?\[)/g, unicodeEscape);

/** GitHub finds mentions and references after rendering, so a backslash does not stop them. */
export const unlinked = (text: string): string =>
  printable(text).replace(/@(?=[\w-])|#(?=\d)|\bGH(?=-\d)|:(?=\/\/)|\bwww(?=\.)/gi, `$&${GAP}`);

/** For one line of markdown, also in a table's cell. */
export const plain = (text: string): string =>
  unlinked(oneLine(printable(text)))
    .replace(/[\\`*_[\]|~$#!]/g, "\\$&")
    .replace(/[&<>]/g, (character) => `&${{ "&": "amp", "<": "lt", ">": "gt" }[character]};`)
    .replace(/^([-+=])|^(\d+)([.)])/, "$2\\$1$3");

/** A closing keyword, a mention, a trailer or `[skip ci]` works even in code, once a description has become a commit's message. */
const unclosing = (text: string): string =>
  text
    .replace(/(?<!\w)@(?=\w[\w-]{0,38}(?![\w(-]|\.\w))/g, `@${GAP}`)
    .replace(/\b(clos|fi|resolv)(?=(e[sd]?|x(e[sd])?)\b:?\s+(\S{0,200}#\d|GH-\d|https?:))/gi, `$1${GAP}`)
    .replace(/\[(?=(skip|no)\W|\w+\Wskip\])/gi, `[${GAP}`)
    .replace(/(-by|skip-checks|Arial-\w+)(?=:)/gi, `$1${GAP}`)
    .replace(/<(?=!--)/g, `<${GAP}`);

const longerThanAnyIn = (text: string, least: number): string =>
  "`".repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));

/** An id, a path or a branch, also in a table's cell. Where a code span would not be safe, it is plain text. */
export const code = (text: string): string =>
  /^[^`|\\<>@#\s][^`|\\<>@#\u2028\u2029]*$/u.test(text) && oneLine(printable(text)) === text
    ? `\`${unclosing(text)}\``
    : plain(text);

/** A block for a prompt: an agent may copy from it, so nothing in it is changed. */
export function verbatim(text: string, language = "text"): string {
  const fence = longerThanAnyIn(text, 3);
  return `${fence}${language}\n${text}\n${fence}`;
}

/** A block for people. */
export const fenced = (text: string, language?: string): string => verbatim(unclosing(printable(text)), language);

/** For a label in a Mermaid chart, whose grammars give a meaning to nearly all punctuation. */
export const chartLabel = (text: string): string =>
  [...oneLine(text.replace(/[^\p{L}\p{N}\p{M}._-]+/gu, " "))].slice(0, 40).join("") || "_";
