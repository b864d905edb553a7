import { plural } from "../common/text.js";
import { checkRates, type Figures, figuresOf, groupBy, periodOf } from "./figures.js";
import type { WorkstreamRecord } from "./outcomes.js";
import { type InsightView, OUTCOMES_LEGEND, outcomesBar, percent, sheetOf, time, usd } from "./view.js";

export const GROUPINGS = ["agent", "model", "error", "day", "week", "month", "owner", "id"] as const;
export type Grouping = (typeof GROUPINGS)[number];

type Group = Figures & { readonly name: string };

const NONE = "none";

export function groupsView(outcomes: readonly WorkstreamRecord[], by: Grouping): InsightView {
  const isTime = by === "day" || by === "week" || by === "month";
  const groups = [...groupBy(outcomes, (outcome) => (isTime ? periodOf(outcome.at, by) : (outcome[by] ?? NONE)))]
    .map(([name, members]): Group => ({ name, ...figuresOf(members) }))
    .sort((a, b) => (isTime ? 0 : b.workstreams - a.workstreams) || (a.name < b.name ? -1 : 1));
  const most = groups.reduce((most, { merged, failed }) => Math.max(most, merged + failed), 0);
  const checks = checkRates(figuresOf(outcomes));
  const records = groups.map(({ name, ...figures }) => ({ [by]: name, ...figures }));
  return {
    data: { by, groups: records },
    sheet: sheetOf(records, { [by]: null, ...figuresOf([]) }),
    tables: [
      {
        title: `By ${by}`,
        head: [
          by,
          "workstreams",
          "merged",
          "merge rate",
          "first try",
          ...checks.map(({ column }) => column),
          "cost",
          "median cost",
          "median time",
          isTime ? OUTCOMES_LEGEND : "",
        ],
        rows: groups.map((group) => [
          group.name,
          String(group.workstreams),
          String(group.merged),
          percent(group.mergeRate),
          percent(group.firstTryRate),
          ...checks.map(({ figure }) => percent(group[figure])),
          usd(group.costUsd),
          usd(group.medianCostUsd),
          time(group.medianDurationMs),
          isTime ? outcomesBar(group, most) : "",
        ]),
      },
    ],
    ...(by === "error" ? onErrors(groups) : by === "id" ? onIds(groups) : onRates(groups, by, isTime)),
  };
}

/** A name from the history goes into a command that the user may paste. */
const narrowedTo = (field: string, value: string): string =>
  /^[\w./:-]+$/.test(value) ? `arial insights --where ${field}=${value}` : "arial insights";

function onErrors(groups: readonly Group[]): Pick<InsightView, "summary" | "next"> {
  // To be blocked is the result of another error.
  const errors = groups.filter(({ name }) => name !== NONE);
  const worst = errors.find(({ name }) => name !== "blocked") ?? errors[0];
  if (!worst) return { summary: "No workstream has ended with an error.", next: "arial insights --by model" };
  return {
    summary: `The most common error is "${worst.name}", which stopped ${plural(worst.workstreams, "workstream")}.`,
    next: `${narrowedTo("error", worst.name)} --by id`,
  };
}

function onIds(groups: readonly Group[]): Pick<InsightView, "summary" | "next"> {
  const [dearest] = groups.toSorted((a, b) => (b.costUsd ?? 0) - (a.costUsd ?? 0));
  const cost = dearest?.costUsd ? ` The costliest is ${dearest.name}, at ${usd(dearest.costUsd)}.` : "";
  return { summary: `This lists ${plural(groups.length, "spec")}.${cost}`, next: "arial insights --by error" };
}

function onRates(groups: readonly Group[], by: Grouping, isTime: boolean): Pick<InsightView, "summary" | "next"> {
  const rated = groups.filter(({ mergeRate }) => mergeRate !== null);
  const ranked = isTime ? rated : rated.toSorted((a, b) => Number(a.mergeRate) - Number(b.mergeRate));
  const [first, last] = [ranked[0], ranked.at(-1)];
  if (!first || !last) return { summary: "No workstream has merged or failed yet.", next: "arial insights --by error" };
  const rateOf = ({ name, mergeRate, merged, failed, dropped }: Group): string =>
    `${percent(mergeRate)} (${merged} of ${merged + failed + dropped}) for ${isTime ? `the ${by} of` : `the ${by}`} ${name}`;
  return {
    summary:
      first === last
        ? `The merge rate is ${rateOf(first)}.`
        : ranked.every(({ mergeRate }) => mergeRate === first.mergeRate)
          ? `The merge rate is ${percent(first.mergeRate)} for each ${by}.`
          : `The merge rate ${isTime ? "went" : "ranges"} from ${rateOf(first)} to ${rateOf(last)}.`,
    next: `${isTime ? `arial insights --since ${last.name}${by === "month" ? "-01" : ""}` : narrowedTo(by, first.name)} --by error`,
  };
}
