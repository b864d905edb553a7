import { ok, type Result } from "../common/result.js";
import { createAgents } from "./agent-calls/call-agent.js";
import { type Brakes, STOPPED } from "./brakes.js";
import type { RunContext } from "./context.js";
import { forgetFailures } from "./evidence/trial-verify.js";
import { problemOf } from "./exceptions.js";
import type { Lane } from "./lane.js";
import { createPathLocks } from "./merge-queue/path-locks.js";
import { createMergeQueue } from "./merge-queue/queue.js";
import { type RedTargetWatch, watchForRedTarget } from "./merge-queue/red-target.js";
import { createVerifier } from "./merge-queue/verifier.js";
import { checkAgents } from "./plan/check-agents.js";
import type { Job } from "./plan/plan.js";
import { type Ending, type Schedule, type ScheduledJob, schedule } from "./plan/scheduler.js";
import type { Project } from "./project.js";
import type { Recorder } from "./state/recorder.js";
import { postRequest } from "./steering/inbox.js";
import { createSteering, type LiveJobs } from "./steering/live.js";
import type { Request } from "./steering/requests.js";
import type { LandingContext } from "./workstream/landing.js";
import { noteFailure } from "./workstream/note-failure.js";
import { runWorkstream } from "./workstream/workstream.js";
import { openRunWorktrees } from "./worktrees/run-worktrees.js";

/** A plan's jobs, with the worktrees and the agents that they share, and a merge queue for each lane. */
export interface JobRunner {
  runAll(): Promise<void>;
  /** Takes a request as it would one from another terminal. False if the run is not steered. */
  request(request: Request): boolean;
  send(id: string, text: string): boolean;
}

interface Prepared extends Pick<RunContext, "plan" | "secrets" | "scrub"> {
  readonly lanes: readonly Lane[];
}

/** What the jobs of one lane share. */
interface OpenLane extends Pick<LandingContext, "context" | "queue" | "lockPaths"> {
  readonly underWay: Set<Job>;
  readonly redTarget: RedTargetWatch;
}

