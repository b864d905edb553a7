import { onAbort } from "../common/async.js";
import { formatDuration } from "../common/duration.js";
import { abortProblem, type Problem } from "../common/problem.js";
import { messageOf, ok, type Result } from "../common/result.js";
import { deleteBranch } from "../git/refs.js";
import type { Target } from "../git/target.js";
import { createScrub, findSecrets } from "../process/secrets.js";
import { createAgents } from "./agent-calls/call-agent.js";
import { checkAgents } from "./agent-calls/check-agents.js";
import type { RunContext } from "./context.js";
import { createPathLocks } from "./merge-queue/path-locks.js";
import { createMergeQueue } from "./merge-queue/queue.js";
import { watchForRedTarget } from "./merge-queue/red-target.js";
import { createVerifier } from "./merge-queue/verifier.js";
import type { Job, Plan } from "./plan/plan.js";
import { plannedState } from "./plan/planned-state.js";
import { type Schedule, schedule } from "./plan/scheduler.js";
import { createArialFolder, type Project } from "./project.js";
import { type StateView, trackState } from "./state/apply-events.js";
import type { Emit, EngineEvent } from "./state/events.js";
import { createLogWriter } from "./state/logs.js";
import type { RunState } from "./state/state.js";
import { createStateWriter, setAsideIfDamaged } from "./state/store.js";
import { type Ending, runWorkstream } from "./workstream/workstream.js";
import { createCleanWorktrees } from "./worktrees/clean-worktrees.js";
import { createLauncher } from "./worktrees/launch.js";
import { createPool } from "./worktrees/pool.js";

export interface RunRequest {
  readonly project: Project;
  readonly plan: Plan;
  readonly target: Target;
  /** Interrupts the run. Its reason may be a `Problem`. */
  readonly signal: AbortSignal;
  readonly plannedSpecs?: string | null;
}

export interface Run extends StateView {
  /** The top of the repository. */
  readonly root: string;
  /** The listener is called after the state has taken the event. */
  listen(listener: (event: EngineEvent) => void): void;
  /** Does the work, once. The caller holds the repository's lock. */
  start(): Promise<RunState>;
  /** Pauses one workstream's agent, and keeps its work. False if it is not under way. */
  stop(id: string): boolean;
  retry(id: string): boolean;
  /** Passes a message to a workstream's agent. False if it has none that can take one. */
  send(id: string, text: string): boolean;
}

const STOPPED: Problem = { code: "interrupted", message: "You stopped it. Retry it, or run again, to continue." };
const QUIET_EVENTS: readonly EngineEvent["type"][] = ["output", "agent.progress"];

/** Readies a run, or refuses it. Nothing is changed until it is started. */
export async function createRun(request: RunRequest): Promise<Result<Run>> {
  const { project, plan, target } = request;
  const { repo, settings } = project;
  const checked = checkAgents(project, plan);
  if (!checked.ok) return checked;
  const launcher = await createLauncher(
    plan.jobs.length > 0 ? project : { ...project, settings: { ...settings, sandbox: "off", network: [] } },
  );
  if (!launcher.ok) return launcher;

  const tracked = trackState(plannedState(project, plan, request.plannedSpecs));
  const listeners = [createLogWriter(repo.root)];
  const warn = (text: string): void => emit({ type: "run.warning", text: context.scrub(text) });
  const writer = createStateWriter(repo.root, tracked.state, warn);
  const emit: Emit = (body) => {
    const event = { ...body, at: project.now() };
    tracked.apply(event);
    writer.schedule(!QUIET_EVENTS.includes(event.type));
    for (const listener of listeners) listener(event);
  };

  const whole = new AbortController();
  const underWay = new Map<string, AbortController>();
  let halted: Problem | undefined;
  function halt(problem: Problem): void {
    if (halted) return;
    halted = { ...problem, message: context.scrub(problem.message) };
    emit({ type: "run.halted", error: halted });
    for (const controller of underWay.values()) controller.abort(halted);
  }
  function abort(problem: Problem): void {
    halt(problem);
    whole.abort(problem);
  }

  const secrets = findSecrets(project.env);
  const deadlineAt = settings.deadline ? project.now() + settings.deadline : undefined;
  const { launch } = launcher.value;
  const scrub = createScrub(secrets);
  const clean = createCleanWorktrees({ ...project, launch, scrub, emit });
  const context: RunContext = {
    ...project,
    plan,
    target,
    emit,
    secrets,
    scrub,
    clean,
    launch,
    signal: whole.signal,
    deadlineAt,
    halt,
  };
  const verifier = createVerifier(context);
  const pool = createPool(repo, settings.parallel);
  const agents = createAgents(context);
  const hasStarted = (id: string): boolean => tracked.workstream(id)?.status !== "pending";
  const queue = createMergeQueue(context, verifier, pool.isBusy);
  const redTarget = watchForRedTarget(context, queue, hasStarted);
  const shared = {
    context,
    pool,
    agents,
    queue: redTarget.queue,
    lockPaths: createPathLocks(queue.untilQuiet),
  };
  const kept = new Map(plan.jobs.map((job) => [job, job.kept]));
  let scheduled: Schedule | undefined;

  async function perform({ id, job }: { id: string; job: Job }, priority: number): Promise<Ending> {
    if (whole.signal.aborted) return "unstarted";
    const controller = new AbortController();
    if (halted) controller.abort(halted);
    underWay.set(id, controller);
    const { ending, work } = await redTarget.perform(job, (held) =>
      runWorkstream({ ...shared, job, priority, signal: AbortSignal.any([controller.signal, held]) }, kept.get(job)),
    );
    underWay.delete(id);
    kept.set(job, work);
    if (ending === "unstarted" && !halted) emit({ type: "stopped", id, error: STOPPED });
    return ending;
  }

  const start = async (): Promise<RunState> => {
    createArialFolder(repo.root);
    const warnings = [...setAsideIfDamaged(repo.root), ...launcher.value.warnings];
    emit({ type: "run.started" });
    warnings.forEach(warn);
    const stopListening = onAbort(request.signal, () => abort(abortProblem(request.signal)));
    const message = `The deadline of ${formatDuration(settings.deadline)} has passed. Run again to continue.`;
    const deadline = deadlineAt && setTimeout(() => abort({ code: "deadline", message }), deadlineAt - project.now());
    try {
      for (const branch of plan.landedBranches) await deleteBranch(repo.git, branch);
      if (plan.jobs.length > 0) writer.flush();
      scheduled = schedule(
        plan.jobs.map((job) => ({ id: job.spec.id, needs: job.needs, job })),
        perform,
        emit,
      );
      await scheduled.done;
    } finally {
      stopListening();
      clearTimeout(deadline);
    }
    await Promise.all([pool.close(), verifier.close(), clean.close()]).catch((error: unknown) => {
      warn(`A worktree could not be removed (${messageOf(error)}). Try "arial cleanup".`);
    });
    emit({ type: "run.ended" });
    writer.flush();
    return tracked.state();
  };

  function stop(id: string): boolean {
    underWay.get(id)?.abort(STOPPED);
    return underWay.has(id);
  }

  function send(id: string, text: string): boolean {
    const isSent = agents.send(id, text);
    if (isSent) emit({ type: "output", id, text: `--- you said: ${context.scrub(text)}` });
    return isSent;
  }

  return ok({
    root: repo.root,
    state: tracked.state,
    workstream: tracked.workstream,
    listen: (listener) => void listeners.push(listener),
    start,
    stop,
    retry: (id) => !halted && scheduled?.retry(id) === true,
    send,
  });
}
