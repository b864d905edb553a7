import { fail, type Result } from "../common/result.js";
import { parseYamlMapping } from "../common/yaml.js";

// People type commands, globs and titles into YAML without quotes. YAML refuses some of them, and quietly eats a part
// of others. Such values are put in quotes before it sees them.

const ENTRY = /^( *)([\w-]+) *:(?: +|$|(?=[^\s/:]))(.*)$/s;
const ITEM = /^( *- +)(.*)$/s;
const COMMENT = String.raw`\s*(?:\s#.*)?$`;
const QUOTED = new RegExp(
  String.raw`^(?:"(?:[^"\\]|\\.)*"|'(?:[^']|'')*')${COMMENT}|^"(?:[^"\\]|\\.)*\\?$|^'(?:[^']|'')*$`,
);
const BLOCK = new RegExp(`^[|>][-+\\d]*${COMMENT}`);
/** As copied from a chat, or from the source of a manual. */
const FENCED = /^\s*```\w*\n(.*\n)```\s*$/s;
const CURLY = /^[“„‘](.*)[”“’]$/;
/** `[ -f x ]` is a list to YAML, and `{ a; b; }` a mapping. */
const SHELL_BRACKETS = /^\[\[ |^\[ (?:-\w |! |.* (?:!?==?|-(?:eq|ne|[lg][te])) )|^\{ .*; *\}/;

/** The end of a line that a command must follow: an operator, an option, or what only starts another program. */
const UNFINISHED =
  // Short input: one line of a config or of front matter.
  /(?:[&|;({]|\b(?:then|do|else)| --?[\w-]+|(?:^|[&|;] )(?:(?:cross-)?env )?(?:\w+=\S* )*(?:\w+=\S*|npx|xvfb-run|(?:uv|poetry) run|(?:bundle|pnpm) exec))$/;
/** The start of a line that no command has: an operator, an option, a glob, a folder, a data file or a test. */
const NO_COMMAND =
  // Short input: one line of a config or of front matter.
  /^(?:[&|;)}<>"'$]|--?\w|-- |(?:\S*(?:\*\S*|\/|\.\.\.|\.(?:json|ya?ml|toml|txt|md))|(?:\.\/)?(?:src|tests|spec|lib)(?:\/(?!run|check|all)[\w/-]*)?|\S*(?:test_\w+\.py|[._](?:test|spec)\.\w+))(?: |$))/;

/** Reads a mapping from a config file or front matter, as its writer meant it. `shellKeys` hold commands. */
export function readYamlAsTyped(text: string, shellKeys: readonly string[] = []): Result<Record<string, unknown>> {
  if (text.length > 64 * 1024) return parseYamlMapping(text);
  const lines = withPlainSpaces(FENCED.exec(text)?.[1] ?? text).split("\n");
  const margin = lines.find((line) => ENTRY.test(line))?.search(/\S/) ?? 0;
  let key = "";
  /** Lines that are indented further than this go on with the value above them. */
  let continuesBelow = Number.POSITIVE_INFINITY;
  for (const [index, line] of lines.entries()) {
    const indent = line.search(/\S/);
    if (indent < 0 || indent > continuesBelow) continue;
    const entry = indent === margin ? ENTRY.exec(line) : null;
    const item = ITEM.exec(line);
    if (entry) key = entry[2] ?? "";
    const isCommand = shellKeys.includes(key);
    const isBare = !entry && !item && isCommand && indent > margin;
    const value = (entry?.[3] ?? item?.[2] ?? (isBare ? line : "")).trim();
    const hasValue = value !== "" && !value.startsWith("#");
    continuesBelow = hasValue ? (isBare ? margin : indent) : Number.POSITIVE_INFINITY;
    // What stands below a key may well be a mapping, or another list.
    if (!hasValue || (!entry && /^([\w-]+:|-)( |$)/.test(value))) continue;

    const rest = linesBelow(lines, index, continuesBelow);
    if (isCommand && losesLines(value, rest)) {
      return fail(
        `has several lines for "${key}", which YAML would join into one. Write "${key}: |" above them, with one command a line. If they are one command, put it on one line`,
      );
    }
    const start = entry ? `${entry[1]}${key}: ` : (item?.[1] ?? " ".repeat(indent));
    const isCollection =
      rest.length > 0 && /^[[{]/.test(value) && parseYamlMapping([`key: ${value}`, ...rest].join("\n")).ok;
    const meant = isCollection ? undefined : asMeant(key, isCommand, value, text);
    const isFolded = rest.length > 0 && meant !== undefined;
    lines[index] = start + (isFolded ? `>-\n${" ".repeat(rest[0]?.search(/\S/) ?? 0)}${value}` : (meant ?? value));
  }
  return parseYamlMapping(lines.join("\n"));
}

/** Tabs, and the spaces that a web page or an input method leaves, do not indent or part anything in YAML. */
const withPlainSpaces = (text: string): string =>
  text
    .replace(/^[ \u00a0\u3000]+|^\t+/gm, (indent) => indent.replace(/[\u00a0\u3000]/g, " ").replaceAll("\t", "  "))
    .replace(/^( *[\w-]+)(?:：|:(?=[\t\u00a0\u3000]))[ \t\u00a0\u3000]*/gm, "$1: ");

function linesBelow(lines: readonly string[], index: number, indent: number): string[] {
  const below: string[] = [];
  for (let next = index + 1; next < lines.length; next++) {
    const line = lines[next] ?? "";
    if (line.trim() && line.search(/\S/) <= indent) break;
    below.push(line);
  }
  return below.slice(0, below.findLastIndex((line) => /^\s*[^\s#]/.test(line)) + 1);
}

/** Whether folding would make one command of two: `npm run lint npm test` passes without a test. */
function losesLines(first: string, rest: readonly string[]): boolean {
  if (/^(?:[|["']|[&!]\S* +\|)/.test(first)) return false;
  const lines = [...(BLOCK.test(first) ? [] : [first]), ...rest].map((line) => line.trim());
  return lines.some((line, index) => {
    const [next, before] = [lines[index + 1], lines.slice(0, index + 1).join(" ")];
    // Short input: one line of a config or of front matter.
    const unquoted = before.replace(/"(?:[^"\\]|\\.)*"|'[^']*'/g, "q");
    if (!line || !next || /["']/.test(unquoted)) return false;
    if (/(^|\s)#|\\$/.test(unquoted)) return true;
    return !UNFINISHED.test(line) && !NO_COMMAND.test(next);
  });
}

/** The YAML for what `value` was meant to say, or nothing if it says that already. */
function asMeant(key: string, isCommand: boolean, value: string, whole: string): string | undefined {
  if (QUOTED.test(value) || BLOCK.test(value)) return undefined;
  const curly = CURLY.exec(value)?.[1];
  if (curly !== undefined) return JSON.stringify(curly);
  const alias = /^\*([\w-]+)\s*(?:\s#.*)?$/.exec(value)?.[1];
  if (/^(?:&[\w-]+|!!\w+)(?:\s|$)/.test(value) || (alias && whole.includes(`&${alias}`))) return undefined;

  const typed = withoutComment(key, isCommand, value);
  if (/^[[{]/.test(value) && !(isCommand && SHELL_BRACKETS.test(value))) {
    const items = /^\[(.*)\]$/.exec(typed)?.[1];
    const isValid = parseYamlMapping(`key: ${value}`).ok && !/[[,]\s*!/.test(value);
    if (isValid || !/[\]}]/.test(value)) return undefined;
    if (items === undefined || /[[\]]/.test(items)) return JSON.stringify(typed);
    return JSON.stringify(items.split(/,(?![^{]*\})/).map((item) => item.trim().replace(/^(["'])(.*)\1$/, "$2")));
  }
  return /^[[{"'!&*@`%|>,]|^[-?](\s|$)|:(\s|$)|\s#/.test(typed) ? JSON.stringify(typed) : undefined;
}

/** In a command, a `#` within quotes is no comment; in a title, `#12` is none. */
function withoutComment(key: string, isCommand: boolean, value: string): string {
  if (key === "title") return value.replace(/(?<!\s)\s+#(\s.*)?$/s, "");
  if (!isCommand && key !== "agent-args") return value.replace(/(?<!\s)\s+#.*$/s, "");
  // Short input: one line of a config or of front matter.
  return /^(?:\\.|"(?:[^"\\]|\\.)*"|'[^']*'|\s(?!\s*#)|\S)*/.exec(value)?.[0] ?? value;
}
