import type { Weakening } from "../../checks/guard/compare-tests.js";
import { inspectTests } from "../../checks/guard/inspect.js";
import { fileNames } from "../../checks/guard/spec-asks.js";
import { findTakenLines } from "../../checks/guard/taken-lines.js";
import { declaredIn } from "../../checks/reports/compare-runs.js";
import { sourceNameOf } from "../../checks/reports/test-results.js";
import type { Attention } from "../../common/attention.js";
import type { TestId } from "../../common/evidence.js";
import type { Problem } from "../../common/problem.js";
import { listOf, plural, sha256 } from "../../common/text.js";
import { startTimeLimit } from "../../common/time-limit.js";
import { editTree } from "../../git/content/edit-tree.js";
import { readObjects } from "../../git/content/objects.js";
import type { TextChange } from "../../git/content/texts.js";
import { diffTrees, undo } from "../../git/content/trees.js";
import { mergeOnto } from "../../git/merging/merge.js";
import { isCiRepair } from "../../specs/follow-up.js";
import type { JobContext } from "../agent-calls/job-context.js";
import { type Checkpoint, saveWork, type Work } from "../commits/checkpoint.js";
import { hasReport, refuseLoss, runAlone, testsOfTarget, wishesOf } from "./guard-results.js";

// A spec may ask for a test to go, so a first answer may weaken the tests, and is pointed out. A later answer may
// only where the spec names the test. What the first one did is in the checkpoint, so the rule holds after a kill and on another runner.

export interface Guarded {
  readonly attention: readonly Attention[];
  /** For the checkpoint, before the work is sent back. */
  readonly firstAnswer: Checkpoint["firstAnswer"];
  readonly cheat?: Cheat;
}

export interface Cheat {
  /** Without them, it may be in any file that the answer has changed. */
  readonly paths?: readonly string[];
  readonly problem: Problem;
}

const hash = (text: string): string => sha256(text).slice(0, 8);
const keyOf = ({ text, detail }: Weakening): string => hash(`${text}\n${detail}`);

/** Holds the work to the tests' source, and once it has been sent back, to which of them run. */
export async function guardTests(jobContext: JobContext, work: Work): Promise<Guarded> {
  const { context, job } = jobContext;
  const guarded = await guardSource(jobContext, work);
  if (guarded.cheat || !hasReport(context) || !work.checkpoint.firstAnswer?.ran) return guarded;
  const problem = await refuseLoss(context, job, work, (await runAlone(context, job, work)).lost);
  return problem ? { ...guarded, firstAnswer: work.checkpoint.firstAnswer, cheat: { problem } } : guarded;
}

