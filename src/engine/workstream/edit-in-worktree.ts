import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Problem } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import { oneLine } from "../../common/text.js";
import { diffTrees } from "../../git/content/trees.js";
import type { Worktree } from "../../git/worktree/worktree.js";
import { callAgent, type JobContext, MENDING, setUp, type WorkResult } from "../agent-calls/job-context.js";
import { implementPrompt } from "../agent-calls/prompts/implement.js";
import { repairPrompt, revisePrompt, type SendBack } from "../agent-calls/prompts/repair.js";
import { amendWork, blankCheckpoint, type Checkpoint, type Work } from "../commits/checkpoint.js";
import { problemOf } from "../exceptions.js";
import { isReserved } from "../screening/check-work.js";
import { type ClosingMessage, readClosingMessage } from "../story/closing-message.js";
import { updateSpecIn } from "../story/current-spec.js";
import { readArrivals, readStory } from "../story/read-story.js";
import { type Lease, writeLease } from "../worktrees/pool/lease.js";
import type { Slot } from "../worktrees/pool/slot.js";
import { saveLeasedWork } from "../worktrees/saving/save-work.js";
import { surveyPrepared } from "../worktrees/setup/prepared.js";
import { rebaseWork } from "./rebase-work.js";
import { afterIdleTurn, afterTurn, beforeTurn, type EditTask, taskFor } from "./record-answer.js";

/**
 * Has the agent implement the job, or with a `failure` mend it, on top of the target's tip and the `kept` work.
 * Whatever happens, what it wrote ends up on the job's branch. Gives nothing if the job never got a worktree.
 */
export function editInWorktree(
  jobContext: JobContext,
  kept: Work | undefined,
  failure?: SendBack,
): Promise<WorkResult | undefined> {
  return jobContext.pool.withSlot(failure ? MENDING : jobContext.priority, jobContext.signal, async (slot) => {
    const { context, job } = jobContext;
    const task = taskFor(failure);
    if (!context.settings.setup) context.emit({ type: "phase", id: job.spec.id, phase: task });
    const tip = await context.target.tip();
    const work = kept && (await rebaseWork(context, job, kept, tip));
    const [base, start] = work ? [work.base, work.commit] : [tip, tip];

    const ready = await prepare(jobContext, slot, base, start);
    if (!ready.ok) return { work, problem: ready.error };
    const worktree = ready.value;
    const copy = await updateSpecIn(context, worktree.path, job.spec, tip, work);
    // Attributes can make git see a change in a fresh checkout, such as in a file committed with the wrong line ends.
    const mayDiffer =
      context.settings.setup ||
      ["updated", "older"].includes(copy) ||
      existsSync(join(worktree.path, ".gitattributes"));
    const prepared = mayDiffer ? await surveyPrepared(context.repo, worktree, start) : undefined;
    const story = await readStory(context, job, tip, work);
    const prompt = !failure
      ? implementPrompt(context, story, copy)
      : task === "revise"
        ? revisePrompt(context, story, failure)
        : repairPrompt(context, story, failure, await readArrivals(context, kept?.base ?? base, base));

    const earlier = work?.checkpoint ?? blankCheckpoint(job.spec.id, context.keptFor, job.spec.hash);
    // What was said of no change at all is no account of the change to come.
    const told = story.hasChanges ? earlier : { ...earlier, subject: undefined, message: undefined };
    const lease = { branch: job.branch, base, start, prepared, checkpoint: beforeTurn(told, job.spec.hash, failure) };
    const { said, ...step } = await underLease(jobContext, slot, worktree, lease, task, prompt);
    if (!work || !step.work || !said || !story.hasChanges) return step;
    return { ...step, work: await noteIfUnchanged(jobContext, work, step.work, said) };
  });
}

async function noteIfUnchanged(
  { context, job }: JobContext,
  before: Work,
  after: Work,
  said: ClosingMessage,
): Promise<Work> {
  const { git } = context.repo;
  const changes = await diffTrees(git, before.commit, after.commit);
  if (changes.some(({ path }) => !isReserved(context, path))) return after;
  const checkpoint = afterIdleTurn(before.checkpoint, after.checkpoint, said);
  const last = checkpoint.story?.at(-1);
  if (last?.kind === "declined") {
    const text = context.scrub(`The agent changed nothing for your request: ${oneLine(last.text)}`);
    context.emit({ type: "note", id: job.spec.id, text });
  }
  return amendWork(git, job.branch, after, checkpoint);
}

async function prepare(
  jobContext: JobContext,
  slot: Slot,
  base: string,
  start: string,
): Promise<Result<Worktree, Problem>> {
  const { branch } = jobContext.job;
  const worktree = await slot.checkout(start, branch);
  const problem = await setUp(jobContext, worktree);
  if (!problem) return ok(worktree);
  if (problem.code !== "setup" || start === base) return fail(problem);
  // The work itself may have broken `setup`, and only the agent can mend that.
  const again = await setUp(jobContext, await slot.checkout(base));
  return again ? fail(again) : ok(await slot.checkout(start, branch));
}

async function underLease(
  jobContext: JobContext,
  slot: Slot,
  worktree: Worktree,
  first: Lease,
  task: EditTask,
  prompt: string,
): Promise<WorkResult & { said?: ClosingMessage }> {
  const { context, job, signal } = jobContext;
  let lease = first;
  let said: ClosingMessage | undefined;
  function record(facts: Partial<Checkpoint>): void {
    lease = { ...lease, checkpoint: { ...lease.checkpoint, ...facts } };
    try {
      writeLease(context.repo, worktree, lease);
    } catch {
      // The first lease still guards the worktree.
    }
  }

  writeLease(context.repo, worktree, lease);
  if (context.settings.setup) context.emit({ type: "phase", id: job.spec.id, phase: task });
  const answer = await callAgent(jobContext, {
    task,
    prompt,
    place: { worktree },
    resume: lease.checkpoint.conversation,
    onConversation: (conversation) => record({ conversation }),
    onSuccess: (message = "") => {
      said = readClosingMessage(message, prompt);
      record(afterTurn(task, lease.checkpoint, said));
    },
  }).catch((error: unknown) => ({ problem: problemOf(error, signal) }));

  try {
    await slot.endUse();
    const known = {
      tip: await context.target.tip(),
      specText: job.spec.text,
      reports: context.settings["test-report"],
    };
    const { work, flaw, snapshot } = await saveLeasedWork(context.repo, worktree, lease, known);
    await slot.noteSnapshot(snapshot);
    const problem = answer.problem ?? lease.checkpoint.stopped;
    return {
      work,
      said,
      problem: problem && flaw ? { ...problem, message: `${problem.message} ${flaw.message}` } : (problem ?? flaw),
    };
  } catch (error) {
    // The worktree stays, with its lease, for the next run to save. Other agents' work would fare no better.
    context.halt(problemOf(error));
    return { problem: problemOf(error) };
  }
}
