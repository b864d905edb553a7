import { countOf } from "../../common/lists.js";
import { clip, oneLine } from "../../common/text.js";
import type { TextChange } from "../../git/content/texts.js";
import { matchTests, type Placed, type ReadChange } from "./match-tests.js";
import type { Passage, TestCase, TestFile } from "./read-tests.js";
import { isSupport } from "./test-files.js";

/** One way in which work leaves the target less checked than it was. */
export interface Weakening {
  readonly path: string;
  /** Such as `skips the test "adds" of test/sum.test.js`. */
  readonly text: string;
  /** What tells it from another with the same text. */
  readonly detail?: string;
  /** The test that it is about. */
  readonly name?: string;
  /** A test that is much like the removed one, and may be the same by a new name. */
  readonly heir?: string;
}

type Fault = Omit<Weakening, "path">;

/** How many assertions of `old` are gone for good, now that it is `now`. */
type CountLost = (old: Passage, now: Passage) => number;

/** What the changes to test `files` remove, skip or empty, and the names of the tests that they add and that run. */
export function compareTests(files: readonly ReadChange[]): { weakenings: Weakening[]; added: string[] } {
  const { successors, gained, scripts } = matchTests(files);
  const countLost = lostAssertionsAmong(files);
  const kept = new Set([...successors.values()].map(({ test }) => test));
  const weakenings = files.flatMap((file) => {
    const now = file.after === undefined ? scripts.get(file.was.preamble)?.file.now : file.now;
    const faults: Fault[] = [
      ...(file.before === undefined ? [] : ofFile(file, now, kept, countLost)).map((text) => ({ text })),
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
  const helpers = new Set(files.flatMap(({ now }) => now.helpers));
  const before = countOf(files.flatMap(({ was }) => assertionsOf(was)));
  const after = countOf(files.flatMap(({ now }) => assertionsOf(now)));
  return (old, now) => {
    const fewer = old.assertions.length - now.assertions.length;
    if (fewer <= 0 || [...now.words].some((word) => helpers.has(word) && !old.words.has(word))) return 0;
    const gone = old.assertions.filter((line) => after(line) < before(line));
    const words = [...new Set(gone)].flatMap((line) => line.match(/\w+/g) ?? []).filter((word) => !MATCHER.test(word));
    const had = countOf(old.assertions);
    const isRewritten = now.assertions.some((line) => !had(line)) && words.every((word) => now.words.has(word));
    return isRewritten ? 0 : Math.min(fewer, gone.length);
  };
}

function ofTest(from: ReadChange, old: TestCase, successor: Placed | undefined, countLost: CountLost): Fault[] {
  const { name } = old;
  const fault = (verb: string): Fault => ({
    name,
    text: `${verb} the test "${clip(oneLine(name), 80)}" of ${from.path}`,
  });
  if (!successor) return [fault("removes")];
  const { test, file } = successor;
  if (test.skips > old.skips || (file !== from && test.offs > old.offs)) return [fault("skips")];
  const lost = countLost(old, test);
  if (lost > 0 && test.assertions.length === 0) return [fault("leaves no assertion in")];
  const renamed = test.name === name ? [] : [{ ...fault("removes"), heir: test.name }];
  return [...times(lost, fault("drops an assertion from")), ...renamed];
}

function ofFile(
  { path, was }: ReadChange,
  now: TestFile | undefined,
  kept: ReadonlySet<TestCase>,
  countLost: CountLost,
) {
  const marks = now?.skips.filter((suite) => suite.length === 0 || suite.some((test) => kept.has(test))) ?? [];
  const switchedOff = times(marks.length - was.skips.length, `switches off tests in ${path}`);
  if (was.tests.length > 0) return switchedOff;
  // A script that just runs and may fail is a test as a whole.
  if (isSupport(path) || !was.hasCode) return [];
  if (!now) return [`deletes ${path}`];
  if (switchedOff.length > 0) return switchedOff;
  const lost = countLost(was.preamble, { ...now.preamble, assertions: assertionsOf(now) });
  if (!now.hasCode || (lost > 0 && assertionsOf(now).length === 0)) return [`leaves no check in ${path}`];
  return times(lost, `drops an assertion from ${path}`);
}

const NO_EXPECTATION = /^(?:import|from|use|require|package)\b|= ?require\(|^(?:\/\/|# |\/?\*)|^[\s{}()[\];,]*$/;

/** The lines of `before` that are gone or changed. Imports, comments and layout expect nothing. */
export function changedLines({ before = "", after = "" }: Omit<TextChange, "path">): string[] {
  const bare = (line: string): string => line.trim().replace(/,$/, "");
  const left = countOf(after.split("\n").map(bare));
  return before.split("\n").filter((line) => left(bare(line), -1) < 0 && !NO_EXPECTATION.test(bare(line)));
}
