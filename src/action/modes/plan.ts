import { randomUUID } from "node:crypto";
import { fail, ok } from "../../common/result.js";
import { formatUsd, listOf } from "../../common/text.js";
import type { Job } from "../../engine/plan/plan.js";
import { plannedState } from "../../engine/plan/planned-state.js";
import type { Git } from "../../git/git.js";
import { mergeBase } from "../../git/refs.js";
import type { Decision } from "../../reconcile/decide.js";
import type { PullLane } from "../../reconcile/lane.js";
import type { Observation } from "../../reconcile/observe.js";
import { leavesWords } from "../../reconcile/report.js";
import { type Task, type Worker, work } from "../../reconcile/work.js";
import { code, plain } from "../../report/escape.js";
import type { ActionContext } from "../action-context.js";
import { ARTIFACT_VERSION, type Split, type SplitLane } from "../artifacts/manifest.js";
import { save } from "../artifacts/save.js";
import { planArtifactName } from "../artifacts/transfer.js";
import { ALL_KEPT, conclude, publisherOn, wordingOf } from "../deliver.js";
import { handOver } from "../hand-over/hand-over.js";
import { noted, type StepResult, setPublishOutput } from "../outcome.js";
import { splitIntoShards } from "./split-into-shards.js";

/**
 * Goes through the loop without doing any of its work, splits that for a matrix of jobs, and hands it on with what
 * earlier runs have kept. It starts no agent.
 */
export async function planShards(step: ActionContext, seen: Observation, decision: Decision): StepResult {
  const tasks: Task[] = [];
  let later: string | undefined;
  const planner: Worker = {
    async run(task) {
      if (task.plan.jobs.length > 0) tasks.push(task);
      return ok(plannedState(task.project, task.plan));
    },
    async drop() {
      later = "A later job drops the work.";
      return fail(later);
    },
    putOffVerify() {
      later ??= 'A later job runs "verify".';
    },
  };
  const report = await work(step, seen, decision, planner, async () => ({}));
  if (report.answers.some(leavesWords)) later ??= "A later job saves what was asked.";
  const publish = publisherOn(step, seen, () => ALL_KEPT);
  if (tasks.length === 0 && !later) {
    // No later job will work. This one need not be able to write, though.
    if (step.handsOver)
      return conclude(step, report, { ...seen, ...(await handOver(step, seen, report, ALL_KEPT)), keeping: ALL_KEPT });
    const { pull, problem } = await publish(report);
    if (problem) step.log.warn(problem);
    return conclude(step, report, { ...seen, pull, keeping: ALL_KEPT });
  }

  const [{ baseBranch, targetBranch, basis, specsAt, start }] = seen.lanes;
  const jobs = [...new Map(tasks.flatMap(({ plan }) => plan.jobs).map((job) => [job.spec.id, job])).values()];
  const { specs, force, "budget-usd": budgetUsd } = step.settings;
  const items = jobs.filter(({ kind }) => kind.isAuthored).map(({ spec, needs }) => ({ id: spec.id, needs }));
  const shards = splitIntoShards(items, step.inputs.runners, budgetUsd);
  const split: Split = {
    ...{ id: randomUUID(), baseBranch, specs, force, budgetUsd, specsAt, start, shards },
    lanes: await Promise.all(seen.lanes.map((lane) => splitLane(step.repo.git, lane, jobs))),
    unasked: tasks.flatMap(({ project, plan }) => (project.isUnasked ? plan.jobs.map(({ spec }) => spec.id) : [])),
    followUps: tasks.flatMap(({ followUp }) => followUp ?? []),
    issues: seen.issues && [...seen.issues.texts],
    requests: seen.requests.map(({ id }) => id),
    asking: jobs.flatMap(({ spec, awaits }) => (awaits ? spec.id : [])),
  };
  const state = { ...report.state, status: "pending", budgetUsd: budgetUsd ?? null } as const;
  const manifest = { version: ARTIFACT_VERSION, targetBranch, basis, split } as const;
  const shipment = { name: planArtifactName(targetBranch), manifest, start };
  const saved = await save(step, { ...shipment, retentionDays: step.inputs["retention-days"] }, state);
  if (!saved.ok) return fail(`${saved.error}\nRe-run this job.`);

  if (step.handsOver) setPublishOutput(true);
  else {
    const answers = report.answers.filter(
      ({ verdict }) => verdict.kind === "ran" && verdict.state.status === "pending",
    );
    const { problem } =
      answers.length > 0 ? await publish({ ...report, answers, news: [], issues: [], status: undefined }) : {};
    if (problem) step.log.warn(problem);
  }
  if (jobs.length === 0 && later) return noted(targetBranch, later);
  const lines = shards.map(({ name, ids, budgetUsd: share }) => {
    const budget = share ? ` (${plain(formatUsd(share))})` : "";
    return `- Shard ${name}${budget}: ${listOf(ids.map(code))}`;
  });
  return ok({ state, matrix: shards.map(({ name }) => name), wording: wordingOf(state, ALL_KEPT, [lines.join("\n")]) });
}

async function splitLane(git: Git, lane: PullLane, jobs: readonly Job[]): Promise<SplitLane> {
  const { baseBranch, targetBranch } = lane;
  const own = jobs.filter((job) => job.lane === targetBranch);
  const [tip, { commit: base, incoming }] = [await lane.target.tip(), await lane.baseNow()];
  // The shards have only what origin has, and `since` may be a commit that was made up here.
  const isPushed = incoming?.since && (await mergeBase(git, incoming.since, tip)) === incoming.since;
  const fork = (isPushed ? incoming.since : await mergeBase(git, base, tip)) ?? base;
  const ids = own.flatMap(({ spec, kind }) => (kind.isAuthored ? spec.id : []));
  return { baseBranch, targetBranch, ids, base, tip, fork, catchesUp: ids.length < own.length };
}
