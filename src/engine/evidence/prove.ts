import { findProven } from "../../checks/drift/proven-tests.js";
import { splitInlineTests } from "../../checks/guard/inline-tests.js";
import { filesWithTests, testMatcher } from "../../checks/guard/test-files.js";
import { lackingIn } from "../../checks/reports/test-results.js";
import { editTree } from "../../git/content/edit-tree.js";
import { commitTree, writeObject } from "../../git/content/objects.js";
import { isTooLong, readTexts } from "../../git/content/texts.js";
import { type Change, diffTrees, listFiles, redo, type TreeEdit } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import type { Checkpoint } from "../commits/checkpoint.js";
import type { RunContext } from "../context.js";
import type { Candidate } from "../screening/check-work.js";
import { hasReport, testsOfTarget } from "./guard-results.js";
import { findRestored } from "./mend-spec.js";
import { tryCommit, tryTarget } from "./trial-verify.js";

type ProofResult = NonNullable<Checkpoint["proof"]>;

const untried = (doubt: string): ProofResult => ({ result: null, doubt });

/** Runs `verify` on the target with only the work's changes to tests. If the run is aborted, the outcome means nothing. */
export async function prove(context: RunContext, candidate: Candidate): Promise<ProofResult> {
  const { job, base, commit } = candidate;
  const { id } = job.spec;
  const { alone = base, ...proof } = await tryWithout(context, candidate);
  if (!hasReport(context)) return proof;

  const testsOf = async (at: string) =>
    (await tryCommit(context, at, id, "finding out which tests prove it")).tests ?? [];
  const runs = {
    base: await testsOfTarget(context, base, id),
    alone: await testsOf(alone),
    work: await testsOf(commit),
  };
  // With no report of the base, its tests would all seem to be new. Only a project that has none yet may lack one.
  if (runs.base.length === 0 && (await tryTarget(context, base, id)) && (await hasTestFiles(context, base)))
    return proof;
  const tests = findProven(runs, await readTexts(context.repo.git, await diffTrees(context.repo.git, base, commit)));
  const restored = findRestored(candidate, runs);
  if (restored.length > 0) return { result: "fails-without", tests: [...tests, ...lackingIn(tests, restored)] };
  if (tests.length === 0) return proof;
  if (proof.result !== "no-tests") return { ...proof, tests };
  // Someone has written them beforehand, and they failed.
  if (tests.every(({ borrowed }) => borrowed)) return { result: "fails-without", tests };
  return {
    ...untried('Its tests are in files that are not known as tests, so they were not run alone. Set "tests".'),
    tests,
  };
}

async function hasTestFiles({ repo, settings }: RunContext, commit: string): Promise<boolean> {
  const paths = (await listFiles(repo.git, commit, ".")).map(({ path }) => path);
  return filesWithTests(paths, settings.tests).length > 0;
}

/** Also gives the commit that has the tests `alone`, if there is one. */
async function tryWithout(
  context: RunContext,
  { job, base, commit }: Candidate,
): Promise<ProofResult & { alone?: string }> {
  const { repo, settings, targetBranch } = context;
  const { id } = job.spec;
  if (!settings.verify) return untried('There is no "verify" to run its tests with. Set it, or turn "prove" off.');
  const isTest = testMatcher(settings.tests);
  const changes = await diffTrees(repo.git, base, commit);
  const others = settings.tests.length > 0 ? [] : changes.filter(({ path }) => !isTest(path));
  const inline = await inlineTestEdits(repo.git, others);
  const edits = [...changes.filter(({ path }) => isTest(path)).map(redo), ...inline.edits];
  if (!edits.some(({ entry }) => entry)) {
    return inline.areInNewFiles
      ? untried("Its tests are in the new files that they test, so they cannot be run without them.")
      : { result: "no-tests", doubt: "It adds or changes no test, so nothing shows that it works." };
  }

  context.emit({ type: "phase", id, phase: "prove" });
  const testsAlone = await commitTree(repo.git, await editTree(repo, base, edits), [base], "The tests alone");
  const { problem: failure } = await tryCommit(
    context,
    testsAlone,
    id,
    "running verify with only this workstream's tests",
  );
  if (!failure) {
    const doubt = "Its tests pass without its other changes too, so they do not show that it works.";
    return { result: "passes-without", doubt, alone: testsAlone };
  }
  if (failure.code !== "verify") return untried(`Its tests could not be run alone: ${failure.message}`);
  const doubt = `${targetBranch} fails verify by itself, so a failure without this work proves nothing.`;
  return {
    ...((await tryTarget(context, base, id)) ? untried(doubt) : { result: "fails-without" }),
    alone: testsAlone,
  };
}

/** Each Rust file as the target has it, with the unit tests that the work has. */
async function inlineTestEdits(
  git: Git,
  changes: readonly Change[],
): Promise<{ edits: TreeEdit[]; areInNewFiles: boolean }> {
  const files = await readTexts(
    git,
    changes.filter(({ path, after }) => after && path.endsWith(".rs")),
  );
  const edits: TreeEdit[] = [];
  let areInNewFiles = false;
  for (const { path, before, after = "" } of files.filter((file) => !isTooLong(file))) {
    const [[code, oldTests], [, tests]] = [splitInlineTests(before ?? ""), splitInlineTests(after)];
    if (!tests || tests === oldTests) continue;
    if (before === undefined) areInNewFiles = true;
    else edits.push({ path, entry: { mode: "100644", id: await writeObject(git, "blob", `${code}\n${tests}`) } });
  }
  return { edits, areInNewFiles };
}
