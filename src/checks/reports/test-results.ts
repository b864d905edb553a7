import type { TestId } from "../../common/evidence.js";
import { groupBy } from "../../common/lists.js";
import { clip, listOf, oneLine } from "../../common/text.js";

export interface TestResult extends TestId {
  readonly status: "passed" | "failed" | "skipped";
}

export const hasRun = ({ status }: TestResult): boolean => status !== "skipped";
export const hasPassed = ({ status }: TestResult): boolean => status === "passed";
export const hasFailed = ({ status }: TestResult): boolean => status === "failed";

export const idOf = ({ name, suite }: TestId): TestId => ({ name, suite });
export const keyOf = ({ name, suite }: TestId): string => `${suite}\n${name}`;

const SOURCE_FILE = /^\S+\.[cm]?[jt]sx?$/;

/** node:test reports a script with no named tests as one test, and several runners so report a file that fails to load. */
export const isWholeFile = ({ name }: TestId): boolean => SOURCE_FILE.test(name);

/** What stays of a test's name when it moves: no folder, module or `describe`, and no id or time that each run makes anew. */
export function titleOf(test: TestId): string {
  const parts = test.name.split(isWholeFile(test) ? "/" : / > |::/);
  return (parts.at(-1) || test.name).replace(/[\da-f-]{8,}/g, (run) => (/\d/.test(run) ? "#" : run));
}

/** The part of its name that its source file should hold: the title without parameters or subtests. */
export function sourceNameOf(test: TestId): string {
  const title = titleOf(test);
  return /^\w+(?=[[(/]| with data set )/.exec(title)?.[0] ?? title;
}

/** Pairs tests of equal `key`, one with one. Gives what is left of each side. */
export function unpaired<A extends TestId, B extends TestId>(
  left: readonly A[],
  right: readonly B[],
  key: (test: TestId) => string,
): [A[], B[]] {
  const free = groupBy(right, key);
  return [left.filter((test) => !free.get(key(test))?.pop()), [...free.values()].flat()];
}

/** The `tests` that are not `among` the others, neither in their own place nor moved to another. */
export function lackingIn<T extends TestId>(among: readonly TestId[], tests: readonly T[]): T[] {
  const [elsewhere, spare] = unpaired(tests, among, keyOf);
  return unpaired(elsewhere, spare, titleOf)[0];
}

export const quoteTest = ({ name }: Pick<TestId, "name">): string => `"${clip(oneLine(name), 120)}"`;

/** `the test "a"`, or `the tests "a", "b" and 7 more`. */
export const nameTests = (tests: readonly Pick<TestId, "name">[], most = 5): string =>
  `the ${tests.length === 1 ? "test" : "tests"} ${listOf(tests.map(quoteTest), most)}`;
