import * as core from "@actions/core";
import { fail, ok, type Result } from "../../common/result.js";
import { isImplemented, type Job } from "../../engine/plan/plan.js";
import { plannedState } from "../../engine/plan/planned-state.js";
import type { Project } from "../../engine/project.js";
import type { RunState } from "../../engine/state/state.js";
import { diffTrees } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import type { ActionContext } from "../action-context.js";
import { takeEvents, takeWork } from "../artifacts/contents.js";
import { NO_PLAN, type PlanArtifact, receivePlan, unusablePlan } from "../artifacts/plan-artifact.js";
import type { Outcome } from "../outcome.js";
import { deliver } from "../run-and-publish.js";
import type { RequestedWork } from "../triggers/trigger.js";
import { collectReports, combine, contentsOf, costOf, leftOut, type ShardResult, verdictOn } from "./shard-results.js";

/** It buys nothing, whereas 0 would mean no limit. */
const SPENT = 1e-9;

/**
 * Merges what the shards have finished, and implements nothing. Where it pushes, and what it lets through, comes from
 * its own event and settings: any job of the run could have written any artifact.
 */
export async function mergeShards(step: ActionContext, requested: RequestedWork): Promise<Result<Outcome>> {
  const { destination } = requested;
  const planArtifact = await receivePlan(step);
  if (!planArtifact.ok) return planArtifact;
  if (!planArtifact.value) {
    const plan = await destination.plan(requested.project);
    if (!plan.ok) return plan;
    return plan.value.jobs.length > 0 ? fail(NO_PLAN) : deliver(step, requested, plan.value);
  }
  const received = planArtifact.value;
  const { split, contents } = received;
  const mismatch = findMismatch(requested.project, received);
  if (mismatch) return fail(`The plan was made with another "${mismatch}". Give the plan and merge steps the same.`);
  const kept = await takeWork(step, contents);
  if (!kept.ok) return unusablePlan(kept.error);
  takeEvents(step, contents);
  const collected = await core.group("Downloading the work of the shards", () => collectReports(step, received));
  if (!collected.ok) return collected;
  const reports = collected.value;
  const reportOf = new Map(reports.flatMap((report) => report.shard.ids.map((id) => [id, report])));

  const budgetUsd = requested.project.settings["budget-usd"] ?? split.budgetUsd;
  const unspent = budgetUsd && Math.max(budgetUsd - Math.max(costOf(reports) ?? 0, 0), SPENT);
  const project = { ...requested.project, settings: { ...requested.project.settings, "budget-usd": unspent } };
  const planned = await destination.plan(project);
  if (!planned.ok) return planned;
  // Specs that came after the plan are the next run's.
  const jobs = planned.value.jobs.filter((job) => !job.kind.isAuthored || reportOf.has(job.spec.id));
  const ready = await inShardOrder(project.repo.git, readyAmong(jobs, reportOf), reports);

  const readyIds = new Set(ready.map(({ spec }) => spec.id));
  const others = jobs.filter(({ spec }) => !readyIds.has(spec.id));
  const edited = new Set(
    others.filter(({ spec, kept }) => kept && kept.checkpoint.specHash !== spec.hash).map(({ spec }) => spec.id),
  );
  const missing = plannedState(project, { ...planned.value, jobs: others }).workstreams.map((workstream) =>
    leftOut(workstream, reportOf.get(workstream.id), edited.has(workstream.id)),
  );
  const behind = new Set(missing.filter(({ id }) => !edited.has(id)).flatMap(({ id }) => reportOf.get(id) ?? []));
  const verdicts = reports.filter((report) => behind.has(report)).map(verdictOn);

  const complete = (state: RunState): RunState => ({
    ...combine(state, [...state.workstreams, ...missing], reports),
    budgetUsd: budgetUsd ?? null,
    warnings: [...verdicts, ...state.warnings],
  });
  const outcome = await deliver(step, { ...requested, project }, { ...planned.value, jobs: ready }, complete);
  return outcome.ok ? ok({ ...outcome.value, verdicts }) : outcome;
}

function findMismatch({ settings, targetBranch }: Project, { split, contents }: PlanArtifact): string | undefined {
  if (contents.manifest.targetBranch !== targetBranch) return "branch";
  return (["specs", "force"] as const).find((name) => split[name] !== settings[name]);
}

/** The jobs that passed their shard's queue, for the spec as it is now, as did all that they need. */
function readyAmong(jobs: readonly Job[], reportOf: ReadonlyMap<string, ShardResult>): Job[] {
  const ready = new Map<string, Job>();
  for (const job of jobs) {
    const { id } = job.spec;
    const hasLanded =
      contentsOf(reportOf.get(id))?.manifest.shard?.landed.includes(id) && !job.kept?.checkpoint.stopped;
    const isFinished = !job.kind.isAuthored || (hasLanded && isImplemented(job, job.kept));
    if (isFinished && job.needs.every((need) => ready.has(need))) ready.set(id, job);
  }
  return [...ready.values()];
}

/** Work that changed a file after another of its shard did waits for that: out of order, the two would conflict anew. */
async function inShardOrder(git: Git, jobs: readonly Job[], reports: readonly ShardResult[]): Promise<Job[]> {
  const byId = new Map(jobs.map((job) => [job.spec.id, job]));
  for (const report of reports) {
    const lastToChange = new Map<string, string>();
    for (const id of new Set(contentsOf(report)?.manifest.shard?.landed)) {
      const job = byId.get(id);
      if (!job?.kept || !report.shard.ids.includes(id)) continue;
      const paths = (await diffTrees(git, job.kept.base, job.kept.commit)).map(({ path }) => path);
      const earlier = paths.flatMap((path) => lastToChange.get(path) ?? []);
      byId.set(id, { ...job, needs: [...new Set([...job.needs, ...earlier])] });
      for (const path of paths) lastToChange.set(path, id);
    }
  }
  return [...byId.values()];
}
