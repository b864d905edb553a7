import * as core from "@actions/core";
import { context } from "@actions/github";
import { fail, ok, type Result } from "../common/result.js";
import { explainCrash } from "../engine/exceptions.js";
import { withRunLock } from "../engine/worktrees/with-run-lock.js";
import { connectGitHub } from "../forge/github/github.js";
import type { Environment } from "../process/environment.js";
import { withInterrupts } from "../process/interrupts.js";
import { PLATFORM_REFUSAL } from "../process/platform.js";
import { catchStrayExceptions } from "../process/stray-exceptions.js";
import { loadSettings } from "../settings/load.js";
import { type ActionCall, type ActionContext, openStep } from "./action-context.js";
import { saveInPost } from "./artifacts/save.js";
import { hasArtifacts } from "./artifacts/transfer.js";
import { readInputs, settingSources, withKeys } from "./inputs.js";
import { createLog, type Log } from "./log.js";
import { dropFromPull } from "./modes/drop.js";
import { mergeShards } from "./modes/merge.js";
import { planShards } from "./modes/plan.js";
import { runAll } from "./modes/run.js";
import { workShard } from "./modes/work.js";
import { reportNote, reportOutcome, reportStop, type StepResult } from "./outcome.js";
import { announceMain, stopMain } from "./stop-main.js";
import { readTrigger } from "./triggers/read-trigger.js";
import type { Assigned } from "./triggers/trigger.js";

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
    else if ("note" in ending.value) reportNote(ending.value, env, log);
    else reportOutcome(ending.value, env, log);
  });
}

const explain = (error: unknown): Result<never> => fail(explainCrash(error));

async function act(env: Environment, log: Log, signal: AbortSignal): StepResult {
  if (PLATFORM_REFUSAL) return fail(PLATFORM_REFUSAL);
  const inputs = readInputs(env);
  if (!inputs.ok) return inputs;
  const { mode, label, "github-token": token } = inputs.value;
  if (!env.GITHUB_REPOSITORY) return fail('This is a GitHub Action. Outside a workflow, use "arial run --pr".');
  const trigger = readTrigger(context, label);
  if (!trigger.ok) return trigger;
  if (mode !== "run" && mode !== "route" && !hasArtifacts(env)) {
    return fail(
      `"mode: ${mode}" needs artifacts, which Arial cannot use on GitHub Enterprise Server. Use "mode: run".`,
    );
  }

  const { apiUrl, serverUrl, repo } = context;
  // What is wrong with the settings is said once it is known who is asking.
  const settings = loadSettings(env.GITHUB_WORKSPACE ?? process.cwd(), settingSources(env));
  const deadlineMs = settings.ok ? settings.value.deadline : 0;
  const forge = connectGitHub({ apiUrl, serverUrl, ...repo, token, say: log.info, deadlineMs });
  const call = { env, inputs: inputs.value, log, forge, signal };
  if (mode === "work") return inCheckout(call, workShard);
  return trigger.value(call, async (branch, assign) =>
    mode === "route"
      ? ok({ branch, note: `The next job works on ${branch}.` })
      : inCheckout(call, (step) => carryOut(step, assign(step))).catch(explain),
  );
}

async function carryOut(step: ActionContext, assigned: Assigned): StepResult {
  const requested = await assigned;
  if (!requested.ok) return requested;
  if (requested.value.drop) return dropFromPull(step, requested.value, requested.value.drop);
  const { mode } = step.inputs;
  return (mode === "plan" ? planShards : mode === "merge" ? mergeShards : runAll)(step, requested.value);
}

async function inCheckout(invocation: ActionCall, use: (step: ActionContext) => StepResult): StepResult {
  const step = await openStep(invocation);
  if (!step.ok) return step;
  const ending = await withRunLock(step.value.repo, async (rescues) => {
    rescues.forEach(invocation.log.warn);
    return ok(await use(step.value));
  });
  return ending.ok ? ending.value : ending;
}
