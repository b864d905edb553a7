import { formatDuration } from "../common/duration.js";
import { statusAfter } from "../common/problem.js";
import { formatUsd, listOf } from "../common/text.js";
import type { Attempt, Phase, WorkstreamState } from "../engine/state/state.js";
import { attentionOf, diffText, evidenceLines, hasKeptWork, reasonText, skippedText } from "../report/describe.js";
import { graphRows } from "../report/graph.js";
import { dotted, type Line, type StyledText, span, wrap } from "./cells.js";
import { detailPane } from "./detail.js";
import { iconOf, isHeldBack, STYLES, since, statusMark } from "./marks.js";
import { type Pane, type Scene, screenLayout, type WorkstreamList } from "./scene.js";
import { splitPane } from "./split.js";

/** The pane that the view asks for. */
export function paneOf(scene: Scene, listing: WorkstreamList): Pane {
  const { selected } = listing;
  switch (scene.view.panel) {
    case "graph":
      return { title: "Dependency graph", head: [], body: [...graph(scene, selected), ...skippedRows(scene)] };
    case "queue":
      return { title: `Merge queue for ${scene.state.targetBranch}`, head: [], body: queue(scene, selected) };
    case "split":
      return splitPane(scene, listing);
    case "help":
      return { title: "Keys", head: [], body: help(scene) };
    case "attempts":
      return selected ? { title: `Attempts of ${selected.id}`, head: [], body: attempts(scene, selected) } : NO_MATCH;
    case "output":
      return selected ? detailPane(scene, selected) : NO_MATCH;
  }
}

const NO_MATCH: Pane = { title: "Output", head: [], body: [[span("No workstream to show.", "dim")]] };

const nameOf = (workstream: WorkstreamState, now: number, selected?: WorkstreamState): Line => [
  iconOf(workstream, now),
  span(workstream.id, workstream === selected ? "inverse" : undefined),
  span("  "),
];

function graph({ state, now }: Scene, selected?: WorkstreamState): Line[] {
  return graphRows(state.workstreams).map(({ prefix, workstream }) => [
    span(prefix, "dim"),
    ...nameOf(workstream, now, selected),
    // The tree shows one need of each.
    ...dotted([
      statusMark(workstream),
      workstream.needs.length > 1 && span(`needs ${listOf(workstream.needs)}`, "dim"),
    ]),
  ]);
}

function skippedRows(scene: Scene): Line[] {
  const { skipped } = scene.state;
  return skipped.length > 0
    ? [[], ...wrap(`Skipped: ${skippedText(skipped)}`, screenLayout(scene).pane.width, "dim")]
    : [];
}

/** One that is held back before it has finished has never been in the queue. */
const isSentBack = (workstream: WorkstreamState): boolean =>
  !isHeldBack(workstream) ||
  workstream.kept === "finished" ||
  workstream.attempts.some(({ task, error }) => task !== "implement" || !error);

function queue({ state, now }: Scene, selected?: WorkstreamState): Line[] {
  const inPhase = (...phases: Phase[]): WorkstreamState[] =>
    state.workstreams.filter(({ phase }) => phase && phases.includes(phase));
  const endOf = ({ startedAt, durationMs }: WorkstreamState): number => (startedAt ?? 0) + (durationMs ?? 0);
  const section = (
    name: string,
    members: WorkstreamState[],
    remark: (member: WorkstreamState) => StyledText,
  ): Line[] => [
    [span(name, "bold"), span(` ${members.length}`, "dim")],
    ...members.map((member) => [span("  "), ...nameOf(member, now, selected), remark(member)]),
    [],
  ];
  return [
    ...section("Verifying", inPhase("verify"), ({ title }) => span(title, "dim")),
    ...section(
      "Queued",
      inPhase("queued").sort((a, b) => (a.activeAt ?? 0) - (b.activeAt ?? 0)),
      ({ activeAt }) => span(`for ${since(activeAt ?? now, now)}`, "dim"),
    ),
    ...section("Sent back", inPhase("waiting", "resolve", "repair", "revise").filter(isSentBack), statusMark),
    ...section(
      "Merged",
      state.workstreams.filter(({ commit }) => commit).sort((a, b) => endOf(b) - endOf(a)),
      ({ commit, diff }) => span(`${commit?.slice(0, 7)}  ${diff ? diffText(diff) : ""}`, "dim"),
    ),
  ];
}

function attempts(scene: Scene, workstream: WorkstreamState): Line[] {
  const { title, status, error, notes, branch } = workstream;
  const { width } = screenLayout(scene).pane;
  const rowOf = ({ task, startedAt, durationMs, costUsd, error }: Attempt, index: number): Line => [
    span(`${String(index + 1).padStart(2)}  ${task.padEnd(11)}`),
    span((durationMs === null ? since(startedAt, scene.now) : formatDuration(durationMs)).padEnd(8)),
    span((costUsd === null ? "" : formatUsd(costUsd)).padEnd(9)),
    error
      ? span(`stopped (${error})`, STYLES[statusAfter({ code: error, message: "" })])
      : durationMs === null
        ? statusMark(workstream)
        : span("finished", "green"),
  ];
  const remarks = [
    ...attentionOf(workstream).map(({ message }) => message),
    ...notes,
    status !== "running" && hasKeptWork(workstream) && `Its work is kept on the branch ${branch}.`,
    evidenceLines(workstream).join("\n"),
  ];
  return [
    [span(title, "bold")],
    [span(reasonText({ ...workstream, kept: null }), "dim")],
    [],
    ...(workstream.attempts.length > 0
      ? workstream.attempts.map(rowOf)
      : [[span("No agent has worked on it in this run.")]]),
    ...(error ? [[], ...wrap(error.message, width, STYLES[status])] : []),
    ...remarks.flatMap((text) => (text ? [[], ...text.split("\n").flatMap((line) => wrap(line, width))] : [])),
  ];
}

const LOOKING = [
  ["↑ ↓  k j", "select; or scroll, with the focus here"],
  ["← →  Tab", "move the focus"],
  ["PgUp PgDn", "scroll by a page"],
  ["Home End", "first and last; End follows the output"],
  ["mouse", "click selects, the wheel scrolls"],
  ["/", "filter by id, title or status"],
  ["g", "dependency graph"],
  ["m", "merge queue"],
  ["a", "attempts and evidence of the selected one"],
  ["s", "split view of all running agents"],
  ["?", "this help"],
  ["Esc", "back to the output; clear the filter"],
  ["Ctrl+L", "draw the screen again"],
] as const;

const ACTING = [
  ["i  Enter", "send its agent a message, or answer it"],
  ["x", "stop the selected workstream; work is kept"],
  ["r", "retry it, if it failed or is paused"],
  ["q  Ctrl+C", "pause the run; work is kept"],
] as const;

const WATCHING = [["q  Ctrl+C", "stop watching; the run goes on"]] as const;

const help = ({ isReadOnly }: Scene): Line[] =>
  [...LOOKING, ...(isReadOnly ? WATCHING : ACTING)].map(([keys, what]) => [span(keys.padEnd(11), "cyan"), span(what)]);
