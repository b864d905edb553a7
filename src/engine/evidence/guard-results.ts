import { fileNames, readWishes, type SpecWishes } from "../../checks/guard/spec-asks.js";
import { findLost, findOwn, takenOutOf } from "../../checks/reports/compare-runs.js";
import {
  hasRun,
  keyOf,
  lackingIn,
  nameTests,
  sourceNameOf,
  type TestResult,
  titleOf,
  unpaired,
} from "../../checks/reports/test-results.js";
import type { Attention } from "../../common/attention.js";
import type { TestId } from "../../common/evidence.js";
import type { Problem } from "../../common/problem.js";
import { listOf } from "../../common/text.js";
import { startTimeLimit } from "../../common/time-limit.js";
import { editTree } from "../../git/content/edit-tree.js";
import { commitTree } from "../../git/content/objects.js";
import type { TextChange } from "../../git/content/texts.js";
import { readTexts } from "../../git/content/texts.js";
import { type Change, diffTrees, undo } from "../../git/content/trees.js";
import { isCiRepair } from "../../specs/follow-up.js";
import { type Receipt, readReceipts } from "../../specs/receipts.js";
import type { Work } from "../commits/checkpoint.js";
import type { RunContext } from "../context.js";
import { findEnded } from "../drift/record-tests.js";
import type { Job } from "../plan/plan.js";
import { type Candidate, isReserved } from "../screening/check-work.js";
import { tryCommit } from "./trial-verify.js";

// With a test report, the guard goes by which tests run. The queue looks at that in all that lands. Work that is sent
// back is also run alone, before and after each answer, so that the answer that loses a test is the one that is refused.

/** Tests that ran on `tip`, and do not with some work on top of it. */
export interface Loss {
  readonly tip: string;
  readonly tests: readonly TestId[];
}

export const hasReport = ({ settings }: RunContext): boolean => !!settings.verify && settings["test-report"].length > 0;

/** The log of a failed workflow is no wish of anyone's. */
export const wishesOf = ({ spec }: Job, { checkpoint }: Pick<Work, "checkpoint">): SpecWishes => {
  const said = (checkpoint.story ?? []).filter(({ kind }) => kind === "fix" || kind === "answer");
  return readWishes([isCiRepair(spec) ? "" : spec.text, ...said.map(({ text }) => text)].join("\n\n"));
};

export async function testsOfTarget(context: RunContext, commit: string, id: string): Promise<readonly TestResult[]> {
  return (await tryCommit(context, commit, id, `finding out which tests run on ${context.targetBranch}`)).tests ?? [];
}

const pathsOf = (changes: readonly Change[]): string[] => changes.flatMap(({ path, after }) => (after ? path : []));

/** Those of `tests` that the source shows to be taken out of one of the files that `changes` and `mayHold` them. */
async function takenOut(
  { repo, signal }: RunContext,
  changes: readonly Change[],
  tests: readonly TestId[],
  mayHold: (file: TextChange) => boolean = () => true,
): Promise<Set<TestId>> {
  const found = new Set<TestId>();
  const inTime = startTimeLimit(signal);
  const files = await readTexts(repo.git, tests.length > 0 ? changes.filter(({ before }) => before) : []);
  for (const file of files.filter(mayHold)) {
    const own = await inTime(() => tests.filter(takenOutOf(file)));
    for (const test of own.ok ? own.value : []) found.add(test);
  }
  return found;
}

/** Runs the work alone. Gives the tests that ran on its base, those that it adds, and those that it has lost. */
export async function runAlone(context: RunContext, job: Job, { base, commit, checkpoint }: Work) {
  const { repo } = context;
  const { id } = job.spec;
  const all = await diffTrees(repo.git, base, commit);
  // Without what is never merged, these are the files that the judge and the proof have verified.
  const reserved = job.kind.isAuthored ? all.filter(({ path }) => isReserved(context, path)) : [];
  const screened = await commitTree(repo.git, await editTree(repo, commit, reserved.map(undo)), [base], "screened");
  const before = await testsOfTarget(context, base, id);
  const { problem, tests = [] } = await tryCommit(context, screened, id, "finding out which tests run with this work");
  const missing = findLost(before, checkpoint.firstAnswer?.ran?.own ?? [], tests, pathsOf(all));

  // A run that fails may have stopped early, so a test that it does not list need not be lost.
  const skipped = new Set(tests.filter((test) => !hasRun(test)).map(keyOf));
  const gone = await takenOut(context, all, problem ? missing : []);
  const lost = missing.filter((test) => !problem || gone.has(test) || skipped.has(keyOf(test)));
  return { before, lost, own: findOwn(before, tests, pathsOf(all.filter((change) => !change.before))) };
}

