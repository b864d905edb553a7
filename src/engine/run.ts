import { ok, type Result } from "../common/result.js";
import { deleteBranch } from "../git/refs.js";
import type { Target } from "../git/target.js";
import { createScrub, findSecrets } from "../process/secrets.js";
import { createAgents } from "./agent-calls/call-agent.js";
import { checkAgents } from "./agent-calls/check-agents.js";
import { createBrakes, STOPPED } from "./brakes.js";
import type { RunContext } from "./context.js";
import { createPathLocks } from "./merge-queue/path-locks.js";
import { createMergeQueue } from "./merge-queue/queue.js";
import { watchForRedTarget } from "./merge-queue/red-target.js";
import { createVerifier } from "./merge-queue/verifier.js";
import type { Job, Plan } from "./plan/plan.js";
import { plannedState } from "./plan/planned-state.js";
import { type Schedule, schedule } from "./plan/scheduler.js";
import { createArialFolder, type Project } from "./project.js";
import { createRecorder, type Recorder } from "./state/recorder.js";
import type { RunState } from "./state/state.js";
import { setAsideIfDamaged } from "./state/store.js";
import { type Ending, runWorkstream } from "./workstream/workstream.js";
import { openRunWorktrees } from "./worktrees/run-worktrees.js";

export interface RunRequest {
  readonly project: Project;
  readonly plan: Plan;
  readonly target: Target;
  /** Interrupts the run. Its reason may be a `Problem`. */
  readonly signal: AbortSignal;
  readonly plannedSpecs?: string | null;
}

export interface Run extends Pick<Recorder, "state" | "workstream" | "listen"> {
  /** The top of the repository. */
  readonly root: string;
  /** Does the work, once. The caller holds the repository's lock. */
  start(): Promise<RunState>;
  /** Pauses one workstream's agent, and keeps its work. False if it is not under way. */
  stop(id: string): boolean;
  retry(id: string): boolean;
  /** Passes a message to a workstream's agent. False if it has none that can take one. */
  send(id: string, text: string): boolean;
}

/** Readies a run, or refuses it. Nothing is changed until it is started. */
export async function createRun(request: RunRequest): Promise<Result<Run>> {
  const { project, plan, target } = request;
  const { repo } = project;
  const checked = checkAgents(project, plan);
  if (!checked.ok) return checked;
  const secrets = findSecrets(project.env);
  const scrub = createScrub(secrets);
  const recorder = createRecorder(project, plannedState(project, plan, request.plannedSpecs), scrub);
  const { emit, warn, state, workstream, listen } = recorder;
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

  const brakes = createBrakes(project, emit, scrub);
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

  async function start(): Promise<RunState> {
    createArialFolder(repo.root);
    const warnings = setAsideIfDamaged(repo.root);
    emit({ type: "run.started" });
    warnings.forEach(warn);
    await brakes.overRun(request.signal, async () => {
      for (const branch of plan.landedBranches) await deleteBranch(repo.git, branch);
      if (plan.jobs.length > 0) recorder.flush();
      await worktrees.during(signal, () => {
        const tasks = plan.jobs.map((job) => ({ id: job.spec.id, needs: job.needs, job }));
        scheduled = schedule(tasks, perform, emit);
        return scheduled.done;
      });
    });
    emit({ type: "run.ended" });
    recorder.flush();
    return state();
  }

  function send(id: string, text: string): boolean {
    const isSent = agents.send(id, text);
    if (isSent) emit({ type: "output", id, text: `--- you said: ${scrub(text)}` });
    return isSent;
  }

  const retry = (id: string): boolean => !brakes.isHalted() && scheduled?.retry(id) === true;
  return ok({ root: repo.root, state, workstream, listen, start, stop: brakes.stop, retry, send });
}
