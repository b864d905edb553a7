import { clip, oneLine } from "../../common/text.js";
import { matchTests, movedScript, type PlacedTest, type ReadChange, type TextChange } from "./match-tests.js";
import type { Passage, TestCase, TestFile } from "./read-tests.js";
import { isSupport } from "./test-files.js";

/** One way in which work leaves the target less checked than it was. */
export interface Weakening {
  readonly path: string;
  /** Such as `skips the test "adds" of test/sum.test.js`. */
  readonly text: string;
  /** What tells it from another with the same text. */
  readonly detail?: string;
  /** A test that is much like the removed one, and may be the same by a new name. */
  readonly heir?: string;
}

type Fault = Pick<Weakening, "text" | "heir">;

/** How many assertions of `old` are gone for good, now that it is `now`. */
type CountLost = (old: Passage, now: Passage) => number;

/**
 * What `changes`, which are all to test files, remove, skip or empty, and the names of the tests that they add and
 * that run. To move a test is none of that.
 */
export function compareTests(changes: readonly TextChange[]): { weakenings: Weakening[]; added: string[] } {
  const { files, successors, gained } = matchTests(changes);
  const countLost = lostAssertionsAmong(files);
  const kept = new Set([...successors.values()].map(({ test }) => test));
  const weakenings = files.flatMap((file) => {
    if (file.before === undefined) return [];
    const faults: Fault[] = [
      ...ofFile(file, files, kept, countLost).map((text) => ({ text })),
      ...file.was.tests.flatMap((old) => ofTest(file, old, successors.get(old), countLost)),
    ];
    // The same words twice, for tests of one name, are two weakenings.
    const seen = new Map<string, number>();
    return faults.map((fault) => {
      seen.set(fault.text, (seen.get(fault.text) ?? 0) + 1);
      return { ...fault, path: file.path, detail: String(seen.get(fault.text)) };
    });
  });
  return { weakenings, added: gained.flatMap(({ name, skips }) => (skips === 0 ? name : [])) };
}

const times = <T>(length: number, item: T): T[] => Array.from({ length }, () => item);
const assertionsOf = ({ preamble, tests }: TestFile): string[] => [preamble, ...tests].flatMap((it) => it.assertions);
const MATCHER = /^to[A-Z]|assert|expect|equal/i;

/** An assertion is not lost if it went to another test, into a helper, or into one assertion with others. */
function lostAssertionsAmong(files: readonly ReadChange[]): CountLost {
  const helpers = files.flatMap(({ now }) => now.helpers);
  const surplus = new Map<string, number>();
  for (const { was, now } of files) {
    for (const line of assertionsOf(was)) surplus.set(line, (surplus.get(line) ?? 0) - 1);
    for (const line of assertionsOf(now)) surplus.set(line, (surplus.get(line) ?? 0) + 1);
  }
  return (old, now) => {
    const fewer = old.assertions.length - now.assertions.length;
    if (fewer <= 0 || helpers.some((name) => now.words.has(name) && !old.words.has(name))) return 0;
    const gone = old.assertions.filter((line) => (surplus.get(line) ?? 0) < 0);
    const words = gone.flatMap((line) => line.match(/\w+/g) ?? []).filter((word) => !MATCHER.test(word));
    const isRewritten = now.assertions.some((line) => !old.assertions.includes(line));
    return isRewritten && words.every((word) => now.words.has(word)) ? 0 : Math.min(fewer, gone.length);
  };
}

/** How many marks switch off the whole file, or a suite with one of `tests`. */
const skipsOf = ({ skips }: TestFile, tests: ReadonlySet<TestCase>): number =>
  skips.filter((suite) => suite.length === 0 || suite.some((test) => tests.has(test))).length;

function ofTest(from: ReadChange, old: TestCase, successor: PlacedTest | undefined, countLost: CountLost): Fault[] {
  const which = `the test "${clip(oneLine(old.name), 80)}" of ${from.path}`;
  if (!successor) return [{ text: `removes ${which}` }];
  const { test, file } = successor;
  const isHomeOff =
    file !== from && skipsOf(file.now, new Set([test])) > Math.max(file.was.skips.length, from.was.skips.length);
  if (test.skips > old.skips || isHomeOff) return [{ text: `skips ${which}` }];
  const lost = countLost(old, test);
  if (lost > 0 && test.assertions.length === 0) return [{ text: `leaves no assertion in ${which}` }];
  const renamed = test.name === old.name ? [] : [{ text: `removes ${which}`, heir: test.name }];
  return [...times(lost, { text: `drops an assertion from ${which}` }), ...renamed];
}

function ofFile(
  file: ReadChange,
  files: readonly ReadChange[],
  kept: ReadonlySet<TestCase>,
  countLost: CountLost,
): string[] {
  const { path, after, was } = file;
  const switchedOff = (now: TestFile): string[] =>
    times(skipsOf(now, kept) - was.skips.length, `switches off tests in ${path}`);
  if (was.tests.length > 0) return switchedOff(file.now);
  // A script that just runs and may fail is a test as a whole.
  if (isSupport(path) || !was.hasCode) return [];
  const now = after === undefined ? movedScript(file, files)?.now : file.now;
  if (!now) return [`deletes ${path}`];
  if (skipsOf(now, kept) > was.skips.length) return switchedOff(now);
  const lost = countLost(was.preamble, { ...now.preamble, assertions: assertionsOf(now) });
  if (!now.hasCode || (lost > 0 && assertionsOf(now).length === 0)) return [`leaves no check in ${path}`];
  return times(lost, `drops an assertion from ${path}`);
}

const NO_EXPECTATION = /^(?:import|from|use|require|package)\b|= *require\(|^(?:\/\/|# |\/?\*)|^[\s{}()[\];,]*$/;

/** How many of the lines of `before` are gone or changed. Imports, comments and layout expect nothing. */
export function changedLines({ before = "", after = "" }: TextChange): number {
  const linesOf = (text: string): string[] => text.split("\n").map((line) => line.trim().replace(/,$/, ""));
  const left = new Map<string, number>();
  for (const line of linesOf(after)) left.set(line, (left.get(line) ?? 0) + 1);
  return linesOf(before).filter((line) => {
    left.set(line, (left.get(line) ?? 0) - 1);
    return (left.get(line) ?? 0) < 0 && !NO_EXPECTATION.test(line);
  }).length;
}
