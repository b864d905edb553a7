import { abortProblem } from "../../common/problem.js";
import { plural } from "../../common/text.js";
import { diffTrees } from "../../git/content/trees.js";
import type { JobContext, WorkResult } from "../agent-calls/job-context.js";
import { amendWork, type Work } from "../commits/checkpoint.js";
import { readProgress } from "../screening/progress.js";
import { leftToPeople } from "../story/closing-message.js";
import { editInWorktree } from "./edit-in-worktree.js";

/**
 * Has the agent implement the job. Agents stop halfway through a long list and call that success, so it is called
 * again for as long as a call ticks some tasks and leaves others that need no person.
 */
export async function workThroughTasks(
  jobContext: JobContext,
  kept: Work | undefined,
): Promise<WorkResult | undefined> {
  const { context, job, signal } = jobContext;
  const { git } = context.repo;
  if (!job.spec.progress) return editInWorktree(jobContext, kept);

  let open = kept && (await readProgress(context, job.spec, kept)).after.open.length;
  let step = await editInWorktree(jobContext, kept);
  while (step?.work && !step.problem) {
    const { work } = step;
    const { before, after } = await readProgress(context, job.spec, work);
    const isRestForPeople = leftToPeople(after.open, work.checkpoint.message).length === after.open.length;
    if (isRestForPeople || after.open.length >= (open ?? before.open.length)) break;
    open = after.open.length;
    const text = `--- the agent has left ${plural(open, "task")} open, and is called again`;
    context.emit({ type: "output", id: job.spec.id, text });

    const unfinished = await amendWork(git, job.branch, work, { finished: false });
    const next = (await editInWorktree(jobContext, unfinished)) ?? { work: unfinished, problem: abortProblem(signal) };
    // Where the money has run out, or a call comes to nothing, what the last one finished is still good.
    // Work that no judge can be paid for waits anyway, so the next run goes on with the list.
    const isOver = (next.problem?.code === "budget" && !context.settings.judge) || next.problem?.code === "agent";
    if (isOver && next.work && (await isSameChange(jobContext, work, next.work)))
      return { work: await amendWork(git, job.branch, next.work, work.checkpoint) };
    step = next;
  }
  return step;
}

/** The later work may lie on a later tip. */
async function isSameChange({ context: { repo } }: JobContext, earlier: Work, later: Work): Promise<boolean> {
  const changed = async (from: string, to: string): Promise<string[]> =>
    (await diffTrees(repo.git, from, to)).map(({ path }) => path);
  const byOthers = new Set(await changed(earlier.base, later.base));
  return (await changed(earlier.commit, later.commit)).every((path) => byOthers.has(path));
}
