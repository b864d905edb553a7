import type { ProvenTest } from "../../common/evidence.js";
import { countOf } from "../../common/lists.js";
import type { TextChange } from "../../git/content/texts.js";
import { declaredIn } from "../reports/compare-runs.js";
import { hasFailed, hasPassed, keyOf, lackingIn, type TestResult, titleOf } from "../reports/test-results.js";

/** What three runs of `verify` reported. */
export interface Runs {
  readonly base: readonly TestResult[];
  /** The base with only the work's changes to tests. */
  readonly alone: readonly TestResult[];
  readonly work: readonly TestResult[];
}

/**
 * The tests that pass with the work, and failed or were not there without it. Where one new test does not compile,
 * the old ones beside it are not there either, and they are not the work's.
 */
export function findProven({ base, alone, work }: Runs, files: readonly TextChange[]): ProvenTest[] {
  const passing = work.filter(hasPassed);
  const fresh = countOf(lackingIn(base, passing).map(keyOf));
  const failed = new Set([...alone.filter(hasFailed), ...base.filter((test) => !hasPassed(test))].map(keyOf));
  const proven = lackingIn(alone.filter(hasPassed), passing);
  const [own, others] = partition(proven, (test) => fresh(keyOf(test), -1) >= 0);
  const borrowed = others
    .filter((test) => failed.has(keyOf(test)))
    .map((test) => ({ ...test, borrowed: true as const }));
  return describeTests([...own, ...borrowed], work, files);
}

function partition<T>(items: readonly T[], isFirst: (item: T) => boolean): [T[], T[]] {
  const parts: [T[], T[]] = [[], []];
  for (const item of items) parts[isFirst(item) ? 0 : 1].push(item);
  return parts;
}

/** `tests` as a receipt has them: with what tells them from the others of `all`, and which of `files` each is in. */
export function describeTests(
  tests: readonly ProvenTest[],
  all: readonly TestResult[],
  files: readonly TextChange[],
): ProvenTest[] {
  const othersBy = (key: typeof keyOf) => {
    const [total, mine] = [countOf(all.filter(hasPassed).map(key)), countOf(tests.map(key))];
    return (test: ProvenTest): number | undefined => total(key(test)) - mine(key(test)) || undefined;
  };
  const [twins, namesakes] = [othersBy(keyOf), othersBy(titleOf)];
  const homes = files.flatMap(({ path, after }) => (after ? { path, has: declaredIn(after) } : []));
  return tests.map((test) => {
    const { name, suite, borrowed } = test;
    const home = homes.find(({ path }) => suite.includes(path)) ?? homes.find(({ has }) => has(test));
    const file = home?.path ?? test.file;
    return { name, suite, file, twins: twins(test), namesakes: namesakes(test), borrowed };
  });
}
