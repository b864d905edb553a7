import { addKnown } from "../telemetry/usage.js";
import type { Interval, WorkstreamRecord } from "./outcomes.js";
import { quantile } from "./statistics.js";

export const ratio = (part: number | null, whole: number): number | null =>
  part === null || whole === 0 ? null : part / whole;

/** The figures for some workstreams. Rates are from 0 to 1, and what is unknown is null. */
export function figuresOf(outcomes: readonly WorkstreamRecord[]) {
  const merged = outcomes.filter(({ status }) => status === "done");
  // A pause says nothing against the work, so it counts neither way.
  const settled = outcomes.filter(({ status }) => ["done", "failed", "dropped"].includes(status));
  const offered = outcomes.filter(({ reached, conflicts }) => reached !== "planned" || conflicts > 0);
  const tries = settled.flatMap(({ firstTry }) => firstTry ?? []);
  const proofs = merged.flatMap(({ proof }) => proof ?? []);
  const judged = outcomes.flatMap(({ sentBack }) => sentBack ?? []);
  const costs = merged.flatMap(({ costUsd }) => costUsd ?? []);
  const durations = merged.flatMap(({ durationMs }) => durationMs ?? []);
  const costOf = (some: readonly WorkstreamRecord[]) => some.map(({ costUsd }) => costUsd).reduce(addKnown, null);
  return {
    workstreams: outcomes.length,
    merged: merged.length,
    failed: settled.filter(({ status }) => status === "failed").length,
    open: outcomes.length - settled.length,
    mergeRate: ratio(merged.length, settled.length),
    firstTryRate: ratio(tries.filter(Boolean).length, tries.length),
    conflictRate: ratio(offered.filter(({ conflicts }) => conflicts > 0).length, offered.length),
    costUsd: costOf(outcomes),
    costUnknown: outcomes.filter(({ costUsd, agentCalls }) => costUsd === null && agentCalls > 0).length,
    /** What a merge costs, once the failures are paid for too. */
    costUsdPerMerge: ratio(costOf(settled), costs.length),
    medianCostUsd: quantile(costs, 0.5),
    p90CostUsd: quantile(costs, 0.9),
    medianDurationMs: quantile(durations, 0.5),
    p90DurationMs: quantile(durations, 0.9),
    provenRate: ratio(proofs.filter((proof) => proof === "fails-without").length, proofs.length),
    sentBackRate: ratio(judged.filter(Boolean).length, judged.length),
    dropped: settled.filter(({ status }) => status === "dropped").length,
  };
}

export type Figures = Readonly<ReturnType<typeof figuresOf>>;

const CHECK_RATES = [
  { figure: "provenRate", column: "proven", row: "proven by their tests" },
  { figure: "sentBackRate", column: "sent back", row: "sent back by the judge" },
] as const;

/** The rates of `prove` and `judge` take room in a table only where those are used. */
export const checkRates = (figures: Figures) => CHECK_RATES.filter(({ figure }) => figures[figure] !== null);

/** How much longer the same work would have taken, had no two pieces of it overlapped. */
export function overlapOf(intervals: readonly Interval[]): number {
  let overlap = 0;
  let end = Number.NEGATIVE_INFINITY;
  for (const { from, to } of intervals.toSorted((a, b) => a.from - b.from)) {
    overlap += Math.max(0, Math.min(to, end) - from);
    end = Math.max(end, to);
  }
  return overlap;
}

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item)) ?? [];
    group.push(item);
    groups.set(keyOf(item), group);
  }
  return groups;
}

/** Each name with how often it occurs, the most frequent first. */
export const countsOf = (names: readonly string[]): [string, number][] =>
  [...groupBy(names.toSorted(), String)]
    .map(([name, group]): [string, number] => [name, group.length])
    .sort(([, a], [, b]) => b - a);

export const DAY_MS = 86_400_000;

/** The date on which the day or week of `at` begins, or its month, in UTC. Weeks begin on Monday. */
export function periodOf(at: number, period: "day" | "week" | "month"): string {
  if (period === "month") return new Date(at).toISOString().slice(0, 7);
  const daysBack = period === "week" ? (new Date(at).getUTCDay() + 6) % 7 : 0;
  return new Date(at - daysBack * DAY_MS).toISOString().slice(0, 10);
}
