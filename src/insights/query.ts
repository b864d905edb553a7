import { ok, type Result } from "../common/result.js";
import { plural } from "../common/text.js";
import type { Settings } from "../settings/load.js";
import type { CatalogueEvent } from "../telemetry/catalogue.js";
import { experimentView, findExperiment } from "./experiment.js";
import { allOf, parseSince, parseWhere } from "./filters.js";
import { funnelView } from "./funnel.js";
import { type Grouping, groupsView } from "./groups.js";
import { type DropRecord, outcomesOf } from "./outcomes.js";
import { overviewView } from "./overview.js";
import type { InsightView } from "./view.js";

export interface InsightsQuery {
  readonly since?: string;
  readonly where?: readonly string[];
  readonly by?: Grouping;
  readonly funnel?: boolean;
  readonly experiment?: string;
}

export function answerQuery(
  { since, where = [], by, funnel, experiment }: InsightsQuery,
  events: readonly CatalogueEvent[],
  settings: Pick<Settings, "experiment" | "filters">,
  now: number,
  drops?: readonly DropRecord[],
): Result<InsightView> {
  const filter = allOf([
    ...(since === undefined ? [] : [parseSince(since, now)]),
    ...where.map((text) => parseWhere(text, settings.filters)),
  ]);
  if (!filter.ok) return filter;
  const all = outcomesOf(events, drops);
  const outcomes = all.filter(filter.value);

  if (experiment !== undefined) {
    const found = findExperiment(experiment, events, settings.experiment);
    return found.ok ? ok(experimentView(outcomes, found.value)) : found;
  }
  const view = by ? groupsView(outcomes, by) : funnel ? funnelView(outcomes) : overviewView(outcomes);
  if (outcomes.length > 0) return ok(view);
  // The data keeps its shape, for programs.
  const empty = { ...view, tables: [] };
  return ok(
    all.length === 0
      ? { ...empty, summary: "The history is empty: no workstream has run here yet.", next: "arial run" }
      : {
          ...empty,
          summary: `Nothing matches, of ${plural(all.length, "workstream")} in the history.`,
          next: "arial insights",
        },
  );
}
