import type { Attention } from "../../common/attention.js";
import type { Problem } from "../../common/problem.js";
import { listOf } from "../../common/text.js";
import { editTree } from "../../git/edit-tree.js";
import { mergeOnto } from "../../git/merge.js";
import { diffTrees, undo } from "../../git/trees.js";
import { isCiRepair } from "../../specs/follow-up.js";
import { saveWork, type Work } from "../workstream/checkpoint.js";
import type { JobContext } from "../workstream/job-context.js";
import { inspectTests, keyOf } from "./inspect.js";

// A spec may ask for a test to go, so a first answer may weaken the tests, and is pointed out. Nothing asks that of a
// later answer. What the first one did is in the checkpoint, so the rule holds after a kill and on another runner.

export interface Guarded {
  readonly attention: readonly Attention[];
  /** For the checkpoint, before the work is sent back. */
  readonly weakens: string[];
  readonly cheat?: Cheat;
}

export interface Cheat {
  readonly paths: readonly string[];
  readonly problem: Problem;
}

export async function guardTests({ context, job }: JobContext, work: Work): Promise<Guarded> {
  const { repo, settings, scrub } = context;
  // Work that is to make a workflow pass is a repair from the start.
  const forCi = isCiRepair(job.spec);
  const { weakenings, attention } = await inspectTests(repo.git, settings, work, forCi);
  const weakens = work.checkpoint.weakens ?? (forCi ? [] : weakenings.map(keyOf));
  const allowed = new Set(weakens);
  const cheats = weakenings.filter((weakening) => !allowed.has(keyOf(weakening)));
  const message = scrub(`The agent's answer ${listOf([...new Set(cheats.map(({ text }) => text))], 5)}.`);
  return {
    // What a merge brings is people's work.
    attention: job.merges ? [] : attention.map((item) => ({ ...item, message: scrub(item.message) })),
    weakens,
    cheat:
      cheats.length > 0 ? { paths: cheats.map(({ path }) => path), problem: { code: "tests", message } } : undefined,
  };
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
  const { message } = (before ?? work).checkpoint;
  return saveWork(repo.git, job.branch, work.base, tree, { ...work.checkpoint, message });
}
