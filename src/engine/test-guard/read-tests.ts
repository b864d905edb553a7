import { ASSERTION, EMPTY_ASSERTION, languageOf } from "./languages.js";

export interface TestCase {
  readonly name: string;
  /** How many marks keep it from running, or from failing. */
  readonly skips: number;
  readonly assertions: number;
  readonly words: ReadonlySet<string>;
}

export interface TestFile {
  readonly tests: readonly TestCase[];
  /** The marks that switch off more than one test. */
  readonly skips: number;
  readonly assertions: number;
  /** Whether it does anything at all. */
  readonly hasCode: boolean;
}

const blank = (text: string): string => text.replace(/[^\n]/g, " ");
const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;
const IMPORT = /^[ \t]*(?:import|from|use|require|package)\b.*|^.*= *require\(.*/gm;
const MOST_ANNOTATION_CHARS = 1000;

/** The tests in a file, found by patterns and not by running anything. One that is commented out is not there. */
export function readTests(path: string, source: string): TestFile {
  const language = languageOf(path);
  const text = source.replaceAll("\r\n", "\n");
  // Every character keeps its place, so that a name can be read from the text.
  const masked = text.replace(language.noise, (all, comment) =>
    comment || /^("""|''')/.test(all) ? blank(all) : all.charAt(0) + blank(all.slice(1, -1)) + all.slice(-1),
  );
  const code = masked.replace(language.skipAll, blank).replace(IMPORT, blank).replace(EMPTY_ASSERTION, blank);
  const found = [...masked.matchAll(language.test)].map((match) => {
    const [from, to] = match.indices?.slice(1).find(Boolean) ?? [];
    return { name: text.slice(from, to), start: startOf(masked, match.index) };
  });
  const tests = found.map(({ name, start }, index): TestCase => {
    const end = found[index + 1]?.start;
    const body = code.slice(start, end);
    const words = new Set(text.slice(start, end).match(/[\p{L}\p{N}]+/gu));
    return { name, skips: count(body, language.skip), assertions: count(body, ASSERTION), words };
  });
  return {
    tests,
    skips: count(masked, language.skipAll) + count(code.slice(0, found[0]?.start), language.skip),
    assertions: count(code, ASSERTION),
    hasCode: !/^(?:\s|;|true|pass|:)*$/.test(code),
  };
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
    if (depth <= 0 && !/^\s*(?:@|#\[)/.test(line)) break;
    if (depth <= 0) start = from;
    at = from;
  }
  return start;
}
