import { setTimeout as sleep } from "node:timers/promises";
import { deferred, onAbort } from "../common/async.js";
import { ok, type Result } from "../common/result.js";
import type { Plan } from "../engine/plan/plan.js";
import { plannedState } from "../engine/plan/planned-state.js";
import type { Project } from "../engine/project.js";
import { createRun, type Run } from "../engine/run.js";
import type { RunState, WorkstreamState } from "../engine/state/state.js";
import type { Target } from "../git/target.js";
import { type Publication, publishAlong, type Wording } from "../pull-request/destination.js";
import { withReviewAdvice } from "../pull-request/review.js";
import { hasKeptWork } from "../report/describe.js";
import { recordEvents } from "../telemetry/record.js";
import { type ActionContext, runUrl } from "./action-context.js";
import { guarded } from "./artifacts/check-imported-work.js";
import { ARTIFACT_VERSION } from "./artifacts/manifest.js";
import { type Shipment, save, saveAtTheLatestInPost } from "./artifacts/save.js";
import { stateArtifactName } from "./artifacts/transfer.js";
import { installAgents } from "./install-agents.js";
import { watchRun } from "./log.js";
import type { Outcome } from "./outcome.js";
import type { RequestedWork } from "./triggers/requested-work.js";

/** The runner follows SIGINT with SIGTERM after 7.5 s. The outputs and the summary must be written by then. */
const CANCEL_PATIENCE_MS = 5500;

const HOW_TO_GO_ON =
  'To go on, choose "Re-run failed jobs" or start a new run. "Re-run all jobs" may drop the saved work.';

export async function prepareRun(
  { log, signal }: ActionContext,
  project: Project,
  plan: Plan,
  target: Target,
): Promise<Result<Run>> {
  const equipped = await installAgents(project, plan, log);
  return equipped.ok ? createRun({ project: equipped.value, plan, target, signal }) : equipped;
}

/** Runs the plan, saves what could not be pushed, and publishes. `complete` adds what happened on other runners. */
export async function deliver(
  step: ActionContext,
  { project, destination }: RequestedWork,
  plan: Plan,
  complete: (state: RunState) => RunState = (state) => state,
): Promise<Result<Outcome>> {
  const { repo, inputs, log, signal } = step;
  const { targetBranch, basis, start } = destination;
  const lead = [`[Workflow run](${runUrl(step.github)})`];
  const checked = plan.jobs.length > 0 ? await destination.check(plannedState(project, plan), { lead }) : ok();
  if (!checked.ok) return checked;
  const run = await prepareRun(step, project, plan, guarded(destination.target, project, plan));
  if (!run.ok) return run;

  const shipment: Shipment = {
    name: stateArtifactName(targetBranch),
    manifest: { version: ARTIFACT_VERSION, targetBranch, basis },
    start,
    retentionDays: inputs["retention-days"],
  };
  if (plan.jobs.length > 0) saveAtTheLatestInPost(shipment);
  const cutOff = deferred<Publication>();
  onAbort(signal, async () => {
    await sleep(CANCEL_PATIENCE_MS);
    cutOff.resolve({});
  });
  const sendEvents = recordEvents(run.value, project);
  const publish = publishAlong(run.value, project, destination, { lead, keptAt: () => undefined });
  const state = withReviewAdvice(complete(await watchRun(run.value, repo.root, log)));

  const { keptAt } = state.workstreams.length > 0 ? await saveUnlessCancelled(step, shipment, state) : {};
  const advice = state.workstreams.some(hasKeptWork) && state.status !== "done" ? [HOW_TO_GO_ON] : [];
  const publication = await Promise.race([publish(state, { lead: [...lead, ...advice], keptAt }), cutOff.promise]);
  (await sendEvents()).forEach(log.warn);
  return ok({ ...publication, state, wording: { keptAt, lead: advice } });
}

/** One retry of an upload takes longer than a cancelled step has left. Gives the way to say where kept work is. */
export async function saveUnlessCancelled(
  step: ActionContext,
  shipment: Shipment,
  state: RunState,
): Promise<Wording & { failure?: string }> {
  const saved = step.signal.aborted ? ok([]) : await save(step, shipment, state);
  if (!saved.ok && state.status !== "done") step.log.warn(saved.error);
  function keptAt({ id, error }: WorkstreamState): string {
    if (!saved.ok) return "Its work could not be saved, so the next run may start it over.";
    const isWithheld = error?.code === "secret" || saved.value.some((other) => other === id);
    return isWithheld
      ? "Work with a secret in it does not leave the runner, so the next run starts it over."
      : "Its work is saved in an artifact, for the next run.";
  }
  return { keptAt, failure: saved.ok ? undefined : saved.error };
}
