import { fail, ok, type Result } from "../common/result.js";
import { didYouMean, listOf } from "../common/text.js";
import type { Variant } from "../engine/plan/choose-agent.js";
import { CONFIG_FILE, type Settings } from "../settings/load.js";
import type { CatalogueEvent } from "../telemetry/catalogue.js";
import { figuresOf } from "./figures.js";
import type { WorkstreamRecord } from "./outcomes.js";
import { readoutOf } from "./readout.js";
import { type InsightView, percent, sheetOf, usd } from "./view.js";

export interface Experiment {
  readonly name: string;
  readonly minEffect: number;
}

/** The experiment in the config, or an earlier one with the effect that its last run recorded. */
export function findExperiment(
  name: string,
  events: readonly CatalogueEvent[],
  current: Settings["experiment"],
): Result<Experiment> {
  const effects = new Map<string, number>();
  for (const event of events) {
    if ("minEffect" in event && event.experiment && event.minEffect) effects.set(event.experiment, event.minEffect);
  }
  if (current) effects.set(current.name, current["min-effect"]);
  const minEffect = effects.get(name);
  if (minEffect) return ok({ name, minEffect });
  const names = [...effects.keys()];
  const advice = names.length > 0 ? ` The known ones are ${listOf(names)}.` : ` Add an "experiment" to ${CONFIG_FILE}.`;
  return fail(`There is no experiment "${name}" in the config or the history.${didYouMean(name, names) || advice}`);
}

const signed = (share: number): string => `${share > 0 ? "+" : ""}${(share * 100).toFixed(1)}`;

export function experimentView(outcomes: readonly WorkstreamRecord[], { name, minEffect }: Experiment): InsightView {
  function armOf(variant: Variant) {
    const members = outcomes.filter((outcome) => outcome.experiment === name && outcome.variant === variant);
    const choices = new Set(members.map(({ agent, model }) => (model ? `${agent} (${model})` : agent)));
    return { variant, uses: listOf([...choices], 3), ...figuresOf(members) };
  }
  const arms = [armOf("control"), armOf("treatment")] as const;
  const readout = readoutOf(...arms, minEffect);
  const { absoluteLift, relativeLift, interval, pValue, neededPerArm, advice, reason } = readout;
  const bounds = { intervalLow: interval?.low ?? null, intervalHigh: interval?.high ?? null };
  const isDecided = advice === "ship" || advice === "revert";
  const [control, treatment] = arms.map(({ costUsdPerMerge }) => costUsdPerMerge);
  const costs =
    control && treatment
      ? ` A merge costs ${usd(treatment)} in the treatment, and ${usd(control)} in the control.`
      : "";

  return {
    data: { experiment: name, minEffect, arms, ...readout },
    sheet: sheetOf(
      arms.map((arm) => ({ ...arm, absoluteLift, relativeLift, ...bounds, pValue, neededPerArm, advice })),
    ),
    tables: [
      {
        title: `Experiment ${name}`,
        head: ["variant", "uses", "merged", "failed", "open", "merge rate", "cost", "cost per merge"],
        rows: arms.map((arm) => [
          arm.variant,
          arm.uses,
          ...[arm.merged, arm.failed, arm.open].map(String),
          percent(arm.mergeRate),
          usd(arm.costUsd),
          usd(arm.costUsdPerMerge),
        ]),
      },
      {
        title: "The treatment's merge rate against the control's",
        head: ["figure", "value"],
        rows: [
          ["absolute lift", absoluteLift === null ? "–" : `${signed(absoluteLift)} points`],
          ["relative lift", relativeLift === null ? "–" : `${signed(relativeLift)}%`],
          ["95% interval", interval ? `${signed(interval.low)} to ${signed(interval.high)} points` : "–"],
          ["p-value", pValue === null ? "–" : pValue < 0.0001 ? "<0.0001" : pValue.toFixed(4)],
          ["smallest effect that matters", `${(minEffect * 100).toFixed(1)} points`],
          ["advice", advice],
        ],
      },
    ],
    summary: `The advice is ${advice}: ${reason}.${costs}`,
    next: isDecided ? "arial insights --by model" : "arial run",
  };
}
