import { formatDuration } from "../common/duration.js";
import { clip, formatUsd, listOf } from "../common/text.js";
import type { RunState, Status, WorkstreamState } from "../engine/state/state.js";
import {
  attemptsText,
  attentionOf,
  diffText,
  emojiOf,
  headline,
  isBlocked,
  needsInput,
  STATUS_EMOJI,
  skippedText,
  statusWord,
  tally,
  totals,
} from "./describe.js";
import { code, plain } from "./escape.js";
import { needsGraph, timeline } from "./mermaid.js";
import { type Detail, fitPage, type PagePart, section, some } from "./page.js";
import { evidenceBlock, type KeptAt, needsALook } from "./review.js";

export interface SummaryOptions {
  /** Detail is dropped until the summary fits. The default suits a job summary. */
  readonly maxBytes?: number;
  /** Markdown to put right below the outcome, such as a link to the pull request. */
  readonly lead?: readonly string[];
  readonly keptAt?: KeptAt;
}

const URGENCY: readonly Status[] = ["failed", "paused", "running", "pending", "done"];

/** The page for a reviewer: the outcome, what needs a look, then the rest. */
export function markdownSummary(state: RunState, options: SummaryOptions = {}): string {
  const { workstreams } = state;
  const remarks = workstreams.flatMap((workstream) =>
    attentionOf(workstream).map((attention) => ({ ...attention, about: code(workstream.id) })),
  );
  const page = fitPage(options.maxBytes ?? 1_000_000, (detail) => [
    ...outcomeBlocks(state, options.lead),
    ...needsALook(state, remarks, detail, options.keptAt),
    section("Workstreams", [workstreamTable(workstreams, detail)]),
    section(
      "Evidence",
      workstreams.slice(0, detail.entries).map((workstream) => evidenceBlock(code(workstream.id), workstream, detail)),
    ),
    ...backgroundBlocks(state, detail),
  ]);
  return page ?? `## ${emojiOf(state)} ${tally(state)}\n`;
}

export function outcomeBlocks(state: RunState, lead: readonly string[] = []): PagePart[] {
  const { workstreams, upToDate, skipped } = state;
  const facts = [
    ...(workstreams.length > 0 ? totals(state) : []),
    upToDate.length > 0 && `up to date: ${listOf(upToDate.map(code))}`,
    skipped.length > 0 && `skipped: ${skippedText(skipped, code)}`,
  ];
  return [`## ${emojiOf(state)} ${headline(state, code)}`, ...lead, facts.filter(Boolean).join(" · ")];
}

/** Notes and charts. */
export function backgroundBlocks(state: RunState, { entries }: Detail): PagePart[] {
  const notes = [
    ...state.warnings.map(plain),
    ...state.workstreams.flatMap(({ id, notes }) => notes.map((note) => `${code(id)}: ${plain(note)}`)),
  ];
  return [
    section(
      "Notes",
      some(notes, entries, (note) => `- ${note}`),
      "\n",
    ),
    entries > 0 && section("Timeline", [timeline(state)]),
    entries > 0 && section("Needs", [needsGraph(state.workstreams)]),
  ];
}

export function workstreamTable(workstreams: readonly WorkstreamState[], { entries }: Detail): PagePart {
  if (workstreams.length === 0 || entries === 0) return undefined;
  const hidden = workstreams.length - entries;
  const byUrgency = (a: WorkstreamState, b: WorkstreamState): number =>
    URGENCY.indexOf(a.status) - URGENCY.indexOf(b.status);
  const shown = hidden > 0 ? workstreams.toSorted(byUrgency).slice(0, entries) : workstreams;
  const rows = shown.map((workstream) => {
    const { id, title, status, durationMs, costUsd, diff, commit } = workstream;
    return [
      `${plain(clip(title, 100))} (${code(id)})`,
      `${needsInput(workstream) ? "❓" : STATUS_EMOJI[status]} ${isBlocked(workstream) ? "blocked" : statusWord(workstream)}`,
      durationMs === null ? "" : formatDuration(durationMs),
      costUsd === null ? "" : formatUsd(costUsd),
      diff ? diffText(diff) : "",
      attemptsText(workstream),
      commit?.slice(0, 7) ?? "",
    ];
  });
  const head = ["Workstream", "Status", "Time", "Cost", "Changes", "Attempts", "Commit"];
  return markdownTable(head, rows).join("\n") + (hidden > 0 ? `\n\n…and ${hidden} more.` : "");
}

/** The lines of a table whose cells are markdown already. */
export const markdownTable = (head: readonly string[], rows: readonly (readonly string[])[]): string[] =>
  [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.map((cell) => cell || "–").join(" | ")} |`);
