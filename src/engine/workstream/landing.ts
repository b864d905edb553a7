import { abortProblem, type Problem } from "../../common/problem.js";
import { listOf, plural } from "../../common/text.js";
import { deleteBranch } from "../../git/refs.js";
import { diffTrees } from "../../git/trees.js";
import { isNamedIn } from "../../git/worktree.js";
import type { Verdict } from "../merge-queue/queue.js";
import { resolveConflicts } from "../merge-queue/resolve-conflicts.js";
import { type Candidate, checkWork } from "./check-work.js";
import { amendWork, type Work } from "./checkpoint.js";
import { editInWorktree } from "./edit-in-worktree.js";
import type { JobContext, WorkResult } from "./job-context.js";

/** Offers finished work to the merge queue until it lands, with the agent mending what the queue sends back. */
export async function land(jobContext: JobContext, finished: Work): Promise<WorkResult> {
  const { context, job } = jobContext;
  const { id } = job.spec;
  // Running a failed workstream again asks for another try, even with `repairs: 0`.
  const hasFailed = ["verify", "conflict"].includes(finished.checkpoint.stopped?.code ?? "");
  const tries = Math.max(context.settings.repairs, hasFailed ? 1 : 0);
  // Once it lands, a branch that a crash leaves behind must not look like work that is waiting.
  let work = finished.checkpoint.stopped
    ? await amendWork(context.repo.git, job.branch, finished, { stopped: undefined })
    : finished;
  let repairs = 0;
  let unlock: (() => void) | undefined;
  try {
    for (;;) {
      const candidate = await checkWork(context, job, work);
      if (!candidate.ok) return { work, problem: candidate.error };
      const verdict = await jobContext.queue(candidate.value);
      unlock?.();
      if (verdict.kind === "landed") return await finish(jobContext, work, verdict);
      if (verdict.kind === "refused") return { work, problem: verdict.problem };

      let step: WorkResult;
      if (verdict.kind === "conflict") {
        context.emit({ type: "conflict.found", id, paths: verdict.paths.map(context.scrub) });
        context.emit({ type: "phase", id, phase: "waiting" });
        unlock = await jobContext.lockPaths(verdict.paths);
        step = await resolve(jobContext, work, candidate.value, verdict.paths, tries);
      } else {
        context.emit({ type: "rejected", id });
        step =
          repairs++ < tries
            ? await repair(jobContext, work, verdict.problem)
            : { work, problem: stillRed(verdict.problem, tries) };
      }
      if (step.problem || !step.work) return step;
      work = step.work;
    }
  } finally {
    unlock?.();
  }
}

async function finish(
  { context, job }: JobContext,
  work: Work,
  { commit, diff }: Extract<Verdict, { kind: "landed" }>,
): Promise<WorkResult> {
  context.emit({ type: "done", id: job.spec.id, commit, diff });
  // It is done, whatever comes of this. The branch stays if someone has switched or committed to it meanwhile.
  if (!isNamedIn(context.repo, ["HEAD"], job.branch))
    await deleteBranch(context.repo.git, job.branch, work.commit).catch(() => {});
  return {};
}

/** Each conflict gets its own tries: a workstream is not to blame for how often the target moves. */
async function resolve(
  jobContext: JobContext,
  work: Work,
  candidate: Candidate,
  paths: readonly string[],
  tries: number,
): Promise<WorkResult> {
  let last: Problem | undefined;
  for (let count = 0; count < tries; count++) {
    const step = await resolveConflicts(jobContext, work, candidate, last?.message);
    if (!step) return { work, problem: abortProblem(jobContext.signal) };
    if (step.problem?.code !== "conflict" && step.problem?.code !== "agent") return step;
    last = step.problem;
  }
  const { targetBranch } = jobContext.context;
  const tried =
    last?.code === "conflict" ? last.message : last ? "The agent failed to resolve that." : '"repairs" is 0.';
  const message = `The work conflicts with ${targetBranch} in ${listOf(paths)}. ${tried} Run again for another try, or merge ${targetBranch} into ${jobContext.job.branch} yourself first.`;
  return { work, problem: { code: "conflict", message, output: last?.output } };
}

/** A repair that fails, or throws all the work away, has used up a try and no more. */
async function repair(jobContext: JobContext, work: Work, failure: Problem): Promise<WorkResult> {
  const { git } = jobContext.context.repo;
  jobContext.context.emit({ type: "phase", id: jobContext.job.spec.id, phase: "waiting" });
  const step = (await editInWorktree(jobContext, work, failure)) ?? { work, problem: abortProblem(jobContext.signal) };
  if (!step.work) return step;
  const isEmpty = (await diffTrees(git, step.work.base, step.work.commit)).length === 0;
  return {
    work: isEmpty ? await amendWork(git, jobContext.job.branch, work, {}) : step.work,
    problem: step.problem?.code === "agent" ? undefined : step.problem,
  };
}

function stillRed(problem: Problem, tries: number): Problem {
  const tried = tries > 0 ? ` ${plural(tries, "repair")} did not mend that.` : "";
  return {
    ...problem,
    message: `${problem.message}${tried} Run again for another try, or commit a fix to the workstream's branch first.`,
  };
}
