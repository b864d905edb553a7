import { setTimeout as sleep } from "node:timers/promises";
import { deferred, onAbort } from "../common/async.js";
import { ok, type Result } from "../common/result.js";
import { oneLane } from "../engine/lane.js";
import type { Plan } from "../engine/plan/plan.js";
import { runSession, type Session } from "../engine/session.js";
import type { RunState, WorkstreamState } from "../engine/state/state.js";
import type { Destination, Publication, Wording } from "../reconcile/link.js";
import { withFollowUpAdvice } from "../reconcile/requests/follow-up.js";
import { hasKeptWork } from "../report/describe.js";
import { type ActionContext, runUrl } from "./action-context.js";
import { guarded } from "./artifacts/check-imported-work.js";
import { ARTIFACT_VERSION } from "./artifacts/manifest.js";
import { type Shipment, save, saveAtTheLatestInPost } from "./artifacts/save.js";
import { stateArtifactName } from "./artifacts/transfer.js";
import { installAgents } from "./install-agents.js";
import { logRun } from "./log.js";
import type { Outcome } from "./outcome.js";
import type { RequestedWork } from "./triggers/trigger.js";

/** The runner follows SIGINT with SIGTERM after 7.5 s. The outputs and the summary must be written by then. */
const CANCEL_PATIENCE_MS = 5500;

const HOW_TO_GO_ON =
  'To go on, choose "Re-run failed jobs" or start a new run. "Re-run all jobs" may drop the saved work.';

/** Where kept work is, and why it is nowhere if it could not be saved. */
type Saved = Pick<Wording, "keptAt"> & { readonly failure?: string };

interface RunnerSession extends Pick<Session<Publication>, "project" | "plan" | "lanes" | "recording"> {
  readonly shipment: Shipment;
  readonly destination?: Destination;
  /** Adds what happened on other runners. */
  readonly complete?: (state: RunState) => RunState;
}

/** A session as every mode has it: it installs the agents, writes the job's log, and saves what is not pushed. */
export async function runOnRunner(
  step: ActionContext,
  { shipment, destination, complete = (state) => state, ...session }: RunnerSession,
): Promise<Result<Outcome & Saved>> {
  const { repo, log, signal } = step;
  const { project, plan } = session;
  let saved: Saved = { keptAt: () => undefined };
  let advice: string[] = [];
  const wording = (): Wording => ({
    keptAt: saved.keptAt,
    lead: [`[Workflow run](${runUrl(step.forge)})`, ...advice],
  });
  const cutOff = deferred<Publication>();
  onAbort(signal, () => void sleep(CANCEL_PATIENCE_MS).then(() => cutOff.resolve({})));

  const ran = await runSession({
    ...session,
    signal,
    warn: log.warn,
    equip: () => installAgents(project, plan, log),
    publisher: destination && {
      async check(state) {
        const checked = await destination.check(plan);
        return (checked.ok && (await destination.announce?.(state, wording()))) || checked;
      },
      publish: (state) => Promise.race([destination.publish(project, state, wording()), cutOff.promise]),
    },
    async show(run) {
      // The merge job waits for a shard's word, even if that had nothing left to do.
      const isWorthSaving = plan.jobs.length > 0 || !destination;
      if (isWorthSaving) saveAtTheLatestInPost(shipment);
      const state = withFollowUpAdvice(complete(await logRun(run, repo.root, log)));
      if (isWorthSaving || state.workstreams.length > 0) saved = await saveUnlessCancelled(step, shipment, state);
      if (state.workstreams.some(hasKeptWork) && state.status !== "done") advice = [HOW_TO_GO_ON];
      return state;
    },
  });
  if (!ran.ok) return ran;
  const { state, published } = ran.value;
  return ok({ ...published, ...saved, state, wording: { keptAt: saved.keptAt, lead: advice } });
}

/** Runs the plan onto its destination. */
export function deliver(
  step: ActionContext,
  { project, destination }: RequestedWork,
  plan: Plan,
  complete?: RunnerSession["complete"],
): Promise<Result<Outcome>> {
  const { targetBranch, basis, start } = destination;
  const shipment: Shipment = {
    name: stateArtifactName(targetBranch),
    manifest: { version: ARTIFACT_VERSION, targetBranch, basis },
    start,
    retentionDays: step.inputs["retention-days"],
  };
  const target = guarded(destination.target, project, plan);
  return runOnRunner(step, { project, plan, lanes: oneLane(project, target), shipment, destination, complete });
}

/** One retry of an upload takes longer than a cancelled step has left. Gives the way to say where kept work is. */
async function saveUnlessCancelled(step: ActionContext, shipment: Shipment, state: RunState): Promise<Saved> {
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
