import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Problem } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import type { Worktree } from "../../git/worktree/worktree.js";
import { specChanges } from "../../specs/history.js";
import { implementPrompt } from "../agent-calls/prompts/implement.js";
import { repairPrompt } from "../agent-calls/prompts/repair.js";
import { revisePrompt } from "../agent-calls/prompts/revise.js";
import { problemOf } from "../exceptions.js";
import { type Lease, writeLease } from "../worktrees/pool/lease.js";
import type { Slot } from "../worktrees/pool/slot.js";
import { saveLeasedWork } from "../worktrees/saving/save-work.js";
import { surveyPrepared } from "../worktrees/setup/prepared.js";
import { blankCheckpoint, type Checkpoint, rebaseWork, type Work } from "./checkpoint.js";
import { callAgent, type JobContext, MENDING, setUp, type WorkResult } from "./job-context.js";
import { afterTurn, beforeTurn, type EditTask, taskFor } from "./record-answer.js";

/**
 * Has the agent implement the job, or with a `failure` mend it, on top of the target's tip and the `kept` work.
 * Whatever happens, what it wrote ends up on the job's branch. Gives nothing if the job never got a worktree.
 */
export function editInWorktree(
  jobContext: JobContext,
  kept: Work | undefined,
  failure?: Problem,
): Promise<WorkResult | undefined> {
  return jobContext.pool.withSlot(failure ? MENDING : jobContext.priority, jobContext.signal, async (slot) => {
    const { context, job } = jobContext;
    const { git } = context.repo;
    const task = taskFor(failure);
    if (!context.settings.setup) context.emit({ type: "phase", id: job.spec.id, phase: task });
    const tip = await context.target.tip();
    const work = kept && (await rebaseWork(git, job.branch, kept, tip));
    const [base, start] = work ? [work.base, work.commit] : [tip, tip];

    const ready = await prepare(jobContext, slot, base, start);
    if (!ready.ok) return { work, problem: ready.error };
    const worktree = ready.value;
    // Attributes can make git see a change in a fresh checkout, such as in a file committed with the wrong line ends.
    const mayDiffer = context.settings.setup || existsSync(join(worktree.path, ".gitattributes"));
    const prepared = mayDiffer ? await surveyPrepared(context.repo, worktree, start) : undefined;
    const changes =
      !failure && job.reason === "edited" && job.receipt
        ? await specChanges(git, tip, job.spec, job.receipt)
        : undefined;
    const mendPrompt = task === "revise" ? revisePrompt : repairPrompt;
    const prompt = failure
      ? mendPrompt(context, job, withLeftOut(failure, work))
      : implementPrompt(context, job, work, changes);

    const earlier = work?.checkpoint ?? blankCheckpoint(job.spec.id, context.keptFor, job.spec.hash);
    const checkpoint = { ...earlier, specHash: job.spec.hash, ...beforeTurn(task) };
    return underLease(
      jobContext,
      slot,
      worktree,
      { branch: job.branch, base, start, prepared, checkpoint },
      task,
      prompt,
    );
  });
}

/** A file that was left out is a likely cause, and the agent no longer finds it. */
function withLeftOut(failure: Problem, work?: Work): Problem {
  const leftOut = work?.checkpoint.attention?.filter(({ code }) => code === "left-out") ?? [];
  return { ...failure, message: [failure.message, ...leftOut.map(({ message }) => message)].join(" ") };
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
): Promise<WorkResult> {
  const { context, job, signal } = jobContext;
  let lease = first;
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
    onSuccess: (message) => record(afterTurn(task, lease.checkpoint, prompt, message)),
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
      problem: problem && flaw ? { ...problem, message: `${problem.message} ${flaw.message}` } : (problem ?? flaw),
    };
  } catch (error) {
    // The worktree stays, with its lease, for the next run to save. Other agents' work would fare no better.
    context.halt(problemOf(error));
    return { problem: problemOf(error) };
  }
}
