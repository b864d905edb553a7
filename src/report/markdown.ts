import { formatDuration } from "../common/duration.js";
import { clip, formatUsd, listOf } from "../common/text.js";
import type { RunState, Status, WorkstreamState } from "../engine/state/state.js";
import { attemptsText, diffText, hasKeptWork, headline, isBlocked, tally, totals } from "./describe.js";
import { code, fenced, plain } from "./escape.js";
import { needsGraph, timeline } from "./mermaid.js";

export interface SummaryOptions {
  /** Detail is dropped until the summary fits. The default suits a job summary. */
  readonly maxBytes?: number;
  /** Markdown to put right below the outcome, such as a link to the pull request. */
  readonly lead?: readonly string[];
  /** Says where a workstream's unmerged work is, in markdown, if that is not its local branch. */
  readonly keptAt?: (workstream: WorkstreamState) => string | undefined;
}

/** How many entries a list may have, and how many characters a quoted text. */
interface Detail {
  readonly entries: number;
  readonly chars: number;
}

const DETAILS: readonly Detail[] = [
  { entries: 5000, chars: 4000 },
  { entries: 1000, chars: 500 },
  { entries: 1000, chars: 0 },
  { entries: 200, chars: 0 },
  { entries: 50, chars: 0 },
  { entries: 10, chars: 0 },
  { entries: 0, chars: 0 },
];

export const STATUS_EMOJI: Readonly<Record<Status, string>> = {
  pending: "⚪",
  running: "🔄",
  paused: "⏸️",
  done: "✅",
  failed: "❌",
};
const URGENCY: readonly Status[] = ["failed", "paused", "running", "pending", "done"];

type Block = string | false | null | undefined;

/** The page for a reviewer: the outcome, what needs attention, then the rest. */
export function markdownSummary(state: RunState, options: SummaryOptions = {}): string {
  for (const detail of DETAILS) {
    const page = `${blocksOf(state, options, detail).filter(Boolean).join("\n\n")}\n`;
    if (Buffer.byteLength(page) <= (options.maxBytes ?? 1_000_000)) return page;
  }
  return `## ${STATUS_EMOJI[state.status]} ${tally(state)}\n`;
}

function blocksOf(state: RunState, options: SummaryOptions, detail: Detail): Block[] {
  const { workstreams, upToDate, skipped, warnings, error } = state;
  const some = <T>(items: readonly T[], render: (item: T) => string): string[] => [
    ...items.slice(0, detail.entries).map(render),
    ...(items.length > detail.entries ? [`…and ${items.length - detail.entries} more.`] : []),
  ];
  const section = (title: string, blocks: readonly Block[], glue = "\n\n"): Block =>
    blocks.some(Boolean) && `### ${title}\n\n${blocks.filter(Boolean).join(glue)}`;
  const troubled = workstreams.filter((workstream) => workstream.error && workstream.error.message !== error?.message);
  const resolved = workstreams.filter((workstream) => workstream.resolved.length > 0);
  const notes = [
    ...warnings.map(plain),
    ...workstreams.flatMap(({ id, notes }) => notes.map((note) => `${code(id)}: ${plain(note)}`)),
  ];
  const messages = detail.chars > 0 ? workstreams.filter(({ message }) => message) : [];
  const facts = [
    ...(workstreams.length > 0 ? totals(state) : []),
    upToDate.length > 0 && `up to date: ${listOf(upToDate.map(code))}`,
    skipped.length > 0 && `skipped: ${listOf(skipped.map(({ id }) => code(id)))}`,
  ];
  return [
    `## ${STATUS_EMOJI[state.status]} ${headline(state, code)}`,
    ...(options.lead ?? []),
    facts.filter(Boolean).join(" · "),
    error && `> **The run stopped** (${code(error.code)}). ${plain(error.message)}`,
    table(workstreams, detail),
    section(
      "What needs attention",
      some(troubled, (workstream) => trouble(workstream, options, detail)),
    ),
    section(
      "Review first: conflicts that an agent resolved",
      some(resolved, ({ id, resolved: paths }) => `- ${code(id)}: ${listOf(paths.map(code))}`),
      "\n",
    ),
    section(
      "Notes",
      some(notes, (note) => `- ${note}`),
      "\n",
    ),
    detail.entries > 0 && section("Timeline", [timeline(state)]),
    detail.entries > 0 && section("Needs", [needsGraph(workstreams)]),
    section(
      "What the agents said",
      some(messages, ({ id, message }) => `${code(id)}\n\n${fenced(clip(message ?? "", detail.chars))}`),
    ),
  ];
}

function table(workstreams: readonly WorkstreamState[], { entries }: Detail): Block {
  if (workstreams.length === 0 || entries === 0) return undefined;
  const hidden = workstreams.length - entries;
  const byUrgency = (a: WorkstreamState, b: WorkstreamState): number =>
    URGENCY.indexOf(a.status) - URGENCY.indexOf(b.status);
  const shown = hidden > 0 ? workstreams.toSorted(byUrgency).slice(0, entries) : workstreams;
  const rows = shown.map((workstream) => {
    const { id, title, status, durationMs, costUsd, diff, commit } = workstream;
    return [
      `${plain(clip(title, 100))} (${code(id)})`,
      `${STATUS_EMOJI[status]} ${isBlocked(workstream) ? "blocked" : status}`,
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

function trouble(workstream: WorkstreamState, { keptAt }: SummaryOptions, { chars }: Detail): string {
  const { id, status, error, branch } = workstream;
  const kept =
    hasKeptWork(workstream) && (keptAt ? keptAt(workstream) : `Its work is kept on the branch ${code(branch)}.`);
  const cause = `${STATUS_EMOJI[status]} ${code(id)} (${code(error?.code ?? "")}): ${plain(clip(error?.message ?? "", chars || 300))}`;
  const output = chars > 0 && error?.output && fenced(error.output.slice(-chars).split("\n").slice(-30).join("\n"));
  return [kept ? `${cause} ${kept}` : cause, output].filter(Boolean).join("\n\n");
}
