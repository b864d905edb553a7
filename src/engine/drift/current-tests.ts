import { lstatSync } from "node:fs";
import { join } from "node:path";
import { testMatcher } from "../../checks/guard/test-files.js";
import { readReports } from "../../checks/reports/read-reports.js";
import { findReportFiles, type ReportFile } from "../../checks/reports/report-files.js";
import type { TestResult } from "../../checks/reports/test-results.js";
import { fail, ok, type Result } from "../../common/result.js";
import { endOf, listOf } from "../../common/text.js";
import { splitNul } from "../../git/git.js";
import { createScrub, findSecrets } from "../../process/secrets.js";
import { isMarkdown } from "../../specs/files.js";
import { ARIAL_FOLDER, type Project } from "../project.js";
import { listUncommitted } from "../worktrees/saving/checkout-watch.js";

// Where `check` gets today's tests from: a report that someone has just had written, or a run of `verify`.

/** Files that are written together differ by less. */
const SAME_MOMENT_MS = 200;

export async function testsInCheckout(
  project: Project,
  globs: readonly string[],
): Promise<Result<readonly TestResult[]>> {
  const { root } = project.repo;
  const files = findReportFiles(root, globs);
  if (files.length === 0)
    return fail(
      `The test report is missing: no file matches ${listOf(globs)}. Run the tests first, and have them write it.`,
    );
  const report = await readReports(root, files, createScrub(findSecrets(project.env)));
  if (!report.ok)
    return fail(report.error.includes("too large") ? report.error : `${report.error} Run the tests again.`);
  const oldest = files.reduce((a, b) => (a.stats.mtimeMs <= b.stats.mtimeMs ? a : b));
  const newer = await changedAfter(project, oldest, files);
  if (!newer) return ok(report.value.tests);
  return fail(
    `The test report ${oldest.path} is left from an earlier run: ${newer} has changed since. Delete it, and run the tests again.`,
  );
}

/** A build may rewrite a committed file after the tests, so a change that is not committed counts only in a test. */
async function changedAfter({ repo, settings, specs }: Project, { stats }: ReportFile, reports: readonly ReportFile[]) {
  const isLater = (path: string): boolean =>
    (lstatSync(join(repo.root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0) > stats.mtimeMs + SAME_MOMENT_MS;
  const isCode = (path: string): boolean =>
    !path.startsWith(`${ARIAL_FOLDER}/`) &&
    !isMarkdown(path) &&
    !specs.covers(path) &&
    !reports.some((it) => it.path === path);
  const later = splitNul(await repo.git(["ls-files", "-z"])).filter((path) => isLater(path) && isCode(path));
  const uncommitted = new Set((later.length > 0 ? await listUncommitted(repo) : []).map(({ path }) => path));
  return later.find(testMatcher(settings.tests)) ?? later.find((path) => !uncommitted.has(path));
}

/** Runs `setup` and `verify` on `commit`, in a worktree such as a run would make. The caller holds the lock. */
export async function testsOfCommit(
  project: Project,
  commit: string,
  signal: AbortSignal,
  warn: (text: string) => void,
): Promise<Result<readonly TestResult[]>> {
  const { verify, "test-report": globs } = project.settings;
  if (!verify || globs.length === 0)
    return fail(
      `To run the specs' tests, set "verify" and "test-report". Or name a report that you have, with --report.`,
    );
  const { openCleanWorktrees } = await import("../worktrees/pool/clean-worktrees.js");
  const worktrees = await openCleanWorktrees(project, (event) => event.type === "run.warning" && warn(event.text));
  if (!worktrees.ok) return worktrees;
  try {
    const ran = await worktrees.value.use({ commit, logId: "check", signal }, (clean) => clean.verify());
    const { problem, tests } = ran.ok ? ran.value : { problem: ran.error, tests: undefined };
    if (tests) return ok(tests);
    const output = endOf(problem?.output?.trimEnd() ?? "", 2000, 12);
    return fail(
      `No spec can be checked, for want of a test report. ${problem?.message} Mend that, and try it with "arial doctor".${output && `\n${output}`}`,
    );
  } finally {
    await worktrees.value.close();
  }
}
