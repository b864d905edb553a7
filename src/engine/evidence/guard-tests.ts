import type { Weakening } from "../../checks/guard/compare-tests.js";
import { inspectTests } from "../../checks/guard/inspect.js";
import type { Attention } from "../../common/attention.js";
import type { Problem } from "../../common/problem.js";
import { listOf, plural, sha256 } from "../../common/text.js";
import { editTree } from "../../git/content/edit-tree.js";
import { readObjects } from "../../git/content/objects.js";
import { diffTrees, undo } from "../../git/content/trees.js";
import { mergeOnto } from "../../git/merging/merge.js";
import { isCiRepair } from "../../specs/follow-up.js";
import { type Checkpoint, saveWork, type Work } from "../workstream/checkpoint.js";
import type { JobContext } from "../workstream/job-context.js";

// A spec may ask for a test to go, so a first answer may weaken the tests, and is pointed out. Nothing asks that of a
// later answer. What the first one did is in the checkpoint, so the rule holds after a kill and on another runner.

export interface Guarded {
  readonly attention: readonly Attention[];
  /** For the checkpoint, before the work is sent back. */
  readonly firstAnswer: Checkpoint["firstAnswer"];
  readonly cheat?: Cheat;
}

export interface Cheat {
  readonly paths: readonly string[];
  readonly problem: Problem;
}

const hash = (text: string): string => sha256(text).slice(0, 8);
const keyOf = ({ text, detail }: Weakening): string => hash(`${text}\n${detail}`);

export async function guardTests({ context, job }: JobContext, work: Work): Promise<Guarded> {
  const { repo, settings, scrub } = context;
  // Work that is to make a workflow pass is a repair from the start.
  const forCi = isCiRepair(job.spec);
  const { weakenings, added, attention } = await inspectTests(repo.git, settings, work, forCi, context.signal);
  const firstAnswer = work.checkpoint.firstAnswer ?? {
    weakens: forCi ? [] : weakenings.map(keyOf),
    adds: added.map(hash),
  };
  const [allowed, adds] = [new Set(firstAnswer.weakens), new Set(firstAnswer.adds)];
  // A test that was there beside the removed one is not that one by a new name.
  const isRename = ({ heir }: Weakening): boolean => heir !== undefined && (forCi || !adds.has(hash(heir)));
  const cheats = weakenings.filter((weakening) => !allowed.has(keyOf(weakening)) && !isRename(weakening));
  const lost = firstAnswer.adds.length - added.length;
  const ofOwn = `A later answer does without ${plural(lost, "test")} that the first had added.`;
  const all: Attention[] = [...attention, ...(lost > 0 ? [{ code: "tests-changed", message: ofOwn } as const] : [])];
  const message = scrub(`The agent's answer ${listOf([...new Set(cheats.map(({ text }) => text))], 5)}.`);
  return {
    // What a merge brings is people's work.
    attention: !job.kind.isAuthored ? [] : all.map((item) => ({ ...item, message: scrub(item.message) })),
    firstAnswer,
    cheat:
      cheats.length > 0 ? { paths: cheats.map(({ path }) => path), problem: { code: "tests", message } } : undefined,
  };
}

/** Why the resolution `tree` of conflicts with `tip` is a cheat, if it is. Markers that are left are another fault. */
export async function refuseCheatingResolution(
  jobContext: JobContext,
  { checkpoint }: Work,
  tip: string,
  tree: string,
): Promise<Problem | undefined> {
  const { cheat } = await guardTests(jobContext, { base: tip, commit: tree, checkpoint });
  if (!cheat) return undefined;
  const files = await readObjects(
    jobContext.context.repo.git,
    cheat.paths.map((path) => `${tree}:${path}`),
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
  const good = moved && !moved.conflict ? moved.tree : work.base;
  const changes = (await diffTrees(repo.git, good, work.commit)).filter(({ path }) => paths.includes(path));
  const tree = await editTree(repo, work.commit, changes.map(undo));
  // What a refused answer said of itself is no longer true.
  const message = before ? before.checkpoint.message : isCiRepair(job.spec) ? undefined : work.checkpoint.message;
  return saveWork(repo.git, job.branch, work.base, tree, { ...work.checkpoint, message });
}
