import * as core from "@actions/core";
import { fail, ok, type Result } from "../../common/result.js";
import { isImplemented, type Job } from "../../engine/plan/plan.js";
import { plannedState } from "../../engine/plan/planned-state.js";
import type { RunState } from "../../engine/state/state.js";
import { diffTrees } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import { decide } from "../../reconcile/decide.js";
import type { Observation } from "../../reconcile/observe.js";
import { SPENT, type Task, type Worker } from "../../reconcile/work.js";
import type { ActionContext } from "../action-context.js";
import { takeEvents, takeWork } from "../artifacts/contents.js";
import { NO_PLAN, type PlanArtifact, receivePlan, unusablePlan } from "../artifacts/plan-artifact.js";
import { deliver } from "../deliver.js";
import type { Ending } from "../outcome.js";
import { collectReports, combine, contentsOf, costOf, leftOut, type ShardResult, verdictOn } from "./shard-results.js";

/**
 * Merges what the shards have finished, and implements nothing. Where it pushes, and what it lets through, comes from
 * its own event and settings: any job of the run could have written any artifact.
 */
export async function mergeShards(step: ActionContext, seen: Observation): Promise<Result<Ending>> {
  const planArtifact = await receivePlan(step);
  if (!planArtifact.ok) return planArtifact;
  const received = planArtifact.value;
  const planned = [seen.own?.id, ...(received?.split.requests ?? [])];
  const decision = decide(seen.requests.filter(({ id }) => planned.includes(id)));
  if (!received) {
    const idle = (worker: Worker): Worker => ({
      ...worker,
      run: async (task) => (task.plan.jobs.length > 0 ? fail(NO_PLAN) : worker.run(task)),
    });
    return ok(await deliver(step, seen, decision, idle));
  }
  const { split, contents } = received;
  const mismatch = findMismatch(step, seen, received);
  if (mismatch) return fail(`The plan was made with another "${mismatch}". Give the plan and merge steps the same.`);
  const kept = await takeWork(step, contents);
  if (!kept.ok) return unusablePlan(kept.error);
  takeEvents(step, contents);
  const collected = await core.group("Downloading the work of the shards", () => collectReports(step, received));
  if (!collected.ok) return collected;
  const reports = collected.value;

  const merging = { reports, budgetUsd: step.settings["budget-usd"] ?? split.budgetUsd, spent: 0, verdicts: [] };
  const merger = (worker: Worker): Worker => ({ ...worker, run: (task) => mergeTask(worker, task, merging) });
  const ending = await deliver(step, { ...seen, started: split.shards.flatMap(({ ids }) => ids) }, decision, merger);
  return ok(ending.ok && "state" in ending.value ? ok({ ...ending.value, verdicts: merging.verdicts }) : ending);
}

interface Merging {
  readonly reports: readonly ShardResult[];
  readonly budgetUsd?: number;
  /** By this job. */
  spent: number;
  readonly verdicts: string[];
}

/** Runs those of a task's jobs that the shards have finished, and tells of the others what the shards did. */
async function mergeTask(worker: Worker, task: Task, merging: Merging): Promise<Result<RunState>> {
  const { reports, budgetUsd } = merging;
  const reportOf = new Map(reports.flatMap((report) => report.shard.ids.map((id) => [id, report])));
  const unspent = budgetUsd && Math.max(budgetUsd - Math.max(costOf(reports) ?? 0, 0) - merging.spent, SPENT);
  const project = { ...task.project, settings: { ...task.project.settings, "budget-usd": unspent } };
  // Specs that came after the plan are the next run's. A request that needs them stays open until then.
  const jobs = task.plan.jobs.filter((job) => task.request || !job.kind.isAuthored || reportOf.has(job.spec.id));
  const ready = await inShardOrder(project.repo.git, readyAmong(jobs, reportOf), reports);

  const readyIds = new Set(ready.map(({ spec }) => spec.id));
  const others = jobs.filter(({ spec }) => !readyIds.has(spec.id));
  const edited = new Set(
    others.filter(({ spec, kept }) => kept && kept.checkpoint.specHash !== spec.hash).map(({ spec }) => spec.id),
  );
  const missing = plannedState(project, { ...task.plan, jobs: others }).workstreams.map((workstream) =>
    leftOut(workstream, reportOf.get(workstream.id), edited.has(workstream.id)),
  );
  const behind = new Set(missing.filter(({ id }) => !edited.has(id)).flatMap(({ id }) => reportOf.get(id) ?? []));
  const isDeclined = task.followUp && missing.every(({ error }) => error?.code === "no-changes");
  const verdicts = isDeclined ? [] : reports.filter((report) => behind.has(report)).map(verdictOn);
  merging.verdicts.push(...verdicts);

  const ran = await worker.run({ ...task, project, plan: { ...task.plan, jobs: ready } });
  if (!ran.ok) return ran;
  merging.spent += ran.value.costUsd ?? 0;
  const state = combine(ran.value, [...ran.value.workstreams, ...missing], reports);
  return ok({ ...state, budgetUsd: budgetUsd ?? null, warnings: [...verdicts, ...state.warnings] });
}

function findMismatch({ settings }: ActionContext, { lanes }: Observation, { split, contents }: PlanArtifact) {
  if (contents.manifest.targetBranch !== lanes[0].targetBranch) return "branch";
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
      const paths = (await diffTrees(git, job.kept.base, job.kept.commit)).map(({ path }) => `${job.lane} ${path}`);
      const earlier = paths.flatMap((path) => lastToChange.get(path) ?? []);
      byId.set(id, { ...job, needs: [...new Set([...job.needs, ...earlier])] });
      for (const path of paths) lastToChange.set(path, id);
    }
  }
  return [...byId.values()];
}
