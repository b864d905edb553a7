import { abortProblem, type Problem } from "../../common/problem.js";
import { listOf, plural } from "../../common/text.js";
import { diffTrees } from "../../git/content/trees.js";
import type { JobContext, WorkResult } from "../agent-calls/job-context.js";
import type { SendBack } from "../agent-calls/prompts/repair.js";
import { amendWork, type Work } from "../commits/checkpoint.js";
import { keepJudgement } from "../evidence/gather-evidence.js";
import { noteTests } from "../evidence/guard-results.js";
import { guardTests, undoCheat } from "../evidence/guard-tests.js";
import type { Verdict } from "../merge-queue/queue.js";
import type { Candidate } from "../screening/check-work.js";
import { editInWorktree } from "./edit-in-worktree.js";
import { taskFor } from "./record-answer.js";
import { resolveConflicts } from "./resolve-conflicts.js";

// Work that cannot be merged goes back to its agent, whose answer may not cheat on the tests.

const NO_CHEATING =
  "Run again for another try. If a test is to go, have the spec ask for that by the test's name, or commit that to the workstream's branch yourself.";

export function noteRefusal({ context, job }: JobContext, { message }: Problem): void {
  context.emit({ type: "note", id: job.spec.id, text: `${message} It was refused.` });
}

/** Each conflict gets its own tries: a workstream is not to blame for how often the target moves. */
export async function resolve(
  jobContext: JobContext,
  unnoted: Work,
  candidate: Candidate,
  { paths, tried: join }: Extract<Verdict, { kind: "conflict" }>,
  tries: number,
): Promise<WorkResult> {
  const { context, job } = jobContext;
  const work = tries > 0 ? await noteTests(context, job, unnoted) : unnoted;
  let last: Problem | undefined;
  for (let count = 0; count < tries; count++) {
    const refusal = last?.code === "agent" ? undefined : last;
    const step = await resolveConflicts(jobContext, work, candidate, { join, refusal });
    if (!step) return { work, problem: abortProblem(jobContext.signal) };
    last = step.problem ?? (step.work && (await guardTests(jobContext, step.work)).cheat?.problem);
    if (last?.code === "tests") {
      noteRefusal(jobContext, last);
      await amendWork(context.repo.git, job.branch, work, {});
    } else if (last?.code !== "conflict" && last?.code !== "agent") return step;
  }
  const { targetBranch } = context;
  const tried = !last ? '"repairs" is 0.' : last.code === "agent" ? "The agent failed to resolve that." : last.message;
  // Those who read of it on a pull request do not have the workstream's branch.
  const byHand = jobContext.context.holds
    ? `merge ${targetBranch} into ${job.branch} yourself first`
    : "settle the conflict with a commit of your own";
  const message = `The work conflicts with ${targetBranch} in ${listOf(paths)}. ${tried} Run again for another try, or ${byHand}.`;
  return { work, problem: { code: last?.code === "tests" ? "tests" : "conflict", message, output: last?.output } };
}

/** Has the agent repair or revise work, each up to `tries` times in all. Gives a problem once they are used up. */
export function createMender(
  jobContext: JobContext,
  tries: number,
): (work: Work, failure: Problem) => Promise<WorkResult> {
  const { context, job } = jobContext;
  const used = { implement: 0, repair: 0, revise: 0 };
  return async (first, failure) => {
    let work = first;
    let cheat: Problem | undefined;
    while (used[taskFor(failure)]++ < tries) {
      const refusal = cheat && `${cheat.message} Those files have been put back.`;
      work = await noteTests(context, job, work);
      const step = await edit(jobContext, work, { ...failure, refusal });
      if (!step.work) return step;
      const guarded = await guardTests(jobContext, step.work);
      cheat = guarded.cheat?.problem;
      if (cheat) noteRefusal(jobContext, cheat);
      const honest = guarded.cheat ? await undoCheat(jobContext, step.work, guarded.cheat, work) : step.work;
      work = await keepJudgement(context.repo.git, job.branch, work, honest);
      if (step.problem || !cheat) return { work, problem: step.problem };
    }
    if (!cheat) return { work, problem: stillFailing(failure, tries) };
    const cause = failure.code === "tests" ? "" : `${failure.message} `;
    const message = `${cause}${cheat.message} That was refused. ${NO_CHEATING}`;
    return { work, problem: { code: "tests", message, output: failure.output } };
  };
}

/** An answer that fails, or throws all the work away, has used up a try and no more. */
async function edit(jobContext: JobContext, work: Work, failure: SendBack): Promise<WorkResult> {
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

function stillFailing(problem: Problem, tries: number): Problem {
  if (problem.code === "tests") return { ...problem, message: `${problem.message} That was refused. ${NO_CHEATING}` };
  const tried =
    tries > 0 ? ` ${plural(tries, problem.code === "unmet" ? "revision" : "repair")} did not mend that.` : "";
  const advice = problem.code === "unmet" ? "make the spec clearer, " : "";
  return {
    ...problem,
    message: `${problem.message}${tried} Run again for another try, ${advice}or commit a fix to the workstream's branch first.`,
  };
}
