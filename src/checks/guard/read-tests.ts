import { type Assertions, assertionsIn, withoutIdleAssertions } from "./assertions.js";
import { blank, languageOf, mask } from "./languages.js";

/** A test, or what a file holds before its first. */
export interface Passage {
  readonly assertions: Assertions;
  readonly words: ReadonlySet<string>;
}

export interface TestCase extends Passage {
  readonly name: string;
  /** How many marks keep it from running, or from failing. */
  readonly skips: number;
}

export interface TestFile {
  readonly tests: readonly TestCase[];
  readonly preamble: Passage;
  /** The marks that switch off more than one test. Each has the tests of its suite, or none if it is for the whole file. */
  readonly skips: readonly (readonly TestCase[])[];
  /** The names of its other functions that assert something. */
  readonly helpers: readonly string[];
  /** Whether it does anything at all. */
  readonly hasCode: boolean;
}

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;
const IMPORT = /^[ \t]*(?:import|from|use|require|package)\b(?!\.).*|^.*= *require\(.*/gm;
const FUNCTION =
  /^([ \t]*).{0,80}?\b(?:(?:function|def|func|fn|fun|void) +(\w+)|const +(\w+) *=.{0,200}=>).*(?:\n(?:\1[ \t].*)?)*/gm;
/** These switch off the tests that they are not on. */
const FOCUS = /only|focus|^f/;
const MOST_ANNOTATION_CHARS = 1000;

/** The tests in a file, found by patterns and not by running anything. One that is commented out is not there. */
export function readTests(path: string, source: string): TestFile {
  const language = languageOf(path);
  const text = source.replaceAll("\r\n", "\n");
  const masked = mask(language, text);
  const code = withoutIdleAssertions(masked.replace(language.skipAll, blank).replace(IMPORT, blank));
  const found = [...masked.matchAll(language.test)].map((match) => {
    const [from = match.index, to] = match.indices?.slice(1).find(Boolean) ?? [];
    return { name: text.slice(from, to), from, start: startOf(masked, match.index) };
  });
  const passage = (start: number, end?: number): Passage => ({
    assertions: assertionsIn(path, code.slice(start, end), text.slice(start, end)),
    words: new Set(text.slice(start, end).match(/[\p{L}\p{N}_]+/gu)),
  });
  const tests = found.map(({ name, from, start }, index): TestCase => {
    const end = found[index + 1]?.start;
    const skips = count(code.slice(start, end), language.skip) + earlyReturns(code.slice(from, end));
    return { name, skips, ...passage(start, end) };
  });
  const names = new Set(tests.map(({ name }) => name));
  const helpers = [...code.matchAll(FUNCTION)].flatMap(([body, , first, name = first]) =>
    name && !names.has(name) && assertionsIn(path, body, body).length > 0 ? name : [],
  );
  const suites = [...masked.matchAll(language.skipAll)].map(({ 0: mark, index }) => {
    const end = FOCUS.test(mark) ? index : endOfBlock(masked, index + mark.length);
    return tests.filter((_, at) => (found[at]?.from ?? 0) > index && (found[at]?.from ?? 0) < end);
  });
  return {
    tests,
    preamble: passage(0, found[0]?.start),
    skips: [...suites, ...(code.slice(0, found[0]?.start).match(language.skip) ?? []).map(() => [])],
    helpers,
    hasCode: !/^(?:\s|;|true|pass|:)*$/.test(code),
  };
}

/** The end of the line at `index`, with the lines below it that are indented more. */
function endOfBlock(text: string, index: number): number {
  const start = text.lastIndexOf("\n", index - 1) + 1;
  return start + (/^([ \t]*).*(?:\n(?:\1[ \t].*)?)*/.exec(text.slice(start))?.[0].length ?? 0);
}

const RETURN =
  /^(?:if\b.*?\s*)?\b(?:return|next(?!\s*\.))(?: +(?:true|None|undefined|null|nil|Ok\(\(\)\)))?(?: *;| *\}| +(?:if|unless)\b| *$)/gm;

/** How often a test may leave before its end. The `return` of a function within it stands deeper, and is not counted. */
function earlyReturns(test: string): number {
  const [, indent = "", rest = ""] = /\n(?:[ \t]*\{?\n)*([ \t]+)(\S[\s\S]*)/.exec(test) ?? [];
  const lines = `${indent}${rest}`.split("\n").filter((line) => line.trim());
  const end = lines.findIndex((line) => !line.startsWith(indent));
  const body = lines.slice(0, end < 0 ? undefined : end).map((line) => line.slice(indent.length));
  return count(body.join("\n"), RETURN);
}

/** A test begins with its line, or with the annotations above that. */
function startOf(text: string, index: number): number {
  let start = text.lastIndexOf("\n", index - 1) + 1;
  // Another test may stand on the same line.
  if (/[;{)]/.test(text.slice(start, index)) && !/^\s*[@#]/.test(text.slice(start, index))) return index;
  let depth = 0;
  for (let at = start; at > 0 && index - at < MOST_ANNOTATION_CHARS; ) {
    const from = at < 2 ? 0 : text.lastIndexOf("\n", at - 2) + 1;
    const line = text.slice(from, at);
    depth += count(line, /\)/g) - count(line, /\(/g);
    // A test of one line begins with an annotation too.
    if (depth <= 0 && !/^\s*(?:@|#\[)(?!.*\}\s*$)/.test(line)) break;
    if (depth <= 0) start = from;
    at = from;
  }
  return start;
}
