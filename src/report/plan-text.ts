import { clip, listOf } from "../common/text.js";
import type { RunState } from "../engine/state/state.js";
import { padColumns, type WidthOf, widthFor } from "./columns.js";
import { attentionOf, byWeight, headline, idleText, needsInput, questionLines, reasonText } from "./describe.js";
import { graphRows } from "./graph.js";
import { foundText, skippedText } from "./skipped.js";

export function reviewFirst({ workstreams }: RunState): string[] {
  const lines = workstreams
    .flatMap((workstream) => attentionOf(workstream).map((attention) => ({ ...attention, id: workstream.id })))
    .sort(byWeight)
    .map(({ id, code, message }) => `  ! ${id} (${code}): ${message.replaceAll("\n", "\n      ")}`);
  return lines.length > 0 ? ["Review first:", ...lines] : [];
}

export const paragraphs = (...blocks: (readonly string[])[]): string =>
  blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");

export function others({ upToDate, skipped }: RunState): string[] {
  return [
    ...(upToDate.length > 0 ? [`Up to date: ${listOf(upToDate)}`] : []),
    ...(skipped.length > 0 ? [`Skipped: ${skippedText(skipped)}`] : []),
  ];
}

/** What would run, and why, with each workstream below what it needs. */
export function layOutPlan(state: RunState, widthOf: WidthOf): string {
  if (state.workstreams.length === 0) return [...foundText(state), idleText(state)].join("\n");
  const rows = graphRows(state.workstreams).map(({ prefix, workstream }) => [
    prefix + workstream.id,
    clip(workstream.title, 50),
    reasonText(workstream),
  ]);
  return paragraphs(
    [...foundText(state), `${headline(state)}.`],
    ...state.workstreams.filter(needsInput).map(questionLines),
    padColumns(rows, widthOf),
    others(state),
    reviewFirst(state),
  );
}

export const planText = async (state: RunState): Promise<string> =>
  layOutPlan(state, await widthFor(state.workstreams.flatMap(({ id, title }) => [id, title])));
