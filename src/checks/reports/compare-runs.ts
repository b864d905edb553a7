import { posix } from "node:path";
import type { TestId } from "../../common/evidence.js";
import type { TextChange } from "../../git/content/texts.js";
import { changedLines } from "../guard/compare-tests.js";
import {
  hasFailed,
  hasRun,
  isWholeFile,
  keyOf,
  lackingIn,
  sourceNameOf,
  type TestResult,
  titleOf,
  unpaired,
} from "./test-results.js";

/** What a runner reports in place of tests that it could not load. It goes when they are mended. */
export const isStandIn = (test: TestResult): boolean =>
  hasFailed(test) &&
  (isWholeFile(test) ||
    test.suite === "pytest" ||
    /^(?:TestMain|initializationError|executionError|classMethod|)$|" hook\b/.test(test.name));

export const testsThatRan = (tests: readonly TestResult[]): TestResult[] =>
  tests.filter((test) => hasRun(test) && !isStandIn(test));

/** Tells whether `text` declares a test, as far as its name shows. */
export function declaredIn(text: string): (test: TestId) => boolean {
  const spaced = (name: string): string => name.replaceAll("_", " ");
  const words = new Set(text.match(/\w+/g));
  const strings = new Set(
    text.match(/"[^"\n]{1,300}"|'[^'\n]{1,300}'|`[^`\n]{1,300}`/g)?.map((it) => spaced(it.slice(1, -1))),
  );
  return (test) => {
    const name = sourceNameOf(test);
    if (/^\w+$/.test(name) ? words.has(name) : text.includes(name)) return true;
    // Jest puts the names of the suites first, and Go that of the parent.
    const whole = spaced(test.name);
    return [...whole.matchAll(/[ /]/g)].some(({ index }) => strings.has(whole.slice(index + 1)));
  };
}

/** Tells whether `file` had a test, and has it no more. */
export function takenOutOf(file: TextChange): (test: TestId) => boolean {
  const was = declaredIn(changedLines(file).join("\n"));
  const is = declaredIn(changedLines({ before: file.after, after: file.before }).join("\n"));
  const name = posix.basename(file.path);
  return (test) => (isWholeFile(test) ? file.after === undefined && titleOf(test) === name : was(test) && !is(test));
}

/**
 * The tests that ran `before`, or are the work's `own`, and do not run `now`. A script that is among the `written`
 * files may have got named tests, by which it is then reported.
 */
export function findLost(
  before: readonly TestResult[],
  own: readonly TestId[],
  now: readonly TestResult[],
  written: readonly string[],
): TestId[] {
  const ran = testsThatRan(before);
  const scripts = new Set(written.map((path) => posix.basename(path)));
  return lackingIn(now.filter(hasRun), [...ran, ...unpaired(own, ran, keyOf)[0]])
    .filter((test) => !isWholeFile(test) || !scripts.has(titleOf(test)))
    .map(({ name, suite }) => ({ name, suite }));
}

/** The tests that run `now` under a name of which there were fewer `before`. */
export function findOwn(before: readonly TestResult[], now: readonly TestResult[], added: readonly string[]): TestId[] {
  const scripts = new Set(added.map((path) => posix.basename(path)));
  const ran = now.filter((test) => hasRun(test) && (!isStandIn(test) || scripts.has(titleOf(test))));
  const keys = new Set(lackingIn(before.filter(hasRun), ran).map(keyOf));
  return ran.filter((test) => keys.has(keyOf(test))).map(({ name, suite }) => ({ name, suite }));
}
