import { abortProblem, type Problem, statusAfter } from "../../common/problem.js";
import { branchRef, deleteBranch, findBranch, mergeBase, resolveCommit } from "../../git/refs.js";
import { diffTrees } from "../../git/trees.js";
import { isDiskFull, troubleOf } from "../exceptions.js";
import { isImplemented } from "../plan/plan.js";
import { screenWork } from "./check-work.js";
import { amendWork, blankCheckpoint, findCheckpoint, type Work } from "./checkpoint.js";
import { develop } from "./edit-in-worktree.js";
import type { Step, Workshop } from "./job-context.js";
import { land } from "./landing.js";

export type Ending = "done" | "failed" | "paused" | "unstarted";

/** Takes one job from its `kept` work, or from nothing, onto the target, or as far as it will go. */
export async function runWorkstream(shop: Workshop, kept: Work | undefined): Promise<{ ending: Ending; work?: Work }> {
  const { context, job } = shop;
  const { id } = job.spec;
  let step: Step | undefined;
  try {
    const inUse = kept && (await refuseCheckedOut(shop));
    step = inUse ? { work: kept, problem: inUse } : await advance(shop, kept);
    if (!step) return { ending: "unstarted", work: kept };
    if (!step.problem) return { ending: "done" };
    if (step.work && !inUse) step = { ...step, work: await putAway(shop, step.work, step.problem) };
  } catch (error) {
    if (isDiskFull(error)) context.halt(troubleOf(error));
    step = {
      work: step?.work ?? (await workOnBranch(shop).catch(() => kept)),
      problem: step?.problem ?? troubleOf(error),
    };
  }
  const problem = step.problem ?? abortProblem(shop.signal);
  const error = { ...problem, message: context.scrub(problem.message) };
  context.emit({
    type: "stopped",
    id,
    error,
    kept: step.work ? (isImplemented(job, step.work) ? "finished" : "partial") : null,
  });
  return { ending: statusAfter(problem) === "failed" ? "failed" : "paused", work: step.work };
}

async function refuseCheckedOut({ context, job }: Workshop): Promise<Problem | undefined> {
  const checkout = (await findBranch(context.repo.git, job.branch))?.checkout;
  if (!checkout) return undefined;
  return {
    code: "checkout",
    message: `Its branch ${job.branch} is checked out in ${checkout}. Switch away from it there, then run again.`,
  };
}

async function advance(shop: Workshop, kept: Work | undefined): Promise<Step | undefined> {
  const { context, job } = shop;
  const work = kept ?? (await workOfMerge(shop));
  if (work && isImplemented(job, work)) {
    // The user may have lifted the objection. If not, only the agent can meet it.
    const objection = ["protected", "secret"].includes(work.checkpoint.stopped?.code ?? "");
    if (!objection || (await screenWork(context, job, work)).ok) return land(shop, work);
  }
  const step = await develop(shop, work);
  return step?.work && !step.problem ? land(shop, step.work) : step;
}

/** After trouble at an unknown point, only git knows how far the work got. */
async function workOnBranch({ context, job }: Workshop): Promise<Work | undefined> {
  const { git } = context.repo;
  const commit = await resolveCommit(git, branchRef(job.branch));
  return commit ? findCheckpoint(git, commit, await context.target.tip()) : undefined;
}

/** A job that merges a commit starts with that commit's changes as its work. */
async function workOfMerge({ context, job }: Workshop): Promise<Work | undefined> {
  if (!job.merges) return undefined;
  const base = await mergeBase(context.repo.git, await context.target.tip(), job.merges);
  if (!base) throw new Error(`${context.targetBranch} and ${context.baseBranch} have no commit in common.`);
  return { base, commit: job.merges, checkpoint: blankCheckpoint(job.spec.id, context.targetBranch, job.spec.hash) };
}

/** Notes on the branch why the work stopped. A branch that holds nothing to continue from is deleted. */
async function putAway({ context, job }: Workshop, work: Work, { code, message }: Problem): Promise<Work | undefined> {
  const { git } = context.repo;
  const isResumable = work.checkpoint.conversation && statusAfter({ code, message }) === "paused";
  const isFinished = work.checkpoint.finished && code !== "no-changes";
  if (!isFinished && !isResumable && (await diffTrees(git, work.base, work.commit)).length === 0) {
    await deleteBranch(git, job.branch);
    return undefined;
  }
  return amendWork(git, job.branch, work, { finished: isFinished, stopped: { code, message: context.scrub(message) } });
}
