import { type Problem, statusAfter } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import { outcomeOf, type RunState, type WorkstreamState } from "../../engine/state/state.js";
import { afterEarlier, sum } from "../../reconcile/combine.js";
import type { ActionContext } from "../action-context.js";
import { type ArtifactContents, takeEvents, takeWork } from "../artifacts/contents.js";
import type { Shard } from "../artifacts/manifest.js";
import type { PlanArtifact } from "../artifacts/plan-artifact.js";
import { isUnread } from "../artifacts/transfer.js";

/** What the merge job has from one shard. All of it is that shard's word. */
export interface ShardResult {
  readonly shard: Shard;
  /** Nothing if it never reported. */
  readonly contents: Result<ArtifactContents | undefined>;
}

const DOWNLOADS_AT_ONCE = 8;

/** Downloads what the shards have uploaded, and makes their work local. Going on without what is there would lose it. */
export async function collectReports(step: ActionContext, planArtifact: PlanArtifact): Promise<Result<ShardResult[]>> {
  const { shards } = planArtifact.split;
  const reports: ShardResult[] = [];
  for (let index = 0; index < shards.length; index += DOWNLOADS_AT_ONCE) {
    const some = shards.slice(index, index + DOWNLOADS_AT_ONCE);
    const received = await Promise.all(
      some.map(async (shard) => ({ shard, contents: await planArtifact.receiveShard(shard) })),
    );
    for (const { shard, contents } of received) {
      const taken =
        contents.ok && contents.value ? await takeWork(step, contents.value, planArtifact.branchesOf(shard)) : ok();
      const result = taken.ok ? contents : taken;
      if (!result.ok && isUnread(result.error))
        return fail(`The work of shard ${shard.name} cannot be used: ${result.error}. Re-run this job later.`);
      if (result.ok && result.value) takeEvents(step, result.value);
      reports.push({ shard, contents: result });
    }
  }
  return ok(reports);
}

export const contentsOf = (report?: ShardResult): ArtifactContents | undefined =>
  report?.contents.ok ? report.contents.value : undefined;

const RERUN = 'Choose "Re-run failed jobs": only what is missing is done again.';

/** What became of a shard that left work undone. */
export function verdictOn({ shard, contents }: ShardResult): string {
  if (!contents.ok) return `The work of shard ${shard.name} cannot be used: ${contents.error}. Re-run its job.`;
  if (!contents.value) return `Shard ${shard.name} never reported. ${RERUN}`;
  return `Shard ${shard.name} ${contents.value.state.status === "paused" ? "was paused" : "failed"}. ${RERUN}`;
}

/** Why a workstream that was planned did not come to the merge queue. */
export function leftOut(planned: WorkstreamState, report: ShardResult | undefined, isEdited: boolean): WorkstreamState {
  const told = contentsOf(report)?.state.workstreams.find(({ id }) => id === planned.id);
  if (told && told.status !== "done" && told.status !== "running")
    return { ...planned, status: told.status, error: told.error, message: told.message };
  const error: Problem =
    !report || isEdited
      ? { code: "interrupted", message: "The specs have changed since the plan. The next run takes it from here." }
      : told
        ? {
            code: "blocked",
            message: "It builds on work that was not merged, or its own did not arrive. Re-run its shard.",
          }
        : { code: "git", message: verdictOn(report) };
  return { ...planned, status: statusAfter(error), error };
}

export const costOf = (reports: readonly ShardResult[]): number | null =>
  sum(...reports.map((report) => contentsOf(report)?.state.costUsd));

/** One state for the whole workflow run: the merge job's, with its `workstreams`, and what the shards spent on them. */
export function combine(
  state: RunState,
  workstreams: readonly WorkstreamState[],
  reports: readonly ShardResult[],
): RunState {
  const states = reports.flatMap((report) => contentsOf(report)?.state ?? []);
  const told = new Map(
    reports.flatMap((report) =>
      (contentsOf(report)?.state.workstreams ?? [])
        .filter(({ id }) => report.shard.ids.includes(id))
        .map((own) => [own.id, own] as const),
    ),
  );
  const whole = workstreams.map((own): WorkstreamState => {
    const before = told.get(own.id);
    return before ? { ...afterEarlier(own, before), kept: before.kept, model: before.model } : own;
  });
  const error = state.error ?? states.find((other) => other.error)?.error ?? null;
  const status = outcomeOf({ workstreams: whole, error, skipped: state.skipped });
  const endedAt = (state.startedAt ?? 0) + (state.durationMs ?? 0);
  const startedAt = Math.min(state.startedAt ?? endedAt, ...states.map((other) => other.startedAt ?? endedAt));
  return {
    ...state,
    status,
    workstreams: whole,
    error: status === "done" ? null : error,
    costUsd: sum(state.costUsd, ...workstreams.map(({ id }) => told.get(id)?.costUsd)),
    startedAt,
    durationMs: endedAt - startedAt,
  };
}
