import * as core from "@actions/core";
import { context } from "@actions/github";
import { fail, ok, type Result } from "../../common/result.js";
import { plural } from "../../common/text.js";
import { CHECK_THE_TOKEN } from "../../forge/forge.js";
import type { Artifact } from "../../forge/github/workflows.js";
import { isAncestor } from "../../git/refs.js";
import type { Lanes } from "../../reconcile/lane.js";
import type { ActionContext } from "../action-context.js";
import { BRANCH_EVENTS } from "../event.js";
import { collectReports, contentsOf } from "../modes/shard-results.js";
import { type ArtifactContents, noteSeen, takeEvents, takeWork } from "./contents.js";
import { objectId } from "./manifest.js";
import { takeFromOtherRuns } from "./other-runs.js";
import { planArtifactOf, receive } from "./plan-artifact.js";
import {
  hasArtifacts,
  isUnread,
  namesOf,
  planArtifactName,
  STATE_PREFIX,
  stateArtifactName,
  unread,
} from "./transfer.js";

const MOST_RUNS_CHECKED = 20;
const EVENTS = [...BRANCH_EVENTS, "pull_request", "issue_comment", "issues", "workflow_run"];

/**
 * Brings back the work that the last run for this target could not push. Where there is none, the run goes on. Where it
 * could not be read, the run must not: it would pay for that work again, and its own state would hide it for good.
 */
export async function restoreState(step: ActionContext, lanes: Lanes): Promise<Result<void>> {
  const restored = await core.group("Looking for saved state", () => restore(step, lanes));
  if (!restored.ok) return fail(`${restored.error} Nothing was started, so the saved work is there for the next run.`);
  step.log.notice(restored.value);
  return ok();
}

function without(why: string): Result<string> {
  const rerun = context.runAttempt > 1 ? " GitHub may drop the artifacts of a run when it is run again." : "";
  return ok(`${why}${rerun} This run starts without saved state.`);
}

/** Gives what to tell. */
async function restore(step: ActionContext, lanes: Lanes): Promise<Result<string>> {
  const { targetBranch } = lanes[0];
  if (!hasArtifacts(step.env)) return without("Arial cannot keep state on GitHub Enterprise Server.");
  const listed = await listStates(step, targetBranch);
  const found = listed.ok ? await findNewest(step, lanes, listed.value) : listed;
  // A workflow need not give the right to read artifacts.
  if (!found.ok) return found.error.includes(CHECK_THE_TOKEN) ? without(found.error) : found;
  if (!listed.ok) return listed;

  const contents = found.value && !found.value.expired ? await open(step, found.value) : undefined;
  const restored = found.value
    ? await restoreFrom(step, targetBranch, found.value, contents ?? fail("it has expired"))
    : without(`No earlier run of this workflow has left state for ${targetBranch}.`);
  if (!restored.ok) return restored;
  const others = await takeFromOtherRuns(step, {
    targetBranch,
    listed: listed.value,
    own: found.value && contents?.ok ? { artifact: found.value, contents: contents.value } : undefined,
    async open(artifact) {
      const trusted = await isTrusted(step, lanes, artifact);
      if (!trusted.ok) return unread(trusted.error);
      return trusted.value ? open(step, artifact) : ok(undefined);
    },
  });
  if (!others.ok)
    return fail(`The state of a run beside the last one cannot be used: ${others.error}. Run again later.`);
  noteSeen(step.repo, Math.max(0, ...listed.value.map(({ id }) => id)));
  return restored;
}

const findByOf = ({ forge, inputs }: ActionContext, { workflow_run }: Artifact) => ({
  token: inputs["github-token"],
  workflowRunId: workflow_run.id,
  repositoryOwner: forge.at.owner,
  repositoryName: forge.at.repo,
});

const open = (step: ActionContext, artifact: Artifact): Promise<Result<ArtifactContents>> =>
  receive(step, artifact, findByOf(step, artifact));

async function restoreFrom(
  step: ActionContext,
  targetBranch: string,
  artifact: Artifact,
  contents: Result<ArtifactContents>,
): Promise<Result<string>> {
  const { forge } = step;
  const findBy = findByOf(step, artifact);
  const { workflowRunId } = findBy;
  function unusable(cause: string): Result<string> {
    const text = `The state of run ${workflowRunId} cannot be used: ${cause}.`;
    return isUnread(cause)
      ? fail(`${text} Run again later, or delete that run's artifacts to start over.`)
      : without(text);
  }
  if (!contents.ok) return unusable(contents.error);
  if (contents.value.manifest.targetBranch !== targetBranch) return unusable("it is for another branch");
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

const ownNames = (targetBranch: string): string[] =>
  [stateArtifactName, planArtifactName].flatMap((nameFor) => namesOf(nameFor(targetBranch)));

/** Newest first: the target's, and the latest of others. In a busy repository, the target's must be asked for by name. */
async function listStates({ forge: { workflows } }: ActionContext, targetBranch: string): Promise<Result<Artifact[]>> {
  const names = ownNames(targetBranch);
  const isOurs = ({ name, workflow_run: run }: Artifact): boolean =>
    run.head_repository_id === run.repository_id && (names.includes(name) || name.startsWith(STATE_PREFIX));
  const latest = await workflows.listLatestArtifacts();
  if (!latest.ok) return latest;
  const isEnough = latest.value.length > 0 && latest.value.length < 100;
  const named = isEnough ? [] : await Promise.all(names.map((name) => workflows.listArtifacts(name)));
  const unlisted = named.find((list) => !list.ok);
  if (unlisted) return unlisted;
  const all = [latest, ...named].flatMap((list) => (list.ok ? list.value : [])).filter(isOurs);
  return ok([...new Map(all.map((artifact) => [artifact.id, artifact])).values()].sort(newestFirst));
}

async function findNewest(
  step: ActionContext,
  lanes: Lanes,
  listed: readonly Artifact[],
): Promise<Result<Artifact | undefined>> {
  const names = ownNames(lanes[0].targetBranch);
  for (const artifact of listed.filter(({ name }) => names.includes(name)).slice(0, MOST_RUNS_CHECKED)) {
    const trusted = await isTrusted(step, lanes, artifact);
    if (!trusted.ok) return trusted;
    if (trusted.value) return ok(artifact);
  }
  return ok(undefined);
}

async function isTrusted(
  { forge, env, repo, remote }: ActionContext,
  lanes: Lanes,
  artifact: Artifact,
): Promise<Result<boolean>> {
  const read = await forge.workflows.getRun(artifact.workflow_run.id);
  if (!read.ok || !read.value) return read.ok ? ok(false) : read;
  const { path, event, head_sha, head_branch } = read.value;
  const workflow = `${forge.at.owner}/${forge.at.repo}/${path.split("@")[0]}@`;
  if (!env.GITHUB_WORKFLOW_REF?.startsWith(workflow) || !objectId.safeParse(head_sha).success) return ok(false);
  if (event !== "pull_request_review") return ok(EVENTS.includes(event));
  // A review runs the workflow file of the pull request, so its commit must be ours, whatever repository the run names.
  for (const { start } of lanes) if (await isAncestor(repo.git, head_sha, start)) return ok(true);
  const fetched = head_branch ? await remote.fetch(head_branch) : undefined;
  const tip = fetched?.ok && fetched.value[0];
  return ok(!!tip && (await isAncestor(repo.git, head_sha, tip)));
}
