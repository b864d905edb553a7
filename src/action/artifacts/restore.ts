import * as core from "@actions/core";
import { context } from "@actions/github";
import { fail, ok, type Result } from "../../common/result.js";
import { plural } from "../../common/text.js";
import { CHECK_THE_TOKEN } from "../../forge/forge.js";
import type { Artifact, WorkflowRun } from "../../forge/github/workflows.js";
import { isAncestor } from "../../git/refs.js";
import type { PullLane } from "../../reconcile/lane.js";
import type { ActionContext } from "../action-context.js";
import { BRANCH_EVENTS } from "../event.js";
import { collectReports, contentsOf } from "../modes/shard-results.js";
import { takeEvents, takeWork } from "./contents.js";
import { objectId } from "./manifest.js";
import { planArtifactOf, receive } from "./plan-artifact.js";
import { hasArtifacts, isUnread, namesOf, planArtifactName, stateArtifactName } from "./transfer.js";

const MOST_RUNS_CHECKED = 20;

/**
 * Brings back the work that the last run for this target could not push. Where there is none, the run goes on. Where it
 * could not be read, the run must not: it would pay for that work again, and its own state would hide it for good.
 */
export async function restoreState(step: ActionContext, lane: PullLane): Promise<Result<void>> {
  const restored = await core.group("Looking for saved state", () => restore(step, lane));
  if (!restored.ok) return fail(`${restored.error} Nothing was started, so the saved work is there for the next run.`);
  step.log.notice(restored.value);
  return ok();
}

function without(why: string): Result<string> {
  const rerun = context.runAttempt > 1 ? " GitHub may drop the artifacts of a run when it is run again." : "";
  return ok(`${why}${rerun} This run starts without saved state.`);
}

/** Gives what to tell. */
async function restore(step: ActionContext, lane: PullLane): Promise<Result<string>> {
  const { env, forge, inputs } = step;
  if (!hasArtifacts(env)) return without("Arial cannot keep state on GitHub Enterprise Server.");
  const found = await findNewest(step, lane);
  // A workflow need not give the right to read artifacts.
  if (!found.ok) return found.error.includes(CHECK_THE_TOKEN) ? without(found.error) : found;
  if (!found.value) return without(`No earlier run of this workflow has left state for ${lane.targetBranch}.`);
  const workflowRunId = found.value.workflow_run.id;
  function unusable(cause: string): Result<string> {
    const text = `The state of run ${workflowRunId} cannot be used: ${cause}.`;
    return isUnread(cause)
      ? fail(`${text} Run again later, or delete that run's artifacts to start over.`)
      : without(text);
  }
  if (found.value.expired) return unusable("it has expired");

  const { owner: repositoryOwner, repo: repositoryName } = forge.at;
  const findBy = { token: inputs["github-token"], workflowRunId, repositoryOwner, repositoryName };
  const contents = await receive(step, found.value, findBy);
  if (!contents.ok) return unusable(contents.error);
  if (contents.value.manifest.targetBranch !== lane.targetBranch) return unusable("it is for another branch");
  const branches = await takeWork(step, contents.value);
  if (!branches.ok) return unusable(branches.error);
  takeEvents(step, contents.value);
  const work = branches.value.length > 0 ? `, with the work of ${plural(branches.value.length, "workstream")}` : "";
  const restored = `The state of run ${workflowRunId} is restored${work}.`;
  if (!contents.value.manifest.split) return ok(restored);

  // The newest is a plan, so its merge job never saved a state: it was cancelled, or refused.
  const listed = await forge.workflows.listArtifactsOf(workflowRunId);
  if (!listed.ok) return listed;
  const planArtifact = planArtifactOf(step, contents.value, listed.value.sort(newestFirst), findBy);
  const reports = planArtifact ? await collectReports(step, planArtifact) : ok([]);
  if (!reports.ok) return reports;
  const shards = reports.value.filter(contentsOf).length;
  return ok(shards > 0 ? `${restored} So is the unmerged work of ${plural(shards, "shard")}.` : restored);
}

const newestFirst = (a: Artifact, b: Artifact): number =>
  (b.created_at ?? "").localeCompare(a.created_at ?? "") || b.id - a.id;

async function findNewest(step: ActionContext, lane: PullLane): Promise<Result<Artifact | undefined>> {
  const { workflows } = step.forge;
  const names = [stateArtifactName, planArtifactName].flatMap((nameFor) => namesOf(nameFor(lane.targetBranch)));
  const lists = await Promise.all(names.map((name) => workflows.listArtifacts(name)));
  const unread = lists.find((list) => !list.ok);
  if (unread) return unread;
  const own = lists
    .flatMap((list) => (list.ok ? list.value : []))
    .filter(({ workflow_run: run }) => run.head_repository_id === run.repository_id)
    .sort(newestFirst);
  for (const artifact of own.slice(0, MOST_RUNS_CHECKED)) {
    const run = await workflows.getRun(artifact.workflow_run.id);
    if (!run.ok) return run;
    if (run.value && (await isTrusted(step, lane, run.value))) return ok(artifact);
  }
  return ok(undefined);
}

async function isTrusted({ forge, env, repo }: ActionContext, { start }: PullLane, run: WorkflowRun): Promise<boolean> {
  const workflow = `${forge.at.owner}/${forge.at.repo}/${run.path.split("@")[0]}@`;
  if (!env.GITHUB_WORKFLOW_REF?.startsWith(workflow) || !objectId.safeParse(run.head_sha).success) return false;
  // A review runs the workflow file of the pull request, so its commit must be ours, whatever repository the run names.
  if (run.event === "pull_request_review") return isAncestor(repo.git, run.head_sha, start);
  return [...BRANCH_EVENTS, "pull_request", "issue_comment", "workflow_run"].includes(run.event);
}
