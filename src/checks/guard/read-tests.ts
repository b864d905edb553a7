import { any, languageOf, outline } from "./languages.js";

/** A test, or what a file holds before its first. */
export interface Passage {
  /** For each assertion, the line on which it begins. */
  readonly assertions: readonly string[];
  readonly words: ReadonlySet<string>;
}

export interface TestCase extends Passage {
  readonly name: string;
  /** How many marks of its own keep it from running, or from failing; and how many of its suites and its file. */
  readonly skips: number;
  readonly offs: number;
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

const ASSERTION = any(
  "g",
  /\b(?:assert(?!ion)\w*|refute\w*|expect|is_expected|should|must_\w+)\b|\brequire\.[A-Z]|\bthrow new\b/,
  /\b(?:raises|verify|fail)\(|\braise Assertion|\bpanic!|\b(?:process|sys)\.exit\(1\)/,
  /\bt\.(?:Error|Fatal|Fail|is|not|ok|true|false|equal|deep|throws)|(?<![\w.])(?:deep|strict|deepStrict)?[eE]qual\(/,
);
const IN_SHELL = any("g", ASSERTION, /(?:^|[;&|(!]|\bif )[ \t]{0,60}(?:\[\[?|test|grep|diff|cmp) |\bcase /);
const CANNOT_FAIL = any(
  "gm",
  // It is about a constant.
  /\b(?:assert[\w.!]{0,40}|expect)[ (]{1,9}(?:true|True|1)(?=\s{0,70}(?:\)|$|, ?["'])|, ?(?:true|True|1)\))/,
  /\bassert[\w.!]{0,40}[ (]{1,9}(\d{1,20})(?:,| ===?) ?\1(?= ?(?:\)|$))/,
  /\bexpect\(\d+\)|\bassert\b.{0,300}(?:\bor True|\|\| ?true)\b/,
  // Its failure is caught, and nothing comes of that.
  /\btry ?\{(?:(?!\btry\b|\bcatch\b)[\s\S]){0,5000}\bcatch ?(?:\((?:\w+|(?:Throwable|\w{0,20}Assertion\w*) \w+)\) ?)?\{(?![^}]{0,500}(?:throw|assert|expect|fail|reject|done|exit|= ?\w))/,
  /\bsuppress\((?:AssertionError|(?:Base)?Exception)\):\s*.*/,
  /\btry:(?:(?!\btry:|\bexcept\b)[\s\S]){0,5000}\bexcept(?: (?:AssertionError|(?:Base)?Exception)\b.{0,99})?:\s{0,70}(?:pass|print|return)\b/,
);
const IMPORT = /^[ \t]*(?:import|from|use|require|package)\b(?!\.).*|^.*= ?require\(.*/gm;
const FUNCTION =
  /^([ \t]*)(?=\S).{0,80}?\b(?:(?:function|def|func|fn|fun|void) (\w+)|const (\w+) ?=.{0,200}=>).*(?:\n\1[ \t].*)*/gm;
const RETURN =
  /^(?:if\b.*?\s{0,70})?\b(?:return|next(?!\s*\.))(?: (?:true|None|undefined|null|nil|Ok\(\(\)\)))?(?: ?[;}]| (?:if|unless)\b|$)/gm;
/** These switch off the tests that they are not on. */
const FOCUS = /only|focus|^f/;
const MOST_ANNOTATION_LINES = 40;

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;
const strike = (text: string): string => text.replace(/\S/g, "·");

/** The tests in a file, found by patterns and not by running anything. One that is commented out is not there. */
export function readTests(path: string, text: string): TestFile {
  const language = languageOf(path);
  const assertion = /\.((ba|z)?sh|bats)$/.test(path) ? IN_SHELL : ASSERTION;
  const { bare, source } = outline(language, text);
  const code = bare.replace(language.skipAll, strike).replace(IMPORT, strike).replace(CANNOT_FAIL, strike);
  const isJunit3 = bare.includes("extends TestCase");
  const found = [...bare.matchAll(language.test)].flatMap((match) => {
    const [from = match.index, to] = match.indices?.slice(1).find(Boolean) ?? [];
    return match.groups?.junit3 && !isJunit3 ? [] : { name: source(from, to), from, start: startOf(bare, match.index) };
  });
  const passage = (start: number, end = code.length): Passage => ({
    assertions: [...code.slice(start, end).matchAll(/\S.*/g)].flatMap(({ 0: line, index }) =>
      (line.match(assertion) ?? []).map(() => source(start + index, start + index + line.length)),
    ),
    words: new Set(source(start, end).match(/[\p{L}\p{N}_]+/gu)),
  });
  const tests = found.map(({ name, from, start }, index) => {
    const end = found[index + 1]?.start;
    const skips = count(code.slice(start, end), language.skip) + earlyReturns(code.slice(from, end));
    return { name, skips, offs: 0, ...passage(start, end) };
  });

  let first = 0;
  const firstAfter = (index: number, at: number): number => {
    while ((found[at]?.from ?? Infinity) <= index) at++;
    return at;
  };
  const skips = [...bare.matchAll(language.skipAll)].map(({ 0: mark, index }) => {
    first = firstAfter(index, first);
    return FOCUS.test(mark) ? [] : tests.slice(first, firstAfter(endOfBlock(bare, index + mark.length), first));
  });
  const all = skips.concat((code.slice(0, found[0]?.start).match(language.skip) ?? []).map(() => []));
  for (const test of [...all.flat(), ...(all.some(({ length }) => length === 0) ? tests : [])]) test.offs++;

  const names = new Set(tests.map(({ name }) => name));
  const helpers = [...code.matchAll(FUNCTION)].flatMap(([body, , first, name = first]) =>
    name && !names.has(name) && count(body, assertion) > 0 ? name : [],
  );
  const hasCode = /[^\s;:·]/.test(code.replace(/true|pass/g, ""));
  return { tests, preamble: passage(0, found[0]?.start), skips: all, helpers, hasCode };
}

/** The end of the line at `index`, with the lines below it that are indented more. */
function endOfBlock(text: string, index: number): number {
  const start = text.lastIndexOf("\n", index - 1) + 1;
  return start + (/^([ \t]*).*(?:\n\1[ \t].*)*/.exec(text.slice(start))?.[0].length ?? 0);
}

/** How often a test may leave before its end. The `return` of a function within it stands deeper, and is not counted. */
function earlyReturns(test: string): number {
  const [body = "", indent = ""] = /\n([ \t]+)(?!\{\n)\S.*(?:\n\1.*)*/.exec(test) ?? [];
  return count(body.replaceAll(`\n${indent}`, "\n"), RETURN);
}

/** A test begins with its line, or with the annotations above that. */
function startOf(text: string, index: number): number {
  let start = text.lastIndexOf("\n", index - 1) + 1;
  // Another test may stand on the same line.
  if (/[;{)]/.test(text.slice(start, index)) && !/^\s*[@#]/.test(text.slice(start, index))) return index;
  for (let [at, depth, lines] = [start, 0, 0]; at > 0 && lines < MOST_ANNOTATION_LINES; lines++) {
    const from = at < 2 ? 0 : text.lastIndexOf("\n", at - 2) + 1;
    const line = text.slice(from, at);
    depth += count(line, /\)/g) - count(line, /\(/g);
    // A test of one line begins with an annotation too.
    if (depth <= 0 && (!/^\s*(?:@|#\[)/.test(line) || line.endsWith("}\n"))) break;
    if (depth <= 0) start = from;
    at = from;
  }
  return start;
}
