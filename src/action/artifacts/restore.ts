import * as core from "@actions/core";
import { context } from "@actions/github";
import * as z from "zod";
import { fail, ok, type Result } from "../../common/result.js";
import { plural } from "../../common/text.js";
import { isAncestor } from "../../git/refs.js";
import { ask } from "../../github/client.js";
import type { Destination } from "../../pull-request/destination.js";
import type { ActionContext } from "../action-context.js";
import { collectReports, contentsOf } from "../modes/shard-results.js";
import { BRANCH_EVENTS } from "../triggers/branch.js";
import { takeEvents, takeWork } from "./contents.js";
import { objectId } from "./manifest.js";
import { planArtifactOf, receive } from "./plan-artifact.js";
import { hasArtifacts, namesOf, planArtifactName, stateArtifactName } from "./transfer.js";

const artifactSchema = z.object({
  id: z.number(),
  name: z.string(),
  digest: z.string().nullish(),
  expired: z.boolean(),
  created_at: z.string().nullable(),
  workflow_run: z.object({ id: z.number(), repository_id: z.number(), head_repository_id: z.number() }),
});
type Artifact = z.infer<typeof artifactSchema>;

const runSchema = z.object({ path: z.string(), event: z.string(), head_sha: objectId });

/** Anyone can fill a repository with artifacts of any name, from a fork. */
const MOST_LISTED = 1000;
const MOST_RUNS_CHECKED = 20;

/** Brings back the work that the last run for this target could not push. Without it, a run only costs more. */
export async function restoreState(step: ActionContext, destination: Destination): Promise<void> {
  const restored = await core.group("Looking for saved state", () => restore(step, destination));
  const rerun = context.runAttempt > 1 ? " GitHub may drop the artifacts of a run when it is run again." : "";
  step.log.notice(restored.ok ? restored.value : `${restored.error}${rerun} This run starts without saved state.`);
}

async function restore(step: ActionContext, destination: Destination): Promise<Result<string>> {
  const { env, github, inputs } = step;
  if (!hasArtifacts(env)) return fail("Arial cannot keep state on GitHub Enterprise Server.");
  const found = await ask("look for saved state", "actions: read", () => findNewest(step, destination));
  if (!found.ok) return found;
  if (!found.value) return fail(`No earlier run of this workflow has left state for ${destination.targetBranch}.`);
  const workflowRunId = found.value.workflow_run.id;
  const unusable = (cause: string): Result<never> =>
    fail(`The state of run ${workflowRunId} cannot be used: ${cause}.`);
  if (found.value.expired) return unusable("it has expired");

  const { owner: repositoryOwner, repo: repositoryName } = github.at;
  const findBy = { token: inputs["github-token"], workflowRunId, repositoryOwner, repositoryName };
  const contents = await receive(step, found.value, findBy);
  if (!contents.ok) return unusable(contents.error);
  if (contents.value.manifest.targetBranch !== destination.targetBranch) return unusable("it is for another branch");
  const branches = await takeWork(step, contents.value);
  if (!branches.ok) return unusable(branches.error);
  takeEvents(step, contents.value);
  const work = branches.value.length > 0 ? `, with the work of ${plural(branches.value.length, "workstream")}` : "";
  const restored = `The state of run ${workflowRunId} is restored${work}.`;
  if (!contents.value.manifest.split) return ok(restored);

  // The newest is a plan, so its merge job never saved a state: it was cancelled, or refused.
  const { api, at } = github;
  const listed = await ask("look for the work of its shards", "actions: read", async () =>
    parseArtifacts(
      await api.paginate(api.actions.listWorkflowRunArtifacts, { ...at, run_id: workflowRunId, per_page: 100 }),
    ),
  );
  if (!listed.ok) return ok(`${restored} ${listed.error}`);
  const planArtifact = planArtifactOf(step, contents.value, listed.value.sort(newestFirst), findBy);
  const reports = planArtifact ? await collectReports(step, planArtifact) : [];
  return ok(`${restored} So is the unmerged work of ${plural(reports.filter(contentsOf).length, "shard")}.`);
}

const parseArtifacts = (listed: readonly unknown[]): Artifact[] =>
  listed.flatMap((artifact) => artifactSchema.safeParse(artifact).data ?? []);
const newestFirst = (a: Artifact, b: Artifact): number =>
  (b.created_at ?? "").localeCompare(a.created_at ?? "") || b.id - a.id;

async function findNewest(step: ActionContext, destination: Destination): Promise<Artifact | undefined> {
  const names = [stateArtifactName, planArtifactName].flatMap((nameFor) => namesOf(nameFor(destination.targetBranch)));
  const lists = await Promise.all(names.map((name) => listNamed(step, name)));
  const own = lists
    .flat()
    .filter(({ workflow_run: run }) => run.head_repository_id === run.repository_id)
    .sort(newestFirst);
  for (const artifact of own.slice(0, MOST_RUNS_CHECKED)) {
    if (await isTrusted(step, destination, artifact.workflow_run.id)) return artifact;
  }
  return undefined;
}

async function listNamed({ github: { api, at } }: ActionContext, name: string): Promise<Artifact[]> {
  const listed: unknown[] = [];
  for await (const page of api.paginate.iterator(api.actions.listArtifactsForRepo, { ...at, name, per_page: 100 })) {
    if (listed.push(...page.data) >= MOST_LISTED) break;
  }
  return parseArtifacts(listed);
}

async function isTrusted({ github, env, repo }: ActionContext, { start }: Destination, id: number): Promise<boolean> {
  const { api, at } = github;
  const run = runSchema.safeParse((await api.actions.getWorkflowRun({ ...at, run_id: id })).data).data;
  const workflow = `${at.owner}/${at.repo}/${run?.path.split("@")[0]}@`;
  if (!run || !env.GITHUB_WORKFLOW_REF?.startsWith(workflow)) return false;
  // A review runs the workflow file of the pull request, so its commit must be ours, whatever repository the run names.
  if (run.event === "pull_request_review") return isAncestor(repo.git, run.head_sha, start);
  return [...BRANCH_EVENTS, "pull_request", "issue_comment", "workflow_run"].includes(run.event);
}
