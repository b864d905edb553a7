import type { ProvenTest } from "../../common/evidence.js";
import { groupBy } from "../../common/lists.js";
import { hasFailed, hasPassed, isWholeFile, keyOf, type TestResult, titleOf } from "../reports/test-results.js";

export type TestStatus = TestResult["status"] | "missing";

export interface Finding {
  readonly status: TestStatus;
  /** A test that the report cannot tell from this one passes. So it may be that one which has stopped. */
  readonly isDoubtful?: boolean;
}

/** How many tests of one name must pass for all of `claims` to be there. */
function needed(claims: readonly ProvenTest[], others: "twins" | "namesakes"): number {
  const counts = claims.map((claim) => claim[others] ?? 0).sort((a, b) => a - b);
  return Math.max((counts[0] ?? 0) + claims.filter(({ borrowed }) => !borrowed).length, (counts.at(-1) ?? 0) + 1);
}

const worstOf = (tests: readonly TestResult[]): TestStatus | undefined =>
  (tests.find(hasFailed) ?? tests.find((test) => !hasPassed(test)))?.status;

/**
 * Runners list a file that fails to load, or a skipped `describe`, module or parent, in place of the tests in it.
 * Tells how that one ended which stands for a claim, if one does.
 */
function findEnclosing(tests: readonly TestResult[]): (claim: ProvenTest) => TestStatus | undefined {
  const placesOf = ({ name, suite }: TestResult): string[] =>
    !suite || suite === "pytest" || isWholeFile({ name, suite }) ? [name] : [`${suite}.${name}`, `${suite} ${name}`];
  const stopped = new Map(
    tests.flatMap((test) => (hasPassed(test) ? [] : placesOf(test).map((place) => [place, test.status] as const))),
  );
  return ({ name, suite, file = "" }) => {
    const whole = `${suite}.${name}`;
    const parents = [...whole.matchAll(/[./]/g)].map(({ index }) => whole.slice(0, index));
    return [file, ...parents].map((place) => (place ? stopped.get(place) : undefined)).find(Boolean);
  };
}

/**
 * Tells what has become of each of `claims`, the tests of all receipts, in `tests`. One that is not in its place has
 * moved if as many tests have its title as had it then.
 */
export function findTests(claims: readonly ProvenTest[], tests: readonly TestResult[]): (claim: ProvenTest) => Finding {
  const claimed = groupBy(claims, keyOf);
  const placed = groupBy(tests, keyOf);
  let titled: { claims: Map<string, ProvenTest[]>; tests: Map<string, TestResult[]> } | undefined;
  let enclosing: ReturnType<typeof findEnclosing> | undefined;
  const [ofPlace, ofTitle] = [new Map<string, Finding>(), new Map<string, Finding>()];

  function elsewhere(title: string): Finding {
    titled ??= { claims: groupBy(claims, titleOf), tests: groupBy(tests, titleOf) };
    const all = titled.tests.get(title) ?? [];
    const spare = all.filter((test) => !claimed.get(keyOf(test))?.some(({ borrowed }) => !borrowed));
    const wanted = needed(titled.claims.get(title) ?? [], "namesakes");
    const hasMoved = spare.some(hasPassed) && all.filter(hasPassed).length >= wanted;
    return hasMoved ? { status: "passed" } : { status: worstOf(spare) ?? "missing", isDoubtful: spare.some(hasPassed) };
  }

  function find(claim: ProvenTest, key: string): Finding {
    const here = placed.get(key) ?? [];
    const passing = here.filter(hasPassed).length;
    const worst = worstOf(here);
    if (worst !== "failed" && passing >= needed(claimed.get(key) ?? [], "twins")) return { status: "passed" };
    if (worst) return { status: worst, isDoubtful: passing > 0 };
    const title = titleOf(claim);
    const moved = ofTitle.get(title) ?? elsewhere(title);
    ofTitle.set(title, moved);
    enclosing ??= findEnclosing(tests);
    const status = (moved.status === "missing" && enclosing(claim)) || moved.status;
    return { status, isDoubtful: moved.isDoubtful || passing > 0 };
  }

  return (claim) => {
    const key = keyOf(claim);
    const finding = ofPlace.get(key) ?? find(claim, key);
    if ((claimed.get(key)?.length ?? 0) > 1) ofPlace.set(key, finding);
    return finding;
  };
}
