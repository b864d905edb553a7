import * as core from "@actions/core";
import { context } from "@actions/github";
import { defaults } from "@actions/github/lib/utils";
import { fail, ok, type Result } from "../common/result.js";
import { explainCrash } from "../engine/exceptions.js";
import { withRunLock } from "../engine/worktrees/with-run-lock.js";
import { connect } from "../github/client.js";
import type { Environment } from "../process/environment.js";
import { withInterrupts } from "../process/interrupts.js";
import { catchStrayExceptions } from "../process/stray-exceptions.js";
import { createReply } from "../pull-request/comment.js";
import { type ActionCall, type ActionContext, openStep, runUrl } from "./action-context.js";
import { saveInPost } from "./artifacts/save.js";
import { hasArtifacts } from "./artifacts/transfer.js";
import { readInputs, withKeys } from "./inputs.js";
import { createLog, type Log } from "./log.js";
import { mergeShards } from "./modes/merge.js";
import { planShards } from "./modes/plan.js";
import { runAll } from "./modes/run.js";
import { workShard } from "./modes/work.js";
import { type Outcome, reportOutcome, reportStop, type Stop, stopText } from "./outcome.js";
import { readTrigger } from "./triggers/read-trigger.js";
import {
  assignBranch,
  assignPull,
  authorize,
  type PullTrigger,
  type RequestedWork,
} from "./triggers/requested-work.js";

type StepResult = Promise<Result<Outcome, Stop>>;

/** The Action's main step, and its post step. */
export async function main(given: Environment): Promise<void> {
  const env = withKeys(given);
  const log = createLog(env);
  catchStrayExceptions(log.error);
  if (core.getState("post")) {
    const saved = await saveInPost(env, log).catch(explain);
    if (!saved.ok) log.warn(`${saved.error}\nThe next run starts over on any work that was not pushed.`);
    return;
  }
  core.saveState("post", "true");
  await withInterrupts(async ({ signal }) => {
    const ending = await act(env, log, signal).catch(explain);
    if (ending.ok) reportOutcome(ending.value, env, log);
    else reportStop(ending.error, env, log);
  });
}

const explain = (error: unknown): Result<never> => fail(explainCrash(error));

async function act(env: Environment, log: Log, signal: AbortSignal): StepResult {
  const inputs = readInputs(env);
  if (!inputs.ok) return inputs;
  const { mode, label, "github-token": token } = inputs.value;
  if (!env.GITHUB_REPOSITORY) return fail('This is a GitHub Action. Outside a workflow, use "arial run --pr".');
  const trigger = readTrigger(context, label);
  if (!trigger.ok) return trigger;
  if (mode !== "run" && !hasArtifacts(env)) {
    return fail(
      `"mode: ${mode}" needs artifacts, which Arial cannot use on GitHub Enterprise Server. Use "mode: run".`,
    );
  }

  const { apiUrl, serverUrl, repo } = context;
  const github = connect({ apiUrl, serverUrl, ...repo, fetch: defaults.request?.fetch }, token, log.info);
  const invocation = { env, inputs: inputs.value, log, github, signal };
  if (mode === "work") return inCheckout(invocation, workShard);
  if (trigger.value.kind !== "branch") return actOnPull(invocation, trigger.value);
  const { branch } = trigger.value;
  return carryOut(invocation, (step) => assignBranch(step, branch));
}

/** Whoever applied the label, or asked for changes, is told on the pull request if that came to nothing. */
async function actOnPull(invocation: ActionCall, trigger: PullTrigger): StepResult {
  const { github, log } = invocation;
  const reply = createReply(github, trigger.pull.number);
  const allowed = await authorize(invocation, trigger);
  const ending = allowed.ok
    ? await carryOut(invocation, (step) => assignPull(step, trigger, reply)).catch(explain)
    : allowed;
  if (ending.ok || (trigger.kind === "review" && typeof ending.error !== "string")) return ending;
  const replied = await reply(log.scrub(`${stopText(ending.error)}\n[Workflow run](${runUrl(github)})`));
  if (!replied.ok) log.info(replied.error);
  return ending;
}

const carryOut = (
  invocation: ActionCall,
  assign: (step: ActionContext) => Promise<Result<RequestedWork, Stop>>,
): StepResult =>
  inCheckout(invocation, async (step) => {
    const requested = await assign(step);
    if (!requested.ok) return requested;
    const { mode } = step.inputs;
    return (mode === "plan" ? planShards : mode === "merge" ? mergeShards : runAll)(step, requested.value);
  });

async function inCheckout(invocation: ActionCall, use: (step: ActionContext) => StepResult): StepResult {
  const step = await openStep(invocation);
  if (!step.ok) return step;
  const ending = await withRunLock(step.value.repo, async (rescues) => {
    rescues.forEach(invocation.log.warn);
    return ok(await use(step.value));
  });
  return ending.ok ? ending.value : ending;
}
