import { setTimeout as sleep } from "node:timers/promises";
import { deferred, onAbort } from "../common/async.js";
import { fail, ok } from "../common/result.js";
import type { RunState, WorkstreamState } from "../engine/state/state.js";
import { withPulls } from "../reconcile/combine.js";
import { type Decision, handled } from "../reconcile/decide.js";
import type { Lanes, PullLane } from "../reconcile/lane.js";
import type { Publication, Wording } from "../reconcile/link.js";
import type { Observation } from "../reconcile/observe.js";
import { createPublisher, type Publish } from "../reconcile/publish.js";
import { leavesWords, type Report } from "../reconcile/report.js";
import { isSilent } from "../reconcile/requests/answers.js";
import { type Worker, work } from "../reconcile/work.js";
import { hasKeptWork } from "../report/describe.js";
import { type ActionContext, runLink } from "./action-context.js";
import { ARTIFACT_VERSION, type Keeping } from "./artifacts/manifest.js";
import { type Shipment, save } from "./artifacts/save.js";
import { stateArtifactName } from "./artifacts/transfer.js";
import { handOver } from "./hand-over/hand-over.js";
import { endingOf, type StepResult } from "./outcome.js";
import { workerOn } from "./runner.js";

/** The runner follows SIGINT with SIGTERM after 7.5 s. The outputs and the summary must be written by then. */
const CANCEL_PATIENCE_MS = 5500;

const HOW_TO_GO_ON =
  'To go on, choose "Re-run failed jobs" or start a new run. "Re-run all jobs" may drop the saved work.';
const HANDED_OVER = "Nothing is pushed from here: the job that publishes takes this work from the artifact.";

export const ALL_KEPT: Keeping = { withheld: [] };

export const stateShipment = (step: ActionContext, { targetBranch, basis, start }: PullLane): Shipment => ({
  name: stateArtifactName(targetBranch),
  manifest: { version: ARTIFACT_VERSION, targetBranch, basis },
  start,
  retentionDays: step.inputs["retention-days"],
});

/** Works, saves what is not pushed, and publishes or hands over. `adapt` lets a mode have its own way with the work. */
export async function deliver(
  step: ActionContext,
  seen: Observation,
  decision: Decision,
  adapt = (worker: Worker): Worker => worker,
): StepResult {
  const shipment = stateShipment(step, seen.lanes[0]);
  let keeping = ALL_KEPT;
  const publish = step.handsOver ? async () => ({}) : publisherOn(step, seen, () => keeping);
  const report = await work(step, seen, decision, adapt(workerOn(step, shipment)), publish);

  const hasWorked = report.answers.some(({ verdict }) => verdict.kind === "done" || verdict.kind === "declined");
  if (hasWorked || report.answers.some(leavesWords) || report.state.workstreams.length > 0)
    keeping = await saveUnlessCancelled(step, shipment, report.state);
  const published = step.handsOver ? await handOver(step, seen, report, keeping) : await publish(report);
  return conclude(step, report, { ...seen, ...published, keeping, lead: step.handsOver ? [HANDED_OVER] : [] });
}

export function publisherOn(
  step: ActionContext,
  seen: Pick<Observation, "lanes" | "ledger" | "statusIssue">,
  keeping: () => Keeping,
): Publish {
  const publish = createPublisher(step, seen, step.inputs.label, ({ state }) =>
    wordingOf(state, keeping(), [runLink(step.forge)]),
  );
  const cutOff = deferred<Publication>();
  onAbort(step.signal, () => void sleep(CANCEL_PATIENCE_MS).then(() => cutOff.resolve({})));
  return (report) => Promise.race([publish(report), cutOff.promise]);
}

/** One retry of an upload takes longer than a cancelled step has left. */
export async function saveUnlessCancelled(step: ActionContext, shipment: Shipment, state: RunState): Promise<Keeping> {
  const saved = step.signal.aborted ? ok([]) : await save(step, shipment, state);
  if (!saved.ok && state.status !== "done") step.log.warn(saved.error);
  return saved.ok ? { withheld: saved.value } : { withheld: [], failure: saved.error };
}

export function wordingOf(state: RunState, { withheld, failure }: Keeping, lead: readonly string[]): Wording {
  function keptAt({ id, error }: WorkstreamState): string {
    if (failure) return "Its work could not be saved, so the next run may start it over.";
    return error?.code === "secret" || withheld.includes(id)
      ? "Work with a secret in it does not leave the runner, so the next run starts it over."
      : "Its work is saved in an artifact, for the next run.";
  }
  // A question is not got past by running again.
  const isLeft =
    ["failed", "paused"].includes(state.status) && state.workstreams.some((one) => hasKeptWork(one) && !one.question);
  return { keptAt, lead: isLeft ? [...lead, HOW_TO_GO_ON] : lead };
}

interface Conclusion extends Publication, Pick<Observation, "own" | "lanes"> {
  readonly keeping: Keeping;
  readonly lead?: readonly string[];
}

/** With a branch for each spec, the one that they are named after is never pushed. */
function withoutRoot(state: RunState): RunState {
  const workstreams = state.workstreams.map((one) => ({ ...one, target: one.target ?? state.targetBranch }));
  return { ...state, workstreams, targetBranch: "" };
}

/** Of several branches, the step names that of the pull request which it names, or else one that has got work. */
function branchOf({ workstreams }: RunState, lanes: Lanes, { pull, pulls }: Publication): string {
  const lane = pull && lanes.find((one) => (pulls?.get(one.targetBranch) ?? one.pull)?.number === pull.number);
  return lane?.targetBranch ?? workstreams.find(({ status }) => status === "done")?.target ?? "";
}

/** The step's own result. Another person's request that was refused has its answer, and is no failure of this job. */
export async function conclude(
  { settings }: ActionContext,
  report: Report,
  { own, lanes, pull, pulls, problem, keeping, lead = [] }: Conclusion,
): StepResult {
  const { refusal, answers } = report;
  const whole = withPulls(report.state, pulls);
  const isEach = settings["pull-requests"] === "each" && lanes[0].isOwn && whole.targetBranch !== whole.baseBranch;
  const state = isEach ? withoutRoot(whole) : whole;
  const branch = isEach ? branchOf(state, lanes, { pull, pulls }) : state.targetBranch;
  const verdicts = answers.map(({ verdict }) => verdict);
  const ownVerdict = own && (answers.findLast(({ ids }) => ids.includes(own.id))?.verdict ?? handled(own));
  const problems = [
    refusal,
    ownVerdict?.kind === "refused" && ownVerdict.text,
    ...verdicts.map(
      (verdict) => verdict.kind === "postponed" && (verdict === ownVerdict || !isSilent(verdict)) && verdict.text,
    ),
  ].filter((text) => typeof text === "string");

  if (state.workstreams.length === 0) {
    if (problems[0]) return fail(problems[0]);
    // Without a workstream, what there is to tell is in a verdict.
    const deeds = verdicts.filter(({ kind }) => kind === "done" || kind === "declined");
    const told = deeds.find((deed) => deed === ownVerdict) ?? deeds[0] ?? (ownVerdict?.kind !== "ran" && ownVerdict);
    if (told && !problem) return endingOf(told, { branch, pull, costUsd: state.costUsd });
  }
  const all = [...new Set([...problems, ...(problem ? [problem] : [])])].join(" ");
  return ok({ state, branch, pull, pulls, problem: all || undefined, wording: wordingOf(state, keeping, lead) });
}
