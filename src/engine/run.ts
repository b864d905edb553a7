import { ok, type Result } from "../common/result.js";
import { deleteBranch } from "../git/refs.js";
import { createScrub, findSecrets } from "../process/secrets.js";
import { createBrakes } from "./brakes.js";
import type { Lane } from "./lane.js";
import type { Plan } from "./plan/plan.js";
import { plannedState } from "./plan/planned-state.js";
import { createArialFolder, type Project } from "./project.js";
import { createRecorder, type Recorder } from "./state/recorder.js";
import type { RunState } from "./state/state.js";
import { setAsideIfDamaged } from "./state/store.js";

export interface RunRequest {
  readonly project: Project;
  readonly plan: Plan;
  /** Each that a job names. */
  readonly lanes: readonly Lane[];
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
  /** False if it has neither failed nor been paused, or the run is ending. */
  retry(id: string): boolean;
  /** Passes a message to a workstream's agent, or answers its question. False if it has none that can take one. */
  send(id: string, text: string): boolean;
}

/** Readies a run, or refuses it. Nothing is changed until it is started. */
export async function createRun(request: RunRequest): Promise<Result<Run>> {
  const { project, plan, lanes } = request;
  const { repo } = project;
  const secrets = findSecrets(project.env);
  const scrub = createScrub(secrets);
  const recorder = createRecorder(project, plannedState(project, plan, request.plannedSpecs), scrub);
  const { emit, warn, state, workstream, listen } = recorder;
  const brakes = createBrakes(project, emit, scrub);
  // A run with nothing to do is common, and need not load the half of Arial that does the work.
  const loaded = plan.jobs.length > 0 ? await import("./run-jobs.js") : undefined;
  const created = await loaded?.createJobRunner(project, { plan, lanes, secrets, scrub }, recorder, brakes);
  if (created && !created.ok) return created;
  const jobs = created?.value;

  async function start(): Promise<RunState> {
    createArialFolder(repo.root);
    const warnings = setAsideIfDamaged(repo.root);
    emit({ type: "run.started" });
    warnings.forEach(warn);
    await brakes.overRun(request.signal, async () => {
      for (const branch of plan.landedBranches) await deleteBranch(repo.git, branch);
      if (jobs) recorder.flush();
      await jobs?.runAll();
    });
    emit({ type: "run.ended" });
    recorder.flush();
    return state();
  }

  function send(id: string, text: string): boolean {
    if (workstream(id)?.question) return jobs?.request({ verb: "answer", workstream: id, text }) === true;
    const isSent = jobs?.send(id, text) === true;
    if (isSent) emit({ type: "output", id, text: `--- you said: ${scrub(text)}` });
    return isSent;
  }

  function retry(id: string): boolean {
    const { status, error } = workstream(id) ?? {};
    const isStopped = (status === "failed" || status === "paused") && error?.code !== "held";
    return isStopped && !brakes.isHalted() && jobs?.request({ verb: "retry", workstream: id, text: "" }) === true;
  }

  return ok({ root: repo.root, state, workstream, listen, start, stop: brakes.stop, retry, send });
}
