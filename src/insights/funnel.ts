import { listOf } from "../common/text.js";
import { type Stage, stageSchema } from "../telemetry/catalogue.js";
import { countsOf, ratio } from "./figures.js";
import type { WorkstreamRecord } from "./outcomes.js";
import { bar, type InsightView, percent, sheetOf } from "./view.js";

const STAGES = stageSchema.options;

const LABELS: Readonly<Record<Stage, string>> = {
  planned: "planned",
  finished: "agent finished",
  merged: "merged cleanly or resolved",
  verified: "verified",
  landed: "on the target",
};

/** How many workstreams came how far, and where most were lost. */
export function funnelView(outcomes: readonly WorkstreamRecord[]): InsightView {
  const funnel = STAGES.map((stage, index) => {
    const workstreams = outcomes.filter(({ reached }) => STAGES.indexOf(reached) >= index).length;
    const lost = outcomes.filter(({ reached }) => reached === STAGES[index - 1]).length;
    return { stage, workstreams, share: ratio(workstreams, outcomes.length), lost };
  });
  const worst = funnel.reduce((most, step) => (step.lost > most.lost ? step : most));
  const from = STAGES[funnel.indexOf(worst) - 1];
  const lost = outcomes.filter(({ reached }) => reached === from);
  const causes = countsOf(lost.map(({ error }) => error ?? "pending"));
  const unchecked = outcomes.filter(({ reached, skippedVerify }) => reached === "landed" && skippedVerify).length;
  const noteOn = (stage: Stage): string =>
    stage === "verified" && unchecked > 0 ? ` (${unchecked} with no verify set)` : "";

  return {
    data: {
      funnel,
      largestDrop: from ? { from, to: worst.stage, lost: worst.lost, causes: Object.fromEntries(causes) } : null,
    },
    sheet: sheetOf(funnel),
    tables: [
      {
        title: "Funnel",
        head: ["stage", "workstreams", "share", "lost", ""],
        rows: funnel.map(({ stage, workstreams, share, lost }) => [
          LABELS[stage] + noteOn(stage),
          String(workstreams),
          percent(share),
          lost ? String(lost) : "",
          bar(workstreams, outcomes.length),
        ]),
      },
    ],
    summary: from
      ? `The largest drop is from "${LABELS[from]}" to "${LABELS[worst.stage]}": ${worst.lost} lost (${listOf(
          causes.map(([cause, count]) => `${count} ${cause}`),
          3,
        )}).`
      : "Each workstream that was planned is on the target.",
    next: from ? "arial insights --by error" : "arial insights --by model",
  };
}
