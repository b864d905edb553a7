import { ok, type Result } from "../common/result.js";
import { createAgents } from "./agent-calls/call-agent.js";
import { checkAgents } from "./agent-calls/check-agents.js";
import { type Brakes, STOPPED } from "./brakes.js";
import type { RunContext } from "./context.js";
import { createPathLocks } from "./merge-queue/path-locks.js";
import { createMergeQueue } from "./merge-queue/queue.js";
import { watchForRedTarget } from "./merge-queue/red-target.js";
import { createVerifier } from "./merge-queue/verifier.js";
import type { Job } from "./plan/plan.js";
import { type Schedule, schedule } from "./plan/scheduler.js";
import type { Project } from "./project.js";
import type { Recorder } from "./state/recorder.js";
import { type Ending, runWorkstream } from "./workstream/workstream.js";
import { openRunWorktrees } from "./worktrees/run-worktrees.js";

/** A plan's jobs, with the worktrees, the agents and the merge queue that they share. */
export interface JobRunner {
  runAll(): Promise<void>;
  retry(id: string): boolean;
  send(id: string, text: string): boolean;
}

/** Refuses if an agent is missing, or there can be no worktrees. */
export async function createJobRunner(
  project: Project,
  { plan, target, secrets, scrub }: Pick<RunContext, "plan" | "target" | "secrets" | "scrub">,
  { emit, workstream, listen }: Recorder,
  brakes: Brakes,
): Promise<Result<JobRunner>> {
  const checked = checkAgents(project, plan);
  if (!checked.ok) return checked;
  const begun = new Set<Job>();
  const opened = await openRunWorktrees(
    { ...project, scrub, emit },
    plan.jobs,
    target,
    () => begun.size === plan.jobs.length,
  );
  if (!opened.ok) return opened;
  const worktrees = opened.value;
  const { pool, clean, launch } = worktrees;
  listen((event) => event.type === "done" && pool.follow(project.targetBranch, event.commit));

  const { signal, deadlineAt, halt } = brakes;
  const context: RunContext = {
    ...project,
    plan,
    target,
    emit,
    secrets,
    scrub,
    clean,
    launch,
    signal,
    deadlineAt,
    halt,
  };
  const agents = createAgents(context);
  const queue = createMergeQueue(context, createVerifier(context), pool.isBusy, brakes.underWay);
  const redTarget = watchForRedTarget(context, queue, (id) => workstream(id)?.status !== "pending");
  const shared = { context, pool, agents, queue: redTarget.queue, lockPaths: createPathLocks(queue.untilQuiet) };
  const kept = new Map(plan.jobs.map((job) => [job, job.kept]));
  let scheduled: Schedule | undefined;

  async function perform({ id, job }: { id: string; job: Job }, priority: number): Promise<Ending> {
    if (signal.aborted) return "unstarted";
    begun.add(job);
    const { ending, work } = await brakes.overWorkstream(id, (stopped) =>
      redTarget.perform(job, (held) =>
        runWorkstream({ ...shared, job, priority, signal: AbortSignal.any([stopped, held]) }, kept.get(job)),
      ),
    );
    kept.set(job, work);
    if (ending === "unstarted" && !brakes.isHalted()) emit({ type: "stopped", id, error: STOPPED });
    return ending;
  }

  const runAll = (): Promise<void> =>
    worktrees.during(signal, () => {
      const tasks = plan.jobs.map((job) => ({ id: job.spec.id, needs: job.needs, job }));
      scheduled = schedule(tasks, perform, emit);
      return scheduled.done;
    });

  return ok({ runAll, retry: (id) => scheduled?.retry(id) === true, send: agents.send });
}
