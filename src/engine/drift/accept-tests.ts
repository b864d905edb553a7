import { describeTests } from "../../checks/drift/proven-tests.js";
import { filesWithTests, testMatcher } from "../../checks/guard/test-files.js";
import { declaredIn, takenOutOf } from "../../checks/reports/compare-runs.js";
import {
  hasPassed,
  keyOf,
  lackingIn,
  nameTests,
  sourceNameOf,
  type TestResult,
  unpaired,
} from "../../checks/reports/test-results.js";
import type { ProvenTest, TestId } from "../../common/evidence.js";
import { groupBy } from "../../common/lists.js";
import { fail, ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import { editTree } from "../../git/content/edit-tree.js";
import { readObjects } from "../../git/content/objects.js";
import { readTexts, type TextChange } from "../../git/content/texts.js";
import { commitForTarget, diffTrees } from "../../git/content/trees.js";
import type { Target } from "../../git/target.js";
import { amendReceipt } from "../../specs/receipts.js";
import { finishMessage } from "../commits/commit-rules.js";
import type { Project } from "../project.js";
import { listUncommitted } from "../worktrees/saving/checkout-watch.js";
import { brokenTests, type Checked, type CheckedSpec } from "./check-specs.js";
import { readHistories } from "./spec-history.js";

/** Commits a receipt that has today's `tests` in place of those that are gone. Gives a sentence on what it did. */
export async function acceptTests(
  project: Project,
  target: Target,
  spec: CheckedSpec,
  checked: Checked,
  tests: readonly TestResult[],
): Promise<Result<string>> {
  const { repo } = project;
  const { id, receipt } = spec;
  const gone = brokenTests(spec);
  const there = gone.filter(({ status }) => status !== "missing").map(({ claim }) => claim);
  if (there.length > 0)
    return fail(
      `${id} cannot be accepted while ${nameTests(there)} ${there.length > 1 ? "do" : "does"} not pass. Mend or delete ${there.length > 1 ? "them" : "it"} first.`,
    );

  const edited = filesWithTests(
    (await listUncommitted(repo)).flatMap(({ path, kind }) => (kind === "changed" ? path : [])),
    project.settings.tests,
  );
  if (edited.length > 0 && gone.length > 0)
    return fail(`Commit ${listOf(edited, 3)} first: the receipt is to name the tests of the last commit.`);

  const tip = await target.tip();
  const claimed = checked.specs.flatMap((other) =>
    other.tests.filter(({ status }) => status === "passed").map(({ claim }) => claim),
  );
  const free = lackingIn(claimed, tests.filter(hasPassed));
  const { heirs, files } = await findHeirs(project, tip, spec, free);
  if (gone.length === 0 && heirs.length === 0)
    return ok(
      spec.status === "holds"
        ? `${id} holds, so there is nothing to accept.`
        : `Found no test for ${id} to take as its own.`,
    );

  const idle = heirs.length > 0 ? [] : await stillWritten(project, tip, spec, files, tests);
  if (idle.length > 0)
    return fail(
      `${id} cannot be accepted: ${nameTests(idle)} did not run, but ${idle.length > 1 ? "are" : "is"} still in ${listOf([...new Set(idle.flatMap(({ file }) => file ?? []))], 3)}. Have verify run ${idle.length > 1 ? "them, or delete them" : "it, or delete it"} first.`,
    );

  const kept = spec.tests.filter(({ status }) => status === "passed").map(({ claim }) => claim);
  // Those that have moved are taken where they are now.
  const [moved, spare] = unpaired(kept, tests.filter(hasPassed), keyOf);
  const unclaimed = unpaired(spare, claimed, keyOf)[0];
  const arrived = unpaired(unclaimed, lackingIn(moved, unclaimed), keyOf)[0];
  const own = describeTests([...unpaired(kept, moved, keyOf)[0], ...arrived, ...heirs], tests, files);
  const tree = await editTree(repo, tip, [await amendReceipt(repo.git, receipt, { tests: own })]);
  const commit = await commitForTarget(
    repo,
    tree,
    [tip],
    await finishMessage(project, `chore: accept the tests of ${id}`),
  );
  const advance = await target.advance(tip, commit);
  if (advance.kind !== "advanced")
    return fail(advance.kind === "refused" ? advance.problem.message : "The branch moved meanwhile. Try again.");
  const changes = [
    heirs.length > 0 && `now has ${nameTests(heirs)}`,
    gone.length > 0 && `no longer has ${nameTests(gone.map(({ claim }) => claim))}`,
  ];
  return ok(`${id} ${changes.filter(Boolean).join(", and ")}. That is committed as ${commit.slice(0, 7)}.`);
}

/** The spec's missing tests that nobody has deleted, as when a build fails or the runner stops early. */
async function stillWritten(
  { repo }: Project,
  tip: string,
  spec: CheckedSpec,
  changed: readonly TextChange[],
  tests: readonly TestResult[],
): Promise<ProvenTest[]> {
  // One whose function still runs has only lost a parameter.
  const sourceOf = (test: TestId): string => keyOf({ ...test, name: sourceNameOf(test) });
  const running = new Set(tests.map(sourceOf));
  const gone = brokenTests(spec).flatMap(({ claim }) => (claim.file && !running.has(sourceOf(claim)) ? claim : []));
  const idle: ProvenTest[] = [];
  for (const [file, claims] of groupBy(gone, ({ file = "" }) => file)) {
    const [text = ""] = await readObjects(repo.git, [`${tip}:${file}`]);
    const change = changed.find(({ path }) => path === file);
    const [isWritten, isTakenOut] = [declaredIn(text.toString()), change && takenOutOf(change)];
    idle.push(...claims.filter((claim) => isWritten(claim) && !isTakenOut?.(claim)));
  }
  return idle;
}

/**
 * Among the `free` tests, those that were written where the spec's have gone from. A spec that never had any gets those
 * that its own commit wrote.
 */
async function findHeirs({ repo, settings }: Project, tip: string, spec: CheckedSpec, free: readonly TestResult[]) {
  const gone = brokenTests(spec).map(({ claim }) => claim);
  const history = await (await readHistories(repo.git, tip))(spec.receipt);
  const changes = !history
    ? []
    : spec.status === "untested"
      ? history.changes
      : await diffTrees(repo.git, history.since, tip);
  const homes = new Set(gone.map(({ file }) => file));
  const isTest = testMatcher(settings.tests);
  const files = await readTexts(
    repo.git,
    changes.filter(({ path }) => isTest(path) || homes.has(path)),
  );
  const writtenIn = (some: typeof files): ProvenTest[] => {
    const [was, is] = [some.map(({ before }) => before), some.map(({ after }) => after)].map((texts) =>
      declaredIn(texts.join("\n")),
    );
    return free.filter((test) => is?.(test) && !was?.(test));
  };
  if (spec.status === "untested") return { heirs: writtenIn(files), files };
  if (gone.length === 0) return { heirs: [], files };

  // A file may have moved before its test was renamed, or with that.
  const suspect = spec.suspect?.commit;
  const last = new Set((suspect ? await diffTrees(repo.git, `${suspect}^`, suspect) : []).map(({ path }) => path));
  const isAtHome = files.some(({ path, after }) => after !== undefined && homes.has(path));
  const stayed = files.filter(({ path, after }) => after !== undefined && (isAtHome ? homes : last).has(path));
  const suites = new Set(gone.flatMap(({ suite }) => suite || []));
  const heirs = writtenIn(stayed.length > 0 ? stayed : files);
  // A name that is made from parameters is in no file. Where the source has no answer at all, the report's suites have to do.
  const isUnwritten = (test: ProvenTest): boolean => !files.some(({ before = "" }) => declaredIn(before)(test));
  return {
    heirs: heirs.length > 0 ? heirs : free.filter((test) => suites.has(test.suite) && isUnwritten(test)),
    files,
  };
}