/** Refuses if an agent is missing, or there can be no worktrees. */
export async function createJobRunner(
  project: Project,
  { lanes, ...prepared }: Prepared,
  recorder: Recorder,
  brakes: Brakes,
): Promise<Result<JobRunner>> {
  const { plan, scrub } = prepared;
  const { emit, workstream, listen } = recorder;
  const checked = checkAgents(project, plan);
  if (!checked.ok) return checked;
  function laneOf({ lane }: Pick<Job, "lane">): Lane {
    const found = lanes.find(({ targetBranch }) => targetBranch === lane);
    if (!found) throw new Error(`A job is planned for ${lane}, which is no lane of the run.`);
    return found;
  }
  const used = new Set(plan.jobs.map(laneOf));
  const { target } = laneOf(plan.jobs[0] ?? { lane: project.targetBranch });
  const begun = new Set<string>();
  const haveAllBegun = (): boolean => begun.size >= plan.jobs.length;
  const opened = await openRunWorktrees({ ...project, scrub, emit }, plan.jobs, target, haveAllBegun);
  if (!opened.ok) return opened;
  const { pool, clean, launch, during } = opened.value;
  listen((event) => {
    if (event.type === "done") pool.follow(workstream(event.id)?.target ?? project.targetBranch, event.commit);
  });

  const { signal, deadlineAt, halt } = brakes;
  const keptFor = project.targetBranch;
  const whole: RunContext = {
    ...project,
    ...prepared,
    target,
    keptFor,
    emit,
    workstream,
    clean,
    trials: new Map(),
    launch,
    signal,
    deadlineAt,
    halt,
  };
  const agents = createAgents(whole);
  const redTargets = new Map<string, RedTargetWatch>();
  const openLanes = new Map<Lane, Promise<OpenLane>>();

  /** Lanes that start at one commit are red together, so what one finds out saves the others their agents. */
  function redTargetAt(tip: string, context: RunContext): RedTargetWatch {
    const hasStarted = (id: string): boolean => workstream(id)?.status !== "pending";
    const watch = redTargets.get(tip) ?? watchForRedTarget(context, hasStarted, used.size === 1);
    redTargets.set(tip, watch);
    return watch;
  }

  async function openLane(lane: Lane): Promise<OpenLane> {
    const context = { ...whole, ...lane };
    const underWay = new Set<Job>();
    const isBusy = (): boolean => pool.isBusy() && (used.size === 1 || underWay.size > 1);
    const queue = createMergeQueue(context, createVerifier(context), isBusy, () => underWay.size);
    // If git cannot tell, each job meets that again, and reports it.
    const redTarget = redTargetAt(await lane.target.tip().catch(() => lane.targetBranch), context);
    const lockPaths = createPathLocks(queue.untilQuiet);
    return { context, underWay, redTarget, queue: redTarget.watch(queue), lockPaths };
  }

  const byId = new Map(plan.jobs.map((job) => [job.spec.id, job]));
  const performing = new Set<string>();
  const taskOf = ({ spec: { id, team }, needs }: Job): ScheduledJob => ({
    id,
    needs,
    isUrgent: used.size > 1 && team?.isUrgent,
  });
  let scheduled: Schedule<ScheduledJob> | undefined;

  const live: LiveJobs = {
    byId,
    isUnderWay: (id) => performing.has(id),
    async tipFor(id) {
      const name = byId.get(id)?.lane ?? project.targetBranch;
      return lanes.find(({ targetBranch }) => targetBranch === name)?.target.tip();
    },
    put(job) {
      forgetFailures(whole);
      byId.set(job.spec.id, job);
      // One that waits for a worktree gives up its place, and starts again.
      if (!brakes.stop(job.spec.id)) scheduled?.put(taskOf(job));
    },
    keepOpen: async (work) => scheduled?.keepOpen(work),
  };
  const steering = project.rereadSpecs && createSteering(project, live, recorder, brakes, scrub);

  async function runJob(job: Job, priority: number): Promise<Ending> {
    const { id } = job.spec;
    const opening = openLanes.get(laneOf(job)) ?? openLane(laneOf(job));
    openLanes.set(laneOf(job), opening);
    const { underWay, redTarget, ...shared } = await opening;
    underWay.add(job);
    const [earlier, before] = [job.kept?.checkpoint.costUsd, workstream(id)?.costUsd ?? 0];
    function costUsd(): number | undefined {
      const spent = (workstream(id)?.costUsd ?? 0) - before;
      return spent > 0 ? spent + (earlier ?? 0) : earlier;
    }
    const jobContext = { ...shared, pool, agents, job, priority, costUsd };
    const { ending, work } = await brakes.overWorkstream(id, (stopped) =>
      redTarget.perform(job, (held) =>
        runWorkstream({ ...jobContext, signal: AbortSignal.any([stopped, held]) }, job.kept),
      ),
    );
    underWay.delete(job);
    const replanned = byId.get(id) ?? job;
    if (replanned !== job && ending !== "done" && !brakes.isHalted()) {
      const next = { ...replanned, kept: work };
      byId.set(id, next);
      return runJob(next, priority);
    }
    // Failing to note this costs one more try, and no work.
    if (ending === "failed") await noteFailure(shared.context, job, work).catch(() => {});
    if (ending === "unstarted" && !brakes.isHalted())
      emit({ type: "stopped", id, error: redTarget.gaveUp() ?? STOPPED });
    return ending;
  }

  async function runReplanned(planned: Job, priority: number): Promise<Ending> {
    const { id } = planned.spec;
    try {
      const job = await planned.replan?.();
      if (job) {
        byId.set(id, job);
        return runJob(job, priority);
      }
      emit({ type: "done", id, commit: await laneOf(planned).target.tip(), diff: { files: 0, added: 0, removed: 0 } });
      return "done";
    } catch (error) {
      emit({ type: "stopped", id, error: problemOf(error) });
      return "failed";
    }
  }

  async function perform({ id }: ScheduledJob, priority: number): Promise<Ending> {
    const job = byId.get(id);
    if (!job || signal.aborted) return "unstarted";
    begun.add(id);
    performing.add(id);
    const ending = await (job.replan ? runReplanned(job, priority) : runJob(job, priority));
    performing.delete(id);
    // A request may have waited for this job, and the run must not end over one.
    void steering?.look(performing.size === 0);
    return ending;
  }

  async function work(): Promise<void> {
    const over = new AbortController();
    scheduled = schedule(plan.jobs.map(taskOf), perform, emit);
    void steering?.watch(over.signal);
    await scheduled.done.finally(() => over.abort());
  }

  function request(request: Request): boolean {
    if (!steering) return false;
    postRequest(project, request);
    void steering.look(false);
    return true;
  }

  return ok({ runAll: () => during(signal, work, steering?.isEdit), request, send: agents.send });
}