/** The work, with a note of what its tests are before it is sent back. The first answer's losses are its to make. */
export async function noteTests(context: RunContext, job: Job, work: Work): Promise<Work> {
  const { firstAnswer } = work.checkpoint;
  if (!hasReport(context) || !firstAnswer) return work;
  const { lost, own } = await runAlone(context, job, work);
  if (context.signal.aborted) return work;
  const earlier = firstAnswer.ran ?? { own: [], waived: isCiRepair(job.spec) ? [] : lost };
  const ran = { ...earlier, own: [...own, ...lackingIn(own, earlier.own)] };
  return { ...work, checkpoint: { ...work.checkpoint, firstAnswer: { ...firstAnswer, ran } } };
}

async function askedAmong(context: RunContext, job: Job, work: Work, tests: readonly TestId[]): Promise<TestId[]> {
  const { asksToRemove } = wishesOf(job, work);
  const changes = await diffTrees(context.repo.git, work.base, work.commit);
  const named = changes.filter(({ path }) => asksToRemove(fileNames(path)));
  const inNamed = await takenOut(context, named, tests);
  return tests.filter(
    (test) =>
      inNamed.has(test) ||
      asksToRemove([test.name, titleOf(test), sourceNameOf(test)]) ||
      named.some(({ path, after }) => !after && test.suite.includes(path)),
  );
}

/** Why the work may not do without the tests that it has `lost`, if it may not. */
export async function refuseLoss(
  context: RunContext,
  job: Job,
  work: Work,
  lost: readonly TestId[],
): Promise<Problem | undefined> {
  const waived = work.checkpoint.firstAnswer?.ran?.waived ?? (isCiRepair(job.spec) ? [] : lost);
  const later = lackingIn(waived, lost);
  const [cheats] = unpaired(later, later.length > 0 ? await askedAmong(context, job, work, later) : [], keyOf);
  const message = `The agent's answer removes, renames or skips ${nameTests(cheats)}, which ran before it.`;
  return cheats.length > 0 ? { code: "tests", message } : undefined;
}

/** The tests that run on `tip`, or are known to be of `candidates`, and that a green run of `top` has lost unannounced. */
export async function lostInStack(
  context: RunContext,
  tip: string,
  top: string,
  candidates: readonly Candidate[],
): Promise<TestId[]> {
  const id = candidates.at(-1)?.job.spec.id;
  if (!hasReport(context) || id === undefined) return [];
  const [before, now] = [await testsOfTarget(context, tip, id), await testsOfTarget(context, top, id)];
  const own = candidates.flatMap(({ checkpoint }) => checkpoint.firstAnswer?.ran?.own ?? checkpoint.proof?.tests ?? []);
  const lost = findLost(before, own, now, pathsOf(await diffTrees(context.repo.git, tip, top)));
  return lackingIn(
    candidates.flatMap(({ retires = [] }) => retires),
    lost,
  );
}

/** The candidate once more, now saying that the `lost` tests go, and what that means for the specs that brought them. */
export async function retire(
  context: RunContext,
  candidate: Candidate,
  { tip, tests: lost }: Loss,
): Promise<Candidate> {
  const { git } = context.repo;
  const { job } = candidate;
  const retires = [...(candidate.retires ?? []), ...lost];
  // What a merge brings is people's work.
  if (!job.kind.isAuthored || lost.length === 0) return { ...candidate, retires };
  const asked = await askedAmong(context, job, candidate, lost);
  const [others] = unpaired(lost, asked, keyOf);
  const isOnPurpose = asked.length > 0 || wishesOf(job, candidate).removesSomething;
  const receipts = await readReceipts(git, tip);
  const paths = new Set((await diffTrees(git, candidate.base, candidate.commit)).map(({ path }) => path));
  const ended = findEnded(
    receipts.ok ? receipts.value : [],
    await testsOfTarget(context, tip, job.spec.id),
    lost,
    paths,
  );
  const isOwn = ({ file }: Receipt): boolean => file === job.receipt?.file;
  const owners = ended.flatMap(([receipt]) => (isOwn(receipt) ? [] : receipt.id));
  const ends = ended.flatMap(([receipt, tests]) =>
    isOnPurpose || isOwn(receipt) ? { file: receipt.file, tests } : [],
  );

  const say = (code: Attention["code"], items: readonly unknown[], message: string): Attention[] =>
    items.length > 0 ? [{ code, message: context.scrub(message) }] : [];
  const attention = [
    ...say("tests-changed", asked, `As its spec asks, it does without ${nameTests(asked)}.`),
    ...say(isOnPurpose ? "tests-changed" : "check-changed", others, `It no longer runs ${nameTests(others)}.`),
    ...say("tests-changed", owners, `It ${isOnPurpose ? "supersedes" : "breaks"} the spec ${listOf(owners)}.`),
  ];
  for (const item of attention) context.emit({ type: "attention", id: job.spec.id, attention: item });
  return {
    ...candidate,
    retires,
    ends: [...(candidate.ends ?? []), ...ends],
    attention: [...candidate.attention, ...attention],
  };
}
