import { context } from "@actions/github";
import * as z from "zod";
import { ok, type Result } from "../../common/result.js";
import { plural } from "../../common/text.js";
import type { Pull } from "../../forge/forge.js";
import { hasFailed, type WorkflowRun, workflowRunSchema } from "../../forge/github/workflows.js";
import { isFork } from "../../forge/replies.js";
import { isOpen } from "../../pull-request/closed-pulls.js";
import { openGivenPull } from "../../pull-request/given-pull.js";
import { createReply, hasReplied, type Reply } from "../../pull-request/reply.js";
import { specsBehind, workstreamsOn } from "../../reconcile/requests/follow-up.js";
import { countRepairsInARow, readFailure, withoutInherited, workflowNameOf } from "../../reconcile/requests/red-ci.js";
import type { ActionContext } from "../action-context.js";
import { type Stop, skip } from "../outcome.js";
import { assignFollowUp, backgroundSpecs, NOT_ARIALS } from "./follow-up.js";
import { type Assigned, answerStop, type Trigger, unreadable, type WorkflowEvent } from "./trigger.js";

const eventSchema = z.object({
  workflow_run: workflowRunSchema,
  repository: z.object({ id: z.number().optional() }).nullish(),
});

const MOVED_ON = "The workflow ran on a commit that is not the head of its pull request any more.";

/** A workflow that failed on the head of a pull request with commits of Arial's becomes a workstream. */
export function readFailedWorkflow(event: WorkflowEvent): Result<Trigger, Stop> {
  const { data } = eventSchema.safeParse(event.payload);
  if (!data) return unreadable(event);
  const { workflow_run: run, repository } = data;
  const branch = run.head_branch;
  if (!hasFailed(run)) return skip(`The workflow ${workflowNameOf(run)} did not fail.`);
  if (!branch) return skip("The workflow did not run on a branch.");

  const trigger: Trigger = async (call, carryOut) => {
    const { forge, env } = call;
    // This event has secrets and a token that writes even after a fork's run, whose branch may be named as ours is.
    const source = run.head_repository;
    const isFromFork = source?.id && repository?.id ? source.id !== repository.id : isFork(forge.at, source);
    if (isFromFork) return skip("The workflow ran on a fork's branch.");
    if (env.GITHUB_WORKFLOW_REF?.includes(`/${run.path.split("@")[0]}@`)) return skip("The workflow is Arial's own.");
    const pulls = await forge.listPulls(branch);
    if (!pulls.ok) return pulls;
    const pull = pulls.value.find(isOpen);
    if (!pull) return skip(`${branch} has no open pull request.`);
    if ((pull.head.commit ?? run.head_sha) !== run.head_sha) return skip(MOVED_ON);

    // A try that fails leaves no commit, so its comment is the record. Whoever re-runs the job asks for another.
    const topic = `ci ${run.head_sha}`;
    const isTried = context.runAttempt > 1 ? ok(false) : await hasReplied(forge, pull.number, topic);
    if (!isTried.ok) return isTried;
    if (isTried.value) return skip("Arial has already tried to mend CI on this commit.");
    const write = createReply(forge, pull.number, topic);
    let hasBegun = false;
    const reply: Reply = (markdown) => {
      hasBegun = true;
      return write(markdown);
    };
    const ending = await carryOut(branch, (step) => assignRepair(step, pull, run, reply));
    // Nobody has asked, so Arial speaks of a refusal only where it has already said that it begins.
    if (!ending.ok && typeof ending.error === "string" && hasBegun) await answerStop(call, reply, ending.error);
    return ending;
  };
  return ok(trigger);
}

async function assignRepair(step: ActionContext, pull: Pull, run: WorkflowRun, reply: Reply): Assigned {
  const { repo, forge, settings, log } = step;
  if (settings.repairs === 0) return skip('"repairs" is 0.');
  const opened = await openGivenPull(step, pull, reply);
  if (!opened.ok) return opened;
  const destination = opened.value;
  if (destination.start !== run.head_sha) return skip(MOVED_ON);
  if ((await workstreamsOn(repo.git, destination)).length === 0) return skip(NOT_ARIALS);
  const repairs = await countRepairsInARow(repo.git, destination);
  if (repairs >= settings.repairs) {
    const stop = skip(
      `${workflowNameOf(run)} still fails after ${plural(repairs, "repair")} in a row, and "repairs" allows no more. Push a fix, or say what to do with "/arial fix".`,
    );
    await answerStop(step, reply, stop.error);
    return stop;
  }

  const failed = await forge.workflows.listFailedJobs(run);
  if (!failed.ok) return failed;
  if (failed.value.length === 0) return skip("No job of the workflow has failed.");
  const own = await withoutInherited(step, destination, run, failed.value);
  if (!own.ok) return own;
  if (own.value.length === 0)
    return skip(`${workflowNameOf(run)} also fails on the base, ${destination.baseBranch}. Mend it there.`);
  const specs = await backgroundSpecs(step, destination.start);
  const followUp = await readFailure(
    step,
    run,
    own.value,
    await specsBehind(repo.git, destination, specs.specs),
    log.scrub,
  );
  if (!followUp.ok) return followUp;
  if (!followUp.value) return skip("The logs of the failed jobs are gone. Re-run the workflow.");
  return assignFollowUp(step, destination, specs, followUp.value);
}
