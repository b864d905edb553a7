import widthOfAny from "string-width";
import { formatDuration } from "../common/duration.js";
import type { Problem } from "../common/problem.js";
import { clip, formatUsd, listOf, typed } from "../common/text.js";
import type { RunState, WorkstreamState } from "../engine/state/state.js";
import { padColumns } from "./columns.js";
import {
  diffText,
  evidenceLines,
  hasKeptWork,
  headline,
  iconOf,
  isBlocked,
  needsInput,
  questionLines,
  statusWord,
  totals,
  waitsForYou,
  withOwnErrors,
} from "./describe.js";
import { layOutPlan, others, paragraphs, reviewFirst } from "./plan-text.js";

const FIRST_LINES = 4;
const LAST_LINES = 8;
const MESSAGE_CHARS = 600;

/** The library compiles its table of emoji for the first sign that is not ASCII, which takes as long as a merge. */
const stringWidth = (text: string): number => (/^[ -~○●✓✗−…·]*$/.test(text) ? text.length : widthOfAny(text));

export const columns = (rows: readonly (readonly string[])[]): string[] => padColumns(rows, stringWidth);

/** A run as it stands or as it ended, for a terminal. */
export function statusText(state: RunState, now: number): string {
  if (state.status === "pending" || state.workstreams.length === 0) return layOutPlan(state, stringWidth);
  const figures = totals(state);
  const rows = state.workstreams.map((workstream) => rowOf(workstream, now));
  const stopped = withOwnErrors(state);
  return paragraphs(
    [`${headline(state)}${figures.length > 0 ? ` (${figures.join(", ")})` : ""}.`],
    ...stopped.filter(needsInput).map(questionLines),
    columns(rows),
    others(state),
    ...errorBlocks(stopped.filter((workstream) => !needsInput(workstream))),
    reviewFirst(state),
    ...state.workstreams.map(evidenceOf),
    state.error ? [state.error.message, ...(state.error.code === "internal" ? excerptOf(state.error) : [])] : [],
  );
}

function rowOf(workstream: WorkstreamState, now: number): string[] {
  const { id, status, title, phase, activity, startedAt, costUsd, diff, commit, error } = workstream;
  const durationMs = status === "running" && startedAt ? now - startedAt : workstream.durationMs;
  const detail =
    status === "running"
      ? [phase, activity && clip(activity, 50)]
      : [commit?.slice(0, 7), diff && diffText(diff), !waitsForYou(workstream) && error?.code];
  return [
    `${iconOf(workstream)} ${id}`,
    clip(title, 40),
    statusWord(workstream),
    durationMs === null ? "" : formatDuration(durationMs),
    costUsd === null ? "" : formatUsd(costUsd),
    detail.filter(Boolean).join("  "),
  ];
}

function evidenceOf(workstream: WorkstreamState): string[] {
  const { id, status, message, notes, attempts } = workstream;
  const isRepaired = status === "done" && attempts.some(({ task }) => task === "repair");
  const lines = [
    ...evidenceLines({ ...workstream, message: message && clip(message, MESSAGE_CHARS) }),
    ...(isRepaired ? ["An agent repaired it before it was merged."] : []),
    ...notes,
  ].filter((line) => line.trim());
  return lines.length > 0 ? [`${id}:`, ...lines.map((line) => `  ${line}`)] : [];
}

/** The cause may stand at either end of some output. A bug's stack is shown whole. */
function excerptOf({ code, output }: Problem): string[] {
  const lines = output ? output.split("\n") : [];
  const isShort = code === "internal" || lines.length <= FIRST_LINES + LAST_LINES + 1;
  const shown = isShort ? lines : [...lines.slice(0, FIRST_LINES), "…", ...lines.slice(-LAST_LINES)];
  return shown.map((line) => `  | ${clip(line, 200)}`);
}

/** Where `setup` fails for one workstream, it often does for all, and that is said once. */
function errorBlocks(workstreams: readonly WorkstreamState[]): string[][] {
  const alike = new Map<string, WorkstreamState[]>();
  for (const workstream of workstreams) {
    const { id, error } = workstream;
    const key = error?.code === "setup" && !hasKeptWork(workstream) ? error.message : id;
    alike.set(key, [...(alike.get(key) ?? []), workstream]);
  }
  return [...alike.values()].map(([first, ...rest]) => (first ? errorBlock(first, rest) : []));
}

function errorBlock(workstream: WorkstreamState, alike: readonly WorkstreamState[] = []): string[] {
  const { id, status, error, branch } = workstream;
  if (!error) return [];
  if (isBlocked(workstream)) return [`${id} is blocked. ${error.message}`];
  if (error.code === "held") return [`${id} is held. ${error.message}`];
  const ids = listOf([id, ...alike.map((other) => other.id)]);
  return [
    `${ids} ${status === "failed" ? "failed" : "is paused"} (${error.code}). ${error.message}`,
    ...(status === "failed" ? excerptOf(error) : []),
    `  ${hasKeptWork(workstream) ? `Its work is kept on the branch ${branch}. ` : ""}All output: arial logs ${typed(id)}`,
  ];
}