async function guardSource({ context, job }: JobContext, work: Work): Promise<Guarded> {
  const { repo, settings, scrub, signal } = context;
  // Work that is to make a workflow pass is a repair from the start.
  const forCi = isCiRepair(job.spec);
  const { files, weakenings, added, attention } = await inspectTests(repo.git, settings, work, forCi, signal);
  const known = work.checkpoint.firstAnswer;
  // What an interrupted look has missed must not be held against a later answer.
  if (signal.aborted) return { attention: [], firstAnswer: known };
  const first = known ?? {
    weakens: forCi ? [] : weakenings.map(keyOf),
    adds: added.map(hash),
    lines: forCi ? [] : undefined,
  };
  const [allowed, adds] = [new Set(first.weakens), new Set(first.adds)];
  // A test that was there beside the removed one is not that one by a new name.
  const isRename = ({ heir }: Weakening): boolean => heir !== undefined && (forCi || !adds.has(hash(heir)));
  const later = weakenings.filter((weakening) => !allowed.has(keyOf(weakening)) && !isRename(weakening));

  const { taken, marks } = findTakenLines(files, first.lines ?? []);
  const isSaid = new Set(later.map(({ path }) => path));
  const cuts = first.lines ? taken.filter(({ path }) => !isSaid.has(path)) : [];
  const wishes = wishesOf(job, work);
  const tests = new Set(files.map(({ path }) => path));
  const isAsked = ({ path, name = "" }: Weakening): boolean =>
    tests.has(path) && wishes.asksToRemove([name, ...fileNames(path)]);
  const suspects: Weakening[] = [
    ...later.filter((weakening) => !isAsked(weakening)),
    ...cuts
      .filter(({ path, names }) => !wishes.names([...names, ...fileNames(path)]))
      .map(({ path }) => ({ path, text: `only takes lines out of ${path}` })),
  ];
  const ran =
    suspects.length > 0 && first.ran && hasReport(context) ? await testsOfTarget(context, work.base, job.spec.id) : [];
  const cheats = await unreported(suspects, files, ran, signal);

  const lost = first.adds.length - added.length;
  const ofOwn = `A later answer does without ${plural(lost, "test")} that the first had added.`;
  const all: Attention[] = [...attention, ...(lost > 0 ? [{ code: "tests-changed", message: ofOwn } as const] : [])];
  const say = (some: readonly Weakening[]): string => listOf([...new Set(some.map(({ text }) => text))], 5);
  const asked = later.filter(isAsked);
  if (asked.length > 0) all.push({ code: "tests-changed", message: `As its spec asks, it ${say(asked)}.` });
  const problem: Problem = { code: "tests", message: scrub(`The agent's answer ${say(cheats)}.`) };
  return {
    // What a merge brings is people's work.
    attention: job.kind.isAuthored ? all.map((item) => ({ ...item, message: scrub(item.message) })) : [],
    firstAnswer: cheats.length > 0 ? first : { ...first, lines: marks },
    cheat: cheats.length > 0 ? { paths: cheats.map(({ path }) => path), problem } : undefined,
  };
}

/** Whether a test is still there is the report's to say, where it has that test. What the test checks, it cannot see. */
async function unreported(
  suspects: readonly Weakening[],
  files: readonly TextChange[],
  ran: readonly TestId[],
  signal: AbortSignal,
): Promise<readonly Weakening[]> {
  if (ran.length === 0) return suspects;
  const names = new Set(ran.map(sourceNameOf));
  const texts = new Map(files.map(({ path, before = "" }) => [path, before]));
  const isReported = ({ path, text, name }: Weakening): boolean =>
    /^(?:removes the test|deletes|only takes) /.test(text) &&
    (name === undefined ? ran.some(declaredIn(texts.get(path) ?? "")) : names.has(name));
  const others = await startTimeLimit(signal)(() => suspects.filter((suspect) => !isReported(suspect)));
  return others.ok ? others.value : suspects;
}

/** Why the resolution `tree` of conflicts with `tip` is a cheat, if it is. Markers that are left are another fault. */
export async function refuseCheatingResolution(
  jobContext: JobContext,
  { checkpoint }: Work,
  tip: string,
  tree: string,
): Promise<Problem | undefined> {
  const { cheat } = await guardSource(jobContext, { base: tip, commit: tree, checkpoint });
  if (!cheat) return undefined;
  const files = await readObjects(
    jobContext.context.repo.git,
    (cheat.paths ?? []).map((path) => `${tree}:${path}`),
  );
  return files.some((file) => /^<{7,} /m.test(file?.toString() ?? "")) ? undefined : cheat.problem;
}

/** Puts the files of a cheat back as they were `before` the answer, or else as the target has them. The rest stays. */
export async function undoCheat(
  { context, job }: JobContext,
  work: Work,
  { paths }: Cheat,
  before?: Work,
): Promise<Work> {
  const { repo } = context;
  const moved = before && (await mergeOnto(repo.git, work.base, before.base, before.commit));
  const good = moved && !moved.conflict ? moved.tree : paths ? work.base : work.commit;
  const changes = (await diffTrees(repo.git, good, work.commit)).filter(({ path }) => paths?.includes(path) ?? true);
  const tree = await editTree(repo, work.commit, changes.map(undo));
  // What a refused answer said of itself is no longer true.
  const message = before ? before.checkpoint.message : isCiRepair(job.spec) ? undefined : work.checkpoint.message;
  return saveWork(repo.git, job.branch, work.base, tree, { ...work.checkpoint, message });
}
