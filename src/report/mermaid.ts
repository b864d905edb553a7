import type { RunState, Status, WorkstreamState } from "../engine/state/state.js";
import { chartLabel, fenced } from "./escape.js";

/** Beyond this a chart cannot be read, and GitHub soon refuses to draw it. */
const MOST_CHARTED = 60;
const MOST_EDGES = 300;

const BAR_TAGS: Readonly<Record<Status, string>> = {
  done: "done, ",
  failed: "crit, ",
  running: "active, ",
  paused: "",
  pending: "",
};

/** When each workstream was under way, from the start of the run. */
export function timeline({ workstreams, startedAt }: RunState): string | undefined {
  const bars = workstreams.flatMap(({ id, status, startedAt: from, durationMs }, index) => {
    if (startedAt === null || from === null || durationMs === null) return [];
    const [start, end] = [from - startedAt, from - startedAt + Math.max(durationMs, 1)];
    // The number keeps an id such as `title` or `section` from being read as a keyword.
    return `  ${index + 1}. ${chartLabel(id)} :${BAR_TAGS[status]}w${index}, ${clock(start)}, ${clock(end)}`;
  });
  if (bars.length === 0 || bars.length > MOST_CHARTED) return undefined;
  return fenced(
    ["gantt", "  dateFormat DD HH:mm:ss.SSS", "  axisFormat %H:%M:%S", "  todayMarker off", ...bars].join("\n"),
    "mermaid",
  );
}

/** As a time of day, which Mermaid draws the same in every time zone. */
const clock = (ms: number): string => new Date(Math.max(ms, 0)).toISOString().slice(8, 23).replace("T", " ");

/** Which workstream needs which. Nothing if none needs another. */
export function needsGraph(workstreams: readonly WorkstreamState[]): string | undefined {
  const edges = workstreams.flatMap(({ id, needs }) => needs.map((need) => [need, id] as const));
  const nodes = new Map([...new Set(edges.flat())].map((id, index) => [id, `n${index}`]));
  if (edges.length === 0 || edges.length > MOST_EDGES || nodes.size > MOST_CHARTED) return undefined;
  const lines = [
    ...[...nodes].map(([id, node]) => `  ${node}["${chartLabel(id)}"]`),
    ...edges.map(([from, to]) => `  ${nodes.get(from)} --> ${nodes.get(to)}`),
  ];
  return fenced(["flowchart LR", ...lines].join("\n"), "mermaid");
}
