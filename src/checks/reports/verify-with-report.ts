import { mkdirSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Problem } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import { splitNul } from "../../git/git.js";
import type { Worktree } from "../../git/worktree/worktree.js";
import type { Settings } from "../../settings/load.js";
import { filesWithTests } from "../guard/test-files.js";
import { type Report, readReports } from "./read-reports.js";
import { findReportFiles, type ReportFile } from "./report-files.js";
import { hasFailed, hasPassed, hasRun, keyOf, nameTests, type TestResult } from "./test-results.js";

/** How one run of `verify` ended. It has passed if there is no `problem`. */
export interface Verified {
  readonly problem?: Problem;
  /** What its report lists, if it wrote one that can be trusted. */
  readonly tests?: readonly TestResult[];
}

const stampOf = ({ path, stats }: ReportFile): string => `${path} ${stats.ino} ${stats.ctimeMs} ${stats.size}`;

/** A run keeps the results of every tree that it verifies, and those differ little. So they share what is equal. */
let latest = new Map<string, TestResult>();

function shared({ tests, output }: Report): Report {
  const earlier = latest;
  latest = new Map();
  const share = (test: TestResult): TestResult => {
    const key = `${test.status} ${keyOf(test)}`;
    const kept = earlier.get(key) ?? test;
    latest.set(key, kept);
    return kept;
  };
  return { tests: tests.map(share), output };
}

/** Has `run` run `verify` in `worktree`, reads the report that it writes, and takes that away again. */
export async function verifyWithReport(
  worktree: Worktree,
  { settings, scrub }: { readonly settings: Settings; readonly scrub: (text: string) => string },
  run: () => Promise<Problem | undefined>,
): Promise<Verified> {
  const globs = settings["test-report"];
  // `init` has reports written there, and a config need not be committed.
  if (globs.some((glob) => glob.startsWith(".arial/"))) mkdirSync(join(worktree.path, ".arial"), { recursive: true });
  const earlier = new Set(findReportFiles(worktree.path, globs).map(stampOf));
  const problem = await run();
  if (problem && problem.code !== "verify") return { problem };

  const found = findReportFiles(worktree.path, globs);
  const written = found.filter((file) => !earlier.has(stampOf(file)));
  const read = written.length > 0 ? await readReports(worktree.path, written, scrub) : noReport(globs, found);
  const report = read.ok ? ok(shared(read.value)) : read;
  const tracked = splitNul(await worktree.git(["ls-files", "-z"]));
  if (report.ok) await takeAway(worktree, written, new Set(tracked));

  if (problem)
    return report.ok ? { problem: withFailures(problem, report.value), tests: report.value.tests } : { problem };
  const refuse = (cause: string): Problem => ({ code: "verify", message: `verify exited with 0, but ${cause}` });
  if (!report.ok) return { problem: refuse(report.error.replace(/^The/, "the")) };
  // In a run that passes, a test that both failed and passed was tried again.
  const passed = new Set(report.value.tests.filter(hasPassed).map(keyOf));
  const tests = report.value.tests.filter((test) => !hasFailed(test) || !passed.has(keyOf(test)));
  const failed = tests.filter(hasFailed);
  const unrun = tests.some(hasRun) ? [] : filesWithTests(tracked, settings.tests);
  if (failed.length > 0) return { problem: refuse(`its report says that ${nameTests(failed)} failed.`), tests };
  if (unrun.length > 0)
    return { problem: refuse(`it ran no test, though there are some in ${listOf(unrun, 3)}.`), tests };
  return { tests };
}

function noReport(globs: readonly string[], stale: readonly ReportFile[]): Result<never> {
  const paths = stale.map(({ path }) => path);
  return fail(
    stale.length > 0
      ? `it wrote no test report: ${listOf(paths, 3)} is left from an earlier run.`
      : `the test report is missing: it wrote no file that "test-report" names (${listOf(globs, 3)}).`,
  );
}

/** A report is no change to the files, even where someone has committed one. */
async function takeAway({ path: top, git }: Worktree, files: readonly ReportFile[], tracked: ReadonlySet<string>) {
  const paths = files.map(({ path }) => path).filter((path) => !path.startsWith("../"));
  const committed = paths.filter((path) => tracked.has(path));
  if (committed.length > 0) await git(["checkout-index", "--force", "--", ...committed]);
  // Nothing is removed that is beyond a link.
  const others = paths.filter((path) => !tracked.has(path));
  const real = realpathSync(top);
  for (const path of others) if (realpathSync(join(top, path)) === join(real, path)) rmSync(join(top, path));
}

function withFailures(problem: Problem, { tests, output }: Report): Problem {
  const failed = tests.filter(hasFailed);
  return {
    ...problem,
    message: failed.length > 0 ? `${problem.message} It fails ${nameTests(failed, 10)}.` : problem.message,
    output: [problem.output, output].filter(Boolean).join("\n") || undefined,
  };
}
