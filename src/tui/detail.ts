import { formatDuration } from "../common/duration.js";
import { clip, formatUsd, listOf, typed } from "../common/text.js";
import type { WorkstreamState } from "../engine/state/state.js";
import { attentionOf, byWeight, diffText, reasonText } from "../report/describe.js";
import { dotted, gauge, type Line, span, spread, wrap } from "./cells.js";
import { hasAgent, isHeldBack, isNearStall, STYLES, since, statusMark, timeOf } from "./marks.js";
import { type Pane, type Scene, screenLayout } from "./scene.js";

const MOST_LINE_CHARS = 2000;
const MOST_ERROR_ROWS = 4;
const CONTEXT_NEARLY_FULL = 0.8;
const HEADING = /^--- (\d{4}-\d\d-\d\dT[\d:.]+Z) /;

/** One workstream: how it stands, and what it has printed. */
export function detailPane(scene: Scene, workstream: WorkstreamState): Pane {
  const { width, height } = screenLayout(scene).pane;
  const { id, title, agent, model, costUsd } = workstream;
  const time = timeOf(workstream, scene.now);
  const full = [
    [span(title, "bold")],
    dotted([
      statusMark(workstream),
      time !== undefined && span(time),
      costUsd !== null && span(formatUsd(costUsd)),
      span(model ?? agent, "dim"),
    ]),
    ...(hasAgent(workstream) ? vitalsOf : standingOf)(scene, workstream, width),
    ...attentionRows(workstream),
    [span("─".repeat(width), "dim")],
  ];
  const head = full.slice(0, Math.ceil(height / 2));
  // A question takes the place of the output, so that all of it can be read.
  if (workstream.question)
    return { title: id, head, body: workstream.question.split("\n").flatMap((line) => wrap(line || " ", width)) };
  return { title: id, head, body: scene.view.held ?? outputRows(scene.output(id), width, height - head.length) };
}

/** The attempts' pane has all of it. */
function attentionRows(workstream: WorkstreamState): Line[] {
  const [first, ...rest] = attentionOf(workstream).toSorted(byWeight);
  const more = rest.length > 0 ? `(1 of ${rest.length + 1}, press a) ` : "";
  return first ? [[span(`! ${more}${first.message}`, "yellow")]] : [];
}

function standingOf({ state, now }: Scene, workstream: WorkstreamState, width: number): Line[] {
  const { status, error, commit, diff, needs, activity, activeAt, proof, joined } = workstream;
  if (workstream.question)
    return wrap(`It asks this. Press i, or: arial answer ${typed(workstream.id)} "<text>"`, width, "yellow");
  if (error) return wrap(error.message, width, STYLES[status]).slice(0, MOST_ERROR_ROWS);
  if (commit) {
    const facts = [
      diff && diffText(diff),
      proof === "fails-without" && "proven",
      joined.length > 0 && `joined ${listOf(joined, 2)}`,
    ];
    return [dotted([`merged as ${commit.slice(0, 7)}`, ...facts].flatMap((fact) => (fact ? span(fact) : [])))];
  }
  if (isHeldBack(workstream)) return wrap(`${activity}, ${since(activeAt ?? now, now)} so far`, width, "yellow");
  if (status === "running") return [];
  const unmet = state.workstreams.filter((other) => other.status !== "done" && needs.includes(other.id));
  return [[span(unmet.length > 0 ? `waits for ${listOf(unmet.map(({ id }) => id))}` : reasonText(workstream))]];
}

function vitalsOf(scene: Scene, workstream: WorkstreamState, width: number): Line[] {
  const { activity, context, activeAt } = workstream;
  const silent = `silent ${since(activeAt ?? scene.now, scene.now)}`;
  const silence = isNearStall(workstream, scene)
    ? span(` ! ${silent}, stalls at ${formatDuration(scene.state.stallTimeoutMs)}`, "yellow")
    : span(` ${silent}`, "dim");
  const doing = [span(activity ?? "")];
  if (context === null) return [spread(doing, [silence], width)];
  const meter = gauge(context, 10, context < CONTEXT_NEARLY_FULL ? "cyan" : "yellow");
  return [doing, spread([span(`context ${Math.round(context * 100)}% `), ...meter], [silence], width)];
}

/** The last `count` rows of some output. Lines before those are not even looked at. */
export function outputRows(lines: readonly string[], width: number, count = Number.POSITIVE_INFINITY): Line[] {
  const rows: Line[] = [];
  for (let index = lines.length - 1; index >= 0 && rows.length < count; index--) {
    const line = clip(lines[index] ?? "", MOST_LINE_CHARS).replaceAll("\t", "    ");
    const text = line.replace(HEADING, (_, at: string) => `--- ${new Date(at).toTimeString().slice(0, 8)} `);
    rows.push(
      ...wrap(text, width, line.startsWith("--- ") ? "dim" : line.startsWith("> ") ? "cyan" : undefined).reverse(),
    );
  }
  return rows.slice(0, count).reverse();
}
