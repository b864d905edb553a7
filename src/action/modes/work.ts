import { fail, ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import { type Job, planRun } from "../../engine/plan/plan.js";
import { wholeTip } from "../../engine/plan/whole-tip.js";
import type { Project } from "../../engine/project.js";
import { mergeBase } from "../../git/refs.js";
import { withIssueSpecs } from "../../reconcile/issues/issue-specs.js";
import { orNoSpecs } from "../../reconcile/link.js";
import { settleFollowUps } from "../../reconcile/requests/follow-up.js";
import { followUpSpec } from "../../specs/follow-up.js";
import { issueSpec } from "../../specs/issue.js";
import { type ActionContext, readSpecs } from "../action-context.js";
import { takeEvents, takeWork } from "../artifacts/contents.js";
import { ARTIFACT_VERSION, type Shard, type SplitLane } from "../artifacts/manifest.js";
import { NO_PLAN, type PlanArtifact, receivePlan, unusablePlan } from "../artifacts/plan-artifact.js";
import type { Shipment } from "../artifacts/save.js";
import { shardArtifactName } from "../artifacts/transfer.js";
import { saveUnlessCancelled, wordingOf } from "../deliver.js";
import type { Outcome } from "../outcome.js";
import { runOnRunner } from "../runner.js";
import { shardLanes } from "./shard-branch.js";

/** Runs one shard of the plan onto a local branch, and uploads the work. It only reads from the repository. */
export async function workShard(step: ActionContext): Promise<Result<Outcome>> {
  const { repo, remote, inputs } = step;
  const planArtifact = await receivePlan(step);
  if (!planArtifact.ok) return planArtifact;
  if (!planArtifact.value) return fail(NO_PLAN);
  const { split, contents } = planArtifact.value;
  const { targetBranch, basis } = contents.manifest;
  const shard = split.shards.find(({ name }) => name === inputs.shard);
  if (!shard) {
    const names = listOf(split.shards.map(({ name }) => name)) || "none";
    return fail(
      `The input "shard" is ${inputs.shard ?? "empty"}. It must be a value of the plan's output "matrix": ${names}.`,
    );
  }

  const planLanes = split.lanes ?? [await onlyLane(step, planArtifact.value, shard)];
  const commits = [basis, split.specsAt, ...planLanes.flatMap(({ base, tip }) => [base, tip])];
  const obtained = await remote.obtain([...new Set(commits)]);
  if (!obtained.ok) return obtained;
  const project = await projectFor(step, planArtifact.value, shard);
  if (!project.ok) return project;
  const restored = await restoreShard(step, planArtifact.value, shard);
  if (!restored.ok) return restored;
  const changes = planLanes.map(({ targetBranch: branch, fork: since, tip }) => ({ branch, since, tip }));
  const planned = await planRun(project.value, (await wholeTip(repo, split.specsAt, changes)).commit);
  if (!planned.ok) return planned;
  const jobs = onLanes(planned.value.jobs, shard, planLanes);

  const start = split.start;
  const shipment: Shipment = {
    name: shardArtifactName(shard.name),
    manifest: { version: ARTIFACT_VERSION, targetBranch, basis, shard: { splitId: split.id, landed: [] } },
    start,
    retentionDays: inputs["retention-days"],
  };
  const lanes = shardLanes(project.value, planLanes);
  const session = { project: project.value, plan: { ...planned.value, jobs }, lanes, recording: { handsOver: true } };
  const ran = await runOnRunner(step, session, shipment);
  if (!ran.ok) return ran;
  // The merge job waits for a shard's word, even if that had nothing left to do.
  const keeping = await saveUnlessCancelled(step, shipment, ran.value);
  const { state } = settleFollowUps(ran.value);
  const lead = ["Nothing is pushed from here: the merge job takes this work from the artifact."];
  const { keptAt } = wordingOf(state, keeping, []);
  return ok({ state, problem: keeping.failure, wording: { keptAt, lead }, shard: shard.name });
}

async function projectFor(
  step: ActionContext,
  { split, contents }: PlanArtifact,
  shard: Shard,
): Promise<Result<Project>> {
  const { specsAt, followUp, followUps = followUp ? [followUp] : [], force } = split;
  const asked = followUps.map(followUpSpec).filter(({ id }) => shard.ids.includes(id));
  const files = await readSpecs(step, specsAt, split.specs);
  const read = split.issues ? withIssueSpecs(files, split.specs, split.issues.map(issueSpec)) : files;
  const hasSpecs = asked.length < shard.ids.length;
  if (!read.ok && hasSpecs) return read;
  const background = orNoSpecs(read, split.specs);
  const specs = { ...background, specs: [...asked, ...(hasSpecs ? background.specs : [])] };
  const { "budget-usd": own, hasStandingBudget } = step.settings;
  const budgets = [shard.budgetUsd, own].filter((usd) => usd !== undefined);
  const chosen = {
    only: shard.ids,
    unnamed: split.asking,
    force,
    "budget-usd": budgets.length > 0 ? Math.min(...budgets) : undefined,
    // Any other budget was the plan job's input.
    hasStandingBudget: hasStandingBudget && (split.budgetUsd ?? own) === own,
  };
  const branches = { ...contents.manifest, baseBranch: split.baseBranch };
  const isUnasked = step.isUnasked && shard.ids.every((id) => split.unasked?.includes(id));
  return ok({ ...step.projectOf(branches, specs, chosen), isUnasked });
}

/** Takes what earlier runs have kept of this shard's workstreams, and then what an earlier attempt of this job has. */
async function restoreShard(step: ActionContext, planArtifact: PlanArtifact, shard: Shard): Promise<Result<void>> {
  const isOwn = planArtifact.branchesOf(shard);
  const kept = await takeWork(step, planArtifact.contents, isOwn);
  if (!kept.ok) return unusablePlan(kept.error);
  const earlier = await planArtifact.receiveShard(shard);
  const taken = earlier.ok && earlier.value ? await takeWork(step, earlier.value, isOwn) : earlier;
  if (!taken.ok) step.log.notice(`The work of this shard's earlier attempt cannot be used: ${taken.error}.`);
  else if (earlier.ok && earlier.value) takeEvents(step, earlier.value);
  return ok();
}

/** The lane of a plan that an earlier release made. */
async function onlyLane(
  { repo, remote }: ActionContext,
  { split, contents }: PlanArtifact,
  shard: Shard,
): Promise<SplitLane> {
  const { baseBranch, specsAt: base, start: tip, formerBase, merges } = split;
  await remote.obtain([base, tip]);
  const fork = formerBase ?? (await mergeBase(repo.git, base, tip)) ?? base;
  return {
    baseBranch,
    targetBranch: contents.manifest.targetBranch,
    ids: shard.ids,
    base,
    tip,
    fork,
    catchesUp: !!merges,
  };
}

/** The shard's own jobs. A lane starts where its parent is, so all its jobs wait for what any of them needs from below. */
function onLanes(jobs: readonly Job[], { ids }: Shard, lanes: readonly SplitLane[]): Job[] {
  return lanes.flatMap((lane) => {
    const own = jobs.filter(({ spec }) => ids.includes(spec.id) && lane.ids.includes(spec.id));
    const below = own.flatMap(({ spec }) => spec.needs.filter((need) => !lane.ids.includes(need)));
    return own.map((job) => {
      const needs = new Set([...below, ...job.needs.filter((need) => lane.ids.includes(need))]);
      const isPlanned = (need: string): boolean => ids.includes(need) && jobs.some(({ spec }) => spec.id === need);
      return { ...job, lane: lane.targetBranch, needs: [...needs].filter(isPlanned) };
    });
  });
}
