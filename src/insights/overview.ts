import { plural } from "../common/text.js";
import { checkRates, countsOf, DAY_MS, figuresOf, groupBy, overlapOf, periodOf } from "./figures.js";
import { funnelView } from "./funnel.js";
import type { WorkstreamRecord } from "./outcomes.js";
import { type InsightView, OUTCOMES_LEGEND, outcomesBar, percent, time, usd } from "./view.js";

const MOST_FILES = 5;
const MOST_PERIODS = 14;

export function overviewView(outcomes: readonly WorkstreamRecord[]): InsightView {
  const figures = { ...figuresOf(outcomes), timeSavedMs: overlapOf(outcomes.flatMap(({ busy }) => busy)) };
  const { workstreams, merged, failed, dropped, open, costUsd, costUnknown } = figures;
  const conflictFiles = countsOf(outcomes.flatMap((outcome) => outcome.conflictFiles))
    .slice(0, MOST_FILES)
    .map(([file, workstreams]) => ({ file, workstreams }));
  const trend = trendOf(outcomes);
  const busiest = Math.max(...trend.periods.map((period) => period.merged + period.failed));
  const funnel = funnelView(outcomes);
  const spread = (format: typeof usd, median: number | null, p90: number | null): string =>
    median === null ? (merged > 0 ? "unknown" : "–") : `${format(median)} median, ${format(p90)} p90`;

  return {
    data: { ...figures, conflictFiles, trend, ...funnel.data },
    sheet: [
      ["figure", "of", "value"],
      ...Object.entries(figures).map(([figure, value]) => [figure, null, value]),
      ...conflictFiles.map(({ file, workstreams }) => ["conflicts", file, workstreams]),
      ...trend.periods.flatMap(({ start, merged, failed }) => [
        ["merged", start, merged],
        ["failed", start, failed],
      ]),
      ...funnel.sheet.slice(1).map((step) => ["funnel", ...step.slice(0, 2)]),
    ],
    tables: [
      {
        title: "Overview",
        head: ["figure", "value"],
        rows: [
          [
            "workstreams",
            `${workstreams}: ${merged} merged, ${failed} failed, ${dropped ? `${dropped} dropped, ` : ""}${open} open`,
          ],
          ["merge rate", percent(figures.mergeRate)],
          ["first-try rate", percent(figures.firstTryRate)],
          ...checkRates(figures).map(({ figure, row }) => [row, percent(figures[figure])]),
          ["conflict rate", percent(figures.conflictRate)],
          ["cost per merged workstream", spread(usd, figures.medianCostUsd, figures.p90CostUsd)],
          ["time per merged workstream", spread(time, figures.medianDurationMs, figures.p90DurationMs)],
          [
            "cost in all",
            costUsd === null ? "unknown" : usd(costUsd) + (costUnknown ? `, and unknown for ${costUnknown}` : ""),
          ],
          ["saved by running in parallel", time(figures.timeSavedMs)],
        ],
      },
      {
        title: "Files that conflict most",
        head: ["file", "workstreams"],
        rows: conflictFiles.map(({ file, workstreams }) => [file, String(workstreams)]),
      },
      {
        title: "Trend",
        head: [trend.by, "merged", "failed", "cost", OUTCOMES_LEGEND],
        rows: trend.periods.map(({ start, merged, failed, costUsd }) => [
          start,
          String(merged),
          String(failed),
          usd(costUsd),
          outcomesBar({ merged, failed }, busiest),
        ]),
      },
      ...funnel.tables,
    ],
    summary: `${merged} of ${plural(workstreams, "workstream")} merged${costUsd === null ? "" : `, for ${usd(costUsd)} in all`}. ${funnel.summary}`,
    next: funnel.next,
  };
}

/** The newest days, or weeks if the days are too many for a small chart. Quiet ones are shown too. */
function trendOf(outcomes: readonly WorkstreamRecord[]) {
  const days = outcomes.map(({ at }) => Date.parse(periodOf(at, "day"))).sort((a, b) => a - b);
  const [first = 0, last = 0] = [days[0], days.at(-1)];
  const by = last - first < MOST_PERIODS * DAY_MS ? "day" : "week";
  const groups = groupBy(outcomes, ({ at }) => periodOf(at, by));
  const periods = Array.from({ length: MOST_PERIODS }, (_, back) =>
    periodOf(last - back * DAY_MS * (by === "day" ? 1 : 7), by),
  )
    .filter((start) => days.length > 0 && start >= periodOf(first, by))
    .reverse()
    .map((start) => {
      const { merged, failed, costUsd } = figuresOf(groups.get(start) ?? []);
      return { start, merged, failed, costUsd };
    });
  return { by, periods };
}
