import * as core from "@actions/core";
import { context } from "@actions/github";
import { fail, ok, type Result } from "../common/result.js";
import type { Checked } from "../engine/drift/check-specs.js";
import { explainCrash } from "../engine/exceptions.js";
import { withRunLock } from "../engine/worktrees/with-run-lock.js";
import { connectGitHub } from "../forge/github/github.js";
import type { Environment } from "../process/environment.js";
import { withInterrupts } from "../process/interrupts.js";
import { PLATFORM_REFUSAL } from "../process/platform.js";
import { catchStrayExceptions } from "../process/stray-exceptions.js";
import { decide } from "../reconcile/decide.js";
import { observe } from "../reconcile/observe.js";
import { isPull } from "../reconcile/requests/conversation.js";
import { loadSettings } from "../settings/load.js";
import { type ActionCall, type ActionContext, openStep } from "./action-context.js";
import { answerAlone } from "./answer-alone.js";
import { restoreState } from "./artifacts/restore.js";
import { saveInPost } from "./artifacts/save.js";
import { hasArtifacts } from "./artifacts/transfer.js";
import { deliver } from "./deliver.js";
import { readEvent } from "./event.js";
import { readInputs, settingSources, withKeys } from "./inputs.js";
import { createLog, type Log } from "./log.js";
import { mergeShards } from "./modes/merge.js";
import { planShards } from "./modes/plan.js";
import { publishHandedOver } from "./modes/publish.js";
import { workShard } from "./modes/work.js";
import {
  type Ending,
  reportCheck,
  reportNote,
  reportOutcome,
  reportStop,
  routed,
  setPublishOutput,
  skip,
} from "./outcome.js";
import { announceMain, stopMain } from "./stop-main.js";
import { branchFor, type Cause, causeOf, isWorthLooking, listeningOf, wakeOf } from "./wake.js";

/** The Action's main step, and its post step. */
export async function runAction(given: Environment): Promise<void> {
  const env = withKeys(given);
  const log = createLog(env);
  catchStrayExceptions(log.error);
  if (core.getState("post")) {
    await stopMain();
    const saved = await saveInPost(env, log).catch(explain);
    if (!saved.ok) log.warn(`${saved.error}\nThe next run starts over on any work that was not pushed.`);
    return;
  }
  core.saveState("post", "true");
  announceMain();
  await withInterrupts(async ({ signal }) => {
    const ending = await act(env, log, signal).catch(explain);
    if (!ending.ok) reportStop(ending.error, env, log);
    else if ("verdict" in ending.value) reportNote(ending.value, env, log);
    else if ("deleted" in ending.value) reportCheck(ending.value, env, log);
    else reportOutcome(ending.value, env, log);
  });
}

const explain = (error: unknown): Result<never> => fail(explainCrash(error));

async function act(env: Environment, log: Log, signal: AbortSignal): Promise<Ending | Result<Checked>> {
  if (PLATFORM_REFUSAL) return fail(PLATFORM_REFUSAL);
  const inputs = readInputs(env);
  if (!inputs.ok) return inputs;
  const { mode, "hand-over": handsOver, "github-token": token } = inputs.value;
  if (!env.GITHUB_REPOSITORY) return fail('This is a GitHub Action. Outside a workflow, use "arial run --pr".');
  if (mode === "check") return (await import("./modes/check.js")).checkWorkspace(env);
  const { apiUrl, serverUrl, repo } = context;
  // What is wrong with the settings is said once it is known who is asking.
  const settings = loadSettings(env.GITHUB_WORKSPACE ?? process.cwd(), settingSources(env));
  const deadlineMs = settings.ok ? settings.value.deadline : 0;
  const forge = connectGitHub({ apiUrl, serverUrl, ...repo, token, say: log.info, deadlineMs, signal });
  const call = { env, inputs: inputs.value, log, forge, signal };
  if (handsOver) setPublishOutput(false);
  const listening = { ...listeningOf(call), hasIssues: !settings.ok || settings.value.issues };
  const event = readEvent(context, listening);
  if (!event.ok) return event;
  if (mode !== "route" && (mode !== "run" || handsOver) && !hasArtifacts(env)) {
    const asked = handsOver ? "hand-over: true" : `mode: ${mode}`;
    return fail(
      `"${asked}" needs artifacts, which Arial cannot use on GitHub Enterprise Server. Use one job, with "mode: run".`,
    );
  }
  if (mode === "work") return inCheckout(call, workShard);

  const cause = await causeOf(forge, event.value, listening);
  if (!cause.ok) return cause;
  const [{ own, issue }, branch] = [cause.value, branchFor(cause.value)];
  if (own && (mode === "route" || !isWorthLooking(own.on, inputs.value))) return answerAlone(call, own, branch);
  if (mode === "route") return routed(branch);
  if (issue && isPull(issue) && !isWorthLooking(issue, inputs.value)) return skip("The event asks nothing of Arial.");
  const ended = await inCheckout(call, (step) => reconcile(step, cause.value)).catch(explain);
  if (ended.ok) return ended.value;
  // Whoever waits for an answer is told what no run has.
  return own ? answerAlone(call, own, branch, ended.error) : ended;
}

/** The loop: observe, decide, work, publish. A mode is this job's part of it. A failure means that it never began. */
async function reconcile(step: ActionContext, cause: Cause): Promise<Result<Ending>> {
  const { mode } = step.inputs;
  const wake = await wakeOf(step, cause);
  if (!wake.ok) return wake;
  if (mode === "publish") return publishHandedOver(step, wake.value);
  const seen = await observe(step, wake.value);
  if (!seen.ok) return seen;
  if (mode === "merge") return mergeShards(step, seen.value);
  const restored = await restoreState(step, seen.value.lanes);
  if (!restored.ok) return restored;
  return ok(await (mode === "plan" ? planShards : deliver)(step, seen.value, decide(seen.value.requests)));
}

async function inCheckout<T>(call: ActionCall, use: (step: ActionContext) => Promise<Result<T>>): Promise<Result<T>> {
  const step = await openStep(call);
  if (!step.ok) return step;
  return withRunLock(step.value.repo, (rescues) => {
    rescues.forEach(call.log.warn);
    return use(step.value);
  });
}
