import { abortProblem, awaitsPerson, type Problem, statusAfter } from "../../common/problem.js";
import { lastOf, openQuestion } from "../../common/story.js";
import { diffTrees } from "../../git/content/trees.js";
import { changeOf } from "../../git/merging/incoming.js";
import { branchRef, deleteBranch, findBranch, resolveCommit } from "../../git/refs.js";
import type { JobContext, WorkResult } from "../agent-calls/job-context.js";
import { amendWork, blankCheckpoint, findCheckpoint, type Work } from "../commits/checkpoint.js";
import { createEvidenceDisplay } from "../evidence/show-evidence.js";
import { isDiskFull, problemOf } from "../exceptions.js";
import { isFixOfMerged, isImplemented } from "../plan/plan.js";
import type { Ending } from "../plan/scheduler.js";
import { checkWork } from "../screening/check-work.js";
import { refuseWithdrawn } from "../screening/withdrawn.js";
import { type LandingContext, land } from "./landing.js";
import { workThroughTasks } from "./work-through-tasks.js";

/** Takes one job from its `kept` work, or from nothing, onto the target, or as far as it will go. */
export async function runWorkstream(
  jobContext: LandingContext,
  kept: Work | undefined,
): Promise<{ ending: Ending; work?: Work }> {
  const { context, job } = jobContext;
  const { id } = job.spec;
  let step: WorkResult | undefined;
  try {
    const inUse = kept && !job.awaits && (await refuseCheckedOut(jobContext));
    step = inUse ? { work: kept, problem: inUse } : await advance(jobContext, kept);
    if (!step) return { ending: "unstarted", work: kept };
    if (!step.problem) return { ending: "done" };
    if (step.work && !inUse && step.problem !== job.awaits)
      step = { ...step, work: await putAway(jobContext, step.work, step.problem) };
  } catch (error) {
    if (isDiskFull(error)) context.halt(problemOf(error));
    step = {
      work: step?.work ?? (await workOnBranch(jobContext).catch(() => kept)),
      problem: step?.problem ?? problemOf(error),
    };
  }
  const problem = step.problem ?? abortProblem(jobContext.signal);
  const error = { ...problem, message: context.scrub(problem.message) };
  const question = problem.code === "needs-input" && openQuestion(step.work?.checkpoint.story);
  context.emit({
    type: "stopped",
    question: question ? context.scrub(question) : undefined,
    id,
    error,
    kept: step.work ? (isImplemented(job, step.work) ? "finished" : "partial") : null,
  });
  if (awaitsPerson(problem)) return { ending: "waiting", work: step.work };
  return { ending: statusAfter(problem) === "failed" ? "failed" : "paused", work: step.work };
}

async function refuseCheckedOut({ context, job }: JobContext): Promise<Problem | undefined> {
  const checkout = (await findBranch(context.repo.git, job.branch))?.checkout;
  if (!checkout) return undefined;
  return {
    code: "checkout",
    message: `Its branch ${job.branch} is checked out in ${checkout}. Switch away from it there, then run again.`,
  };
}

async function advance(jobContext: LandingContext, kept: Work | undefined): Promise<WorkResult | undefined> {
  const { context, job } = jobContext;
  if (job.awaits) {
    if (kept) createEvidenceDisplay(jobContext).facts(kept.checkpoint);
    return { work: kept, problem: job.awaits };
  }
  const work = kept ?? (await workOfMerge(jobContext));
  if (work && isImplemented(job, work)) {
    // The user may have lifted the objection. If not, only the agent can meet it.
    const objection = ["protected", "secret"].includes(work.checkpoint.stopped?.code ?? "");
    if (!objection || (await checkWork(context, job, work)).ok) return land(jobContext, work);
  }
  const withdrawn = await refuseWithdrawn(context, job.spec);
  if (withdrawn) return { work, problem: withdrawn };
  const step = await workThroughTasks(jobContext, work);
  if (step?.work && step.problem?.code === "needs-input") createEvidenceDisplay(jobContext).facts(step.work.checkpoint);
  return step?.work && !step.problem ? land(jobContext, step.work) : step;
}

/** After trouble at an unknown point, only git knows how far the work got. */
async function workOnBranch({ context, job }: JobContext): Promise<Work | undefined> {
  const { git } = context.repo;
  const commit = await resolveCommit(git, branchRef(job.branch));
  return commit ? findCheckpoint(git, commit, await context.target.tip()) : undefined;
}

/** A job that merges a commit starts with that commit's changes as its work. */
async function workOfMerge({ context, job }: JobContext): Promise<Work | undefined> {
  const { incoming } = job.kind;
  if (!incoming) return undefined;
  const change = await changeOf(context.repo.git, await context.target.tip(), incoming);
  return { ...change, checkpoint: blankCheckpoint(job.spec.id, context.keptFor, job.spec.hash) };
}

/** Notes on the branch why the work stopped. A branch that holds nothing to continue from is deleted. */
async function putAway(
  { context, job, costUsd }: JobContext,
  work: Work,
  { code, message }: Problem,
): Promise<Work | undefined> {
  const { git } = context.repo;
  const { conversation, finished, story } = work.checkpoint;
  const isResumable = code === "needs-input" || (conversation && statusAfter({ code, message }) === "paused");
  const isFinished = finished && code !== "no-changes";
  const isDeclined = code === "no-changes" && isFixOfMerged(job, work.checkpoint);
  const isWorthKeeping = isFinished || isResumable || lastOf(story, "answer", "fix") !== undefined;
  if (isDeclined || (!isWorthKeeping && (await diffTrees(git, work.base, work.commit)).length === 0)) {
    await deleteBranch(git, job.branch);
    return undefined;
  }
  const stopped = { code, message: context.scrub(message) };
  return amendWork(git, job.branch, work, { finished: isFinished, stopped, costUsd: costUsd() });
}
