import { any, blank } from "./languages.js";

/** For each assertion, the line on which it begins. */
export type Assertions = readonly string[];

const ASSERTION = any(
  "g",
  /\b(?:assert(?!ion)\w*|refute\w*|expect|is_expected|should|must_\w+)\b|\brequire\.[A-Z]|\bthrow new\b/,
  /\b(?:raises|verify|fail)\(|\braise Assertion|\bpanic!|\b(?:process|sys)\.exit\(1\)/,
  /\bt\.(?:Error|Fatal|Fail|is|not|ok|true|false|equal|deep|throws)|(?<![\w.])(?:deep|strict|deepStrict)?[eE]qual\(/,
);
const IN_SHELL = any("g", ASSERTION, /(?:^|[;&|(!]|\bif )[ \t]*(?:\[\[?|test|grep|diff|cmp) |\bcase /);

const IDLE = any(
  "gm",
  // It is about a constant.
  /\b(?:assert[\w.!]*|expect)[ (]+(?:true|True|1)(?=\s*(?:\)|$|, *["'])|, *(?:true|True|1)\))/,
  /\bassert[\w.!]*[ (]+(\d+)(?:,| ===?) *\1(?= *(?:\)|$))/,
  /\bexpect\(\d+\)|\bassert\b.*(?:\bor +True|\|\| *true)\b/,
  // Its failure is caught, and nothing comes of that.
  /\btry *\{(?:(?!\btry\b|\bcatch\b)[\s\S]){0,5000}\bcatch *(?:\((?:\w+|(?:Throwable|\w*Assertion\w*) \w+)\) *)?\{(?![^}]*(?:throw|assert|expect|fail|reject|done|exit|= *\w))/,
  /\bsuppress\((?:AssertionError|(?:Base)?Exception)\):\s*.*/,
  /\btry:(?:(?!\btry:|\bexcept\b)[\s\S]){0,5000}\bexcept(?: +(?:AssertionError|(?:Base)?Exception)\b.*)?:\s*(?:pass|print|return)\b/,
);

/** `code` without the assertions that cannot fail. */
export const withoutIdleAssertions = (code: string): string => code.replace(IDLE, blank);

/** `code` is `text` with its comments and strings masked. */
export function assertionsIn(path: string, code: string, text: string): Assertions {
  const pattern = /\.((ba|z)?sh|bats)$/.test(path) ? IN_SHELL : ASSERTION;
  const lines = text.split("\n");
  return code.split("\n").flatMap((line, at) => (line.match(pattern) ?? []).map(() => lines[at]?.trim() ?? ""));
}
