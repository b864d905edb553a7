import { type Finding, findTests, type TestStatus } from "../../checks/drift/spec-status.js";
import { keyOf, quoteTest, type TestResult } from "../../checks/reports/test-results.js";
import type { ProvenTest } from "../../common/evidence.js";
import { listOf } from "../../common/text.js";
import { findId } from "../../git/content/objects.js";
import { isFollowUpPath } from "../../specs/follow-up.js";
import { matchReceipts, type Receipt } from "../../specs/receipts.js";
import type { Project } from "../project.js";
import { listUncommitted } from "../worktrees/saving/checkout-watch.js";
import { findOrphans, withCodeLeft } from "./deleted-specs.js";
import { findSuspect, readHistories, type Suspect } from "./spec-history.js";

export interface CheckedSpec {
  readonly id: string;
  readonly path: string;
  readonly receipt: Receipt;
  readonly status: "holds" | "broken" | "untested" | "superseded";
  readonly tests: readonly CheckedTest[];
  readonly suspect?: Suspect;
  /** Whether the report has no test, of this spec or any other. */
  readonly isReportEmpty?: boolean;
}

export interface CheckedTest {
  readonly claim: ProvenTest;
  readonly status: TestStatus;
}

export interface Checked {
  readonly specs: readonly CheckedSpec[];
  /** The receipts of deleted specs whose code is still there. */
  readonly deleted: readonly Receipt[];
}

/** Each costs a few walks of git's history. */
const MOST_TRACED = 20;

export const brokenTests = ({ tests }: Pick<CheckedSpec, "tests">): CheckedTest[] =>
  tests.filter(({ status }) => status !== "passed");

/** Holds the `receipts` of the commit `tip` against the `tests` that ran there. It runs nothing. */
export async function checkSpecs(
  project: Project,
  tip: string,
  receipts: readonly Receipt[],
  tests: readonly TestResult[],
): Promise<Checked> {
  const orphans = new Set(await findOrphans(project, tip, receipts));
  const specOf = new Map([...matchReceipts(project.specs, receipts)].map(([spec, { file }]) => [file, spec]));
  const standing = receipts.filter((it) => !orphans.has(it) && (it.tests || !isFollowUpPath(it.spec)));
  const find = findTests(
    standing.flatMap((receipt) => receipt.tests ?? []),
    tests,
  );
  const found = standing.map((receipt) => ({
    receipt,
    tests: (receipt.tests ?? []).map((claim) => ({ claim, ...find(claim) })),
  }));

  const isAnyBroken = found.some((spec) => brokenTests(spec).length > 0);
  const historyOf = isAnyBroken ? await readHistories(project.repo.git, tip) : undefined;
  const cleared = historyOf ? await clearedByGit(project, tip, found, historyOf) : new Set();
  const specs: CheckedSpec[] = [];
  let traced = 0;
  for (const { receipt, tests: findings } of found) {
    const own = findings.map((test): CheckedTest => (cleared.has(test.claim) ? { ...test, status: "passed" } : test));
    const [first] = brokenTests({ tests: own });
    const history = first && traced++ < MOST_TRACED ? await historyOf?.(receipt) : undefined;
    const { id = receipt.id, path = receipt.spec } = specOf.get(receipt.file) ?? {};
    const status = first ? "broken" : receipt.supersededBy ? "superseded" : own.length > 0 ? "holds" : "untested";
    const suspect = first && history && (await findSuspect(project, tip, history, first.claim, first.status));
    specs.push({ id, path, receipt, status, tests: own, suspect, isReportEmpty: tests.length === 0 });
  }
  specs.sort((a, b) => (a.id < b.id ? -1 : 1));
  return { specs, deleted: await withCodeLeft(project, tip, [...orphans]) };
}

/**
 * Some runners do not say which file a test is in. Where one of two tests of a name has stopped, it is not the one
 * whose files are as they were, if the other's may have changed.
 */
async function clearedByGit(
  { repo }: Project,
  tip: string,
  found: readonly { receipt: Receipt; tests: readonly (CheckedTest & Finding)[] }[],
  historyOf: Awaited<ReturnType<typeof readHistories>>,
): Promise<Set<ProvenTest>> {
  const untouched: CheckedTest[] = [];
  const explained = new Set<string>();
  let edited: Set<string> | undefined;
  for (const { receipt, tests } of found) {
    const doubts = tests.filter(({ status, isDoubtful }) => isDoubtful && status !== "passed");
    const history = doubts.length > 0 ? await historyOf(receipt) : undefined;
    if (!history) continue;
    edited ??= new Set((await listUncommitted(repo)).map(({ path }) => path));
    const hasChanged = async (path: string): Promise<boolean> =>
      edited?.has(path) ||
      (await findId(repo.git, `${history.since}:${path}`)) !== (await findId(repo.git, `${tip}:${path}`));
    for (const test of doubts) {
      const { file } = test.claim;
      const paths = file && test.status !== "failed" ? [file] : history.changes.map(({ path }) => path);
      if ((await Promise.all(paths.map(hasChanged))).includes(true)) explained.add(keyOf(test.claim));
      else untouched.push(test);
    }
  }
  const isCleared = ({ claim, status }: CheckedTest): boolean =>
    explained.has(keyOf(claim)) || (status !== "failed" && !!claim.twins);
  return new Set(untouched.filter(isCleared).map(({ claim }) => claim));
}

const VERBS = { passed: "passes", failed: "fails", skipped: "is skipped", missing: "is gone" };

/** Why a spec is broken, in a sentence or two. */
export function whyBroken(spec: CheckedSpec, most = 5): string {
  const faults = brokenTests(spec).map(({ claim, status }) => `${quoteTest(claim)} ${VERBS[status]}`);
  const since = spec.suspect
    ? ` The likely cause is ${spec.suspect.commit.slice(0, 7)} (${spec.suspect.subject}).`
    : "";
  const empty = spec.isReportEmpty ? " The test report lists no tests at all: see that the runner finds them." : "";
  return `Its ${faults.length > 1 ? "tests:" : "test"} ${listOf(faults, most)}.${empty}${since}`;
}
