import { fail, ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import { oneLane } from "../../engine/lane.js";
import { planRun } from "../../engine/plan/plan.js";
import type { Project } from "../../engine/project.js";
import { progressSettler } from "../../engine/workstream/write-progress.js";
import { editTree } from "../../git/content/edit-tree.js";
import { standInCommit } from "../../git/content/objects.js";
import { diffTrees, redo } from "../../git/content/trees.js";
import { mergeOnto } from "../../git/merging/merge.js";
import { settleFiles } from "../../git/merging/settle.js";
import { mergeBase, setBranch } from "../../git/refs.js";
import { localTarget } from "../../git/target.js";
import { orNoSpecs } from "../../reconcile/link.js";
import { settleFollowUps } from "../../reconcile/requests/follow-up.js";
import { followUpSpec } from "../../specs/follow-up.js";
import { type ActionContext, readSpecs } from "../action-context.js";
import { takeEvents, takeWork } from "../artifacts/contents.js";
import { ARTIFACT_VERSION, type Shard, type Split } from "../artifacts/manifest.js";
import { NO_PLAN, type PlanArtifact, receivePlan, unusablePlan } from "../artifacts/plan-artifact.js";
import type { Shipment } from "../artifacts/save.js";
import { shardArtifactName } from "../artifacts/transfer.js";
import { saveUnlessCancelled, wordingOf } from "../deliver.js";
import type { Outcome } from "../outcome.js";
import { runOnRunner } from "../runner.js";
import { SHARD_BRANCH } from "./shard-branch.js";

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

  const obtained = await remote.obtain([...new Set([basis, split.specsAt, split.start])]);
  if (!obtained.ok) return obtained;
  // This one was never pushed. It comes out the same here as in the plan job.
  if (split.formerBase) await standInCommit(repo.git, split.specsAt, [split.formerBase]);
  const project = await projectFor(step, planArtifact.value, shard);
  if (!project.ok) return project;
  const restored = await restoreShard(step, planArtifact.value, shard);
  if (!restored.ok) return restored;
  const planned = await planRun(project.value, split.start, split.merges ? { commit: split.merges } : undefined);
  if (!planned.ok) return planned;
  const own = new Set(shard.ids);
  const jobs = planned.value.jobs
    .filter(({ spec }) => own.has(spec.id))
    .map((job) => ({ ...job, needs: job.needs.filter((need) => own.has(need)) }));

  const start = await startOf(project.value, split);
  await setBranch(repo.git, SHARD_BRANCH, start);
  const shipment: Shipment = {
    name: shardArtifactName(shard.name),
    manifest: { version: ARTIFACT_VERSION, targetBranch, basis, shard: { splitId: split.id, landed: [] } },
    start,
    retentionDays: inputs["retention-days"],
  };
  const lanes = oneLane(project.value, localTarget(repo, SHARD_BRANCH, start));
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
  const read = await readSpecs(step, specsAt, split.specs);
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
  return ok(step.projectOf(branches, specs, chosen));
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

/**
 * The target with the base in it, as the merge job will make it. A conflict between the two is left to that job. Only
 * the base's specs are taken then, for the agents to record their progress in.
 */
async function startOf({ repo: { git }, specs }: Project, { start, merges }: Split): Promise<string> {
  const fork = merges && (await mergeBase(git, start, merges));
  if (!merges || !fork) return start;
  const { tree, conflict } = await settleFiles(
    git,
    await mergeOnto(git, start, fork, merges),
    progressSettler(specs.specs),
  );
  if (!conflict) return standInCommit(git, tree, [start, merges]);
  const ofSpecs = (await diffTrees(git, start, tree)).filter(
    ({ path }) => specs.covers(path) && !conflict.paths.includes(path),
  );
  return standInCommit(git, await editTree({ git }, start, ofSpecs.map(redo)), [start]);
}
