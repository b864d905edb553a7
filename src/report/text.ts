import stringWidth from "string-width";
import { formatDuration } from "../common/duration.js";
import { clip, formatUsd, listOf } from "../common/text.js";
import type { RunState, WorkstreamState } from "../engine/state/state.js";
import {
  attentionOf,
  byWeight,
  diffText,
  evidenceLines,
  hasKeptWork,
  headline,
  ICONS,
  idleText,
  isBlocked,
  isQuestion,
  reasonText,
  skippedText,
  totals,
  troubledIn,
} from "./describe.js";
import { graphRows } from "./graph.js";

const OUTPUT_LINES = 8;
const MESSAGE_CHARS = 600;

/** Pads cells into columns. A column that is empty throughout takes no room. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, index) =>
    rows.reduce((most, row) => Math.max(most, stringWidth(row[index] ?? "")), 0),
  );
  const pad = (cell: string, width = 0): string => (width ? `${cell}${" ".repeat(width - stringWidth(cell) + 2)}` : "");
  return rows.map((row) => `  ${row.map((cell, index) => pad(cell, widths[index])).join("")}`.trimEnd());
}

const paragraphs = (...blocks: (readonly string[])[]): string =>
  blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");

function others({ upToDate, skipped }: RunState): string[] {
  return [
    ...(upToDate.length > 0 ? [`Up to date: ${listOf(upToDate)}`] : []),
    ...(skipped.length > 0 ? [`Skipped: ${skippedText(skipped)}`] : []),
  ];
}

/** What would run, and why, with each workstream below what it needs. */
export function planText(state: RunState): string {
  if (state.workstreams.length === 0) return idleText(state);
  const rows = graphRows(state.workstreams).map(({ prefix, workstream }) => [
    prefix + workstream.id,
    clip(workstream.title, 50),
    reasonText(workstream),
  ]);
  return paragraphs([`${headline(state)}.`], columns(rows), others(state), reviewFirst(state));
}

/** A run as it stands or as it ended, for a terminal. */
export function statusText(state: RunState, now: number): string {
  if (state.status === "pending" || state.workstreams.length === 0) return planText(state);
  const figures = totals(state);
  const rows = state.workstreams.map((workstream) => rowOf(workstream, now));
  const troubled = troubledIn(state);
  return paragraphs(
    [`${headline(state)}${figures.length > 0 ? ` (${figures.join(", ")})` : ""}.`],
    ...troubled.filter(isQuestion).map(troubleOf),
    columns(rows),
    others(state),
    ...troubled.filter((workstream) => !isQuestion(workstream)).map(troubleOf),
    reviewFirst(state),
    ...state.workstreams.map(evidenceOf),
    state.error ? [state.error.message] : [],
  );
}

function rowOf(workstream: WorkstreamState, now: number): string[] {
  const { id, status, title, phase, activity, startedAt, costUsd, diff, commit, error } = workstream;
  const durationMs = status === "running" && startedAt ? now - startedAt : workstream.durationMs;
  const detail =
    status === "running"
      ? [phase, activity && clip(activity, 50)]
      : [commit?.slice(0, 7), diff && diffText(diff), error?.code];
  return [
    `${ICONS[status]} ${id}`,
    clip(title, 40),
    status,
    durationMs === null ? "" : formatDuration(durationMs),
    costUsd === null ? "" : formatUsd(costUsd),
    detail.filter(Boolean).join("  "),
  ];
}

function reviewFirst({ workstreams }: RunState): string[] {
  const lines = workstreams
    .flatMap((workstream) => attentionOf(workstream).map((attention) => ({ ...attention, id: workstream.id })))
    .sort(byWeight)
    .map(({ id, code, message }) => `  ! ${id} (${code}): ${message}`);
  return lines.length > 0 ? ["Review first:", ...lines] : [];
}

function evidenceOf(workstream: WorkstreamState): string[] {
  const { id, status, message, notes, attempts } = workstream;
  const isRepaired = status === "done" && attempts.some(({ task }) => task === "repair");
  const lines = [
    ...evidenceLines({ ...workstream, message: message && clip(message, MESSAGE_CHARS) }),
    ...(isRepaired ? ["An agent repaired it after verify failed."] : []),
    ...notes,
  ].filter((line) => line.trim());
  return lines.length > 0 ? [`${id}:`, ...lines.map((line) => `  ${line}`)] : [];
}

function troubleOf(workstream: WorkstreamState): string[] {
  const { id, status, error, branch } = workstream;
  if (!error) return [];
  if (isBlocked(workstream)) return [`${id} is blocked. ${error.message}`];
  const output = status === "failed" && error.output ? error.output.split("\n").slice(-OUTPUT_LINES) : [];
  return [
    `${id} ${status === "failed" ? "failed" : "is paused"} (${error.code}). ${error.message}`,
    ...output.map((line) => `  | ${clip(line, 200)}`),
    `  ${hasKeptWork(workstream) ? `Its work is kept on the branch ${branch}. ` : ""}All output: arial logs ${/^[\w.-]+$/.test(id) ? id : JSON.stringify(id)}`,
  ];
}
