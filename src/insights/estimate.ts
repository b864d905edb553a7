import * as z from "zod";
import { formatDuration } from "../common/duration.js";
import { formatUsd, plural } from "../common/text.js";
import type { WorkstreamState } from "../engine/state/state.js";
import type { WorkstreamRecord } from "./outcomes.js";
import { quantile, type Range } from "./statistics.js";

const range = z.object({ low: z.number(), high: z.number() });

export const estimateSchema = z.object({
  /** Unknown if an agent reports no cost. */
  costUsd: range.nullable(),
  durationMs: range,
  /** How many earlier workstreams it rests on. */
  workstreams: z.number(),
});
export type Estimate = Readonly<z.infer<typeof estimateSchema>>;

type Planned = Pick<WorkstreamState, "id" | "needs" | "agent" | "model" | "kept">;
type Past = Pick<WorkstreamRecord, "agent" | "model" | "status" | "agentCalls" | "costUsd" | "durationMs" | "at">;

const NEWEST = 50;
/** Fewer than this say little of the spread, so the range is widened. */
const ENOUGH = 5;
const NOTHING: Range = { low: 0, high: 0 };

/**
 * What the run takes if each workstream is as cheap and quick as the tenth percentile of those before, and if each is
 * at the ninetieth. `planned` has each after those that it needs. Nothing, if one of its agents has no history.
 */
export function estimateRun(
  planned: readonly Planned[],
  history: readonly Past[],
  parallel: number,
): Estimate | undefined {
  // Failures were paid for too. What was paused or cut short is not yet the whole price.
  const ended = history
    .filter(
      ({ status, agentCalls, durationMs }) =>
        ["done", "failed", "dropped"].includes(status) && agentCalls > 0 && durationMs !== null,
    )
    .sort((a, b) => b.at - a.at);
  const used = new Set<Past>();
  const figures = planned.map((job) => {
    if (job.kept === "finished") return { job, cost: NOTHING, time: NOTHING };
    const ofAgent = ended.filter(({ agent }) => agent === job.agent);
    const ofModel = ofAgent.filter(({ model }) => model === job.model);
    const alike = (ofModel.length > 0 ? ofModel : ofAgent).slice(0, NEWEST);
    for (const past of alike) used.add(past);
    return {
      job,
      cost: spreadOf(alike.map(({ costUsd }) => costUsd)),
      time: spreadOf(alike.map(({ durationMs }) => durationMs)),
    };
  });
  if (used.size === 0 || figures.some(({ time }) => !time)) return undefined;

  const costAt = (end: keyof Range): number => figures.reduce((sum, { cost }) => sum + (cost?.[end] ?? 0), 0);
  const timeAt = (end: keyof Range): number =>
    lengthOf(
      figures.map(({ job, time }) => ({ ...job, ms: time?.[end] ?? 0 })),
      parallel,
    );
  return {
    costUsd: figures.every(({ cost }) => cost) ? { low: costAt("low"), high: costAt("high") } : null,
    durationMs: { low: timeAt("low"), high: timeAt("high") },
    workstreams: used.size,
  };
}

function spreadOf(values: readonly (number | null)[]): Range | undefined {
  const known = values.filter((value) => value !== null);
  const [low, high] = [quantile(known, 0.1), quantile(known, 0.9)];
  if (low === null || high === null) return undefined;
  return known.length < ENOUGH ? { low: low / 2, high: high * 2 } : { low, high };
}

/** Gives each job, as it becomes ready, to the first agent that is free. */
function lengthOf(jobs: readonly (Planned & { ms: number })[], parallel: number): number {
  const freeAt = Array.from({ length: parallel }, () => 0);
  const ends = new Map<string, number>();
  const depths = new Map<string, number>();
  const most = (values: Map<string, number>, ids: readonly string[]) =>
    Math.max(0, ...ids.map((id) => values.get(id) ?? 0));
  for (const { id, needs } of jobs) depths.set(id, most(depths, needs) + 1);
  for (const { id, needs, ms } of jobs.toSorted((a, b) => most(depths, [a.id]) - most(depths, [b.id]))) {
    const first = Math.min(...freeAt);
    const end = Math.max(first, most(ends, needs)) + ms;
    freeAt[freeAt.indexOf(first)] = end;
    ends.set(id, end);
  }
  return Math.round(Math.max(...freeAt));
}

export function estimateText(estimate: Estimate | undefined, budgetUsd: number | null): string {
  if (!estimate)
    return "No estimate of cost or time: this repository has no history of runs with this plan's agents yet.";
  const { costUsd, durationMs, workstreams } = estimate;
  const span = ({ low, high }: Range, format: (value: number) => string): string =>
    format(low) === format(high) ? `about ${format(low)}` : `${format(low)} to ${format(high)}`;
  const time = span(durationMs, (ms) => formatDuration(ms > 120_000 ? Math.round(ms / 60_000) * 60_000 : ms));
  const basis = `from ${plural(workstreams, "earlier workstream")} of this repository`;
  if (!costUsd) return `Estimate: ${time}, ${basis}. The cost is unknown, since none was reported.`;
  const limit =
    budgetUsd !== null && costUsd.high > budgetUsd
      ? `\nThe run ${costUsd.low > budgetUsd ? "is likely to" : "may"} pause at its budget of ${formatUsd(budgetUsd)}. Run it again to continue, or raise "budget-usd".`
      : "";
  return `Estimate: ${span(costUsd, formatUsd)} and ${time}, ${basis}.${limit}`;
}
