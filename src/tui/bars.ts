import { formatUsd, oneLine } from "../common/text.js";
import { type RunState, type WorkstreamState, withStatus } from "../engine/state/state.js";
import { ICONS, waitsForYou } from "../report/describe.js";
import { cellsOf, fit, gauge, graphemes, type Line, type StyledText, span, spread, widthOf } from "./cells.js";
import { canListen, hasAgent, STYLES, timeOf } from "./marks.js";
import type { Draft, Scene } from "./scene.js";

const NOTICE_MS = 6000;
const BUDGET_NEARLY_SPENT = 0.8;
const ROOM_FOR_BRANCHES = 16;

/** The top row. Where it is short of room, the progress and the time stay longest. */
export function topBar({ state, size, now }: Scene): Line {
  const [done, all] = [withStatus(state, "done").length, state.workstreams.length];
  const counts = (["running", "paused", "failed"] as const).flatMap((status) => {
    const count = withStatus(state, status).filter((one) => !waitsForYou(one)).length;
    return count > 0 ? span(`  ${ICONS[status]} ${count}`, STYLES[status]) : [];
  });
  const waiting = state.workstreams.filter(waitsForYou).length;
  if (waiting > 0) counts.push(span(`  ? ${waiting}`, "yellow"));
  const progress = span(` ${done}/${all} done`);
  const time = timeOf(state, now);
  const figures = [span(time ? `  ${time}` : ""), costOf(state)];
  const branches = [span("arial ", "bold"), span(`${state.baseBranch} → ${state.targetBranch}`)];
  const roomy = [span(" "), ...gauge(all > 0 ? done / all : 1, 10, "green"), progress, ...counts, ...figures];
  if (widthOf(branches) + widthOf(roomy) <= size.width) return spread(branches, roomy, size.width);
  const terse = [progress, ...figures];
  return widthOf(terse) + ROOM_FOR_BRANCHES <= size.width
    ? spread(branches.slice(1), terse, size.width)
    : fit(widthOf(terse) <= size.width ? terse : terse.slice(0, -1), size.width);
}

function costOf({ costUsd, budgetUsd }: RunState): StyledText {
  if (costUsd === null) return span(budgetUsd ? `  budget ${formatUsd(budgetUsd)}` : "");
  if (!budgetUsd) return span(`  ${formatUsd(costUsd)}`);
  const isNearlySpent = costUsd >= budgetUsd * BUDGET_NEARLY_SPENT;
  return span(`  ${formatUsd(costUsd)} of ${formatUsd(budgetUsd)}`, isNearlySpent ? "yellow" : undefined);
}

/** The bottom row, and the cursor's column while the user types. */
export function bottomBar(scene: Scene, selected?: WorkstreamState): { line: Line; cursor?: number } {
  const { state, view, size, now, isReadOnly } = scene;
  const notice = view.notice && now - view.notice.at < NOTICE_MS ? view.notice.text : undefined;
  if (view.input && !notice) return inputBar(view.input.to, view.input, size.width);
  const halt = state.status === "running" && state.error && `Pausing (${state.error.code}); work is kept…`;
  const idle = isReadOnly && state.status !== "running" && "No run is under way. Waiting for one; q quits.";
  const asking = !selected?.question && state.workstreams.find(({ question }) => question);
  const news = notice || halt || idle || (asking && `${asking.id} asks: ${oneLine(asking.question ?? "")}`);
  if (news) return { line: fit([span(news, "yellow")], size.width) };

  return { line: hints(scene, selected) };
}

/** As many keys as fit, of those that would do something now. Help and the way out are always among them. */
function hints({ size, isReadOnly }: Scene, selected?: WorkstreamState): Line {
  const acting = [
    selected && hasAgent(selected) && canListen(selected) && "i talk",
    selected?.status === "running" && "x stop",
    selected?.question && "i answer",
    (selected?.status === "failed" || selected?.status === "paused") && !waitsForYou(selected) && "r retry",
  ].flatMap((text) => (text && !isReadOnly ? text : []));
  const texts = [...acting, "/ filter", "s split", "g graph", "m queue", "a attempts"];
  const last = ["? help", isReadOnly ? "q quit" : "q pause"];
  while (texts.length > 0 && [...texts, ...last].join("  ").length > size.width) texts.pop();
  const spans = [...texts, ...last].flatMap((text) => [
    span("  "),
    span(text.slice(0, 1), "cyan"),
    span(text.slice(1), "dim"),
  ]);
  return fit(spans.slice(1), size.width);
}

function inputBar(to: string | undefined, { before, after }: Draft, width: number): { line: Line; cursor: number } {
  const name = [span(to === undefined ? "/" : `to ${to}: `, "cyan")];
  const label = fit(name, Math.min(widthOf(name), width >> 1));
  // As much of what comes before the cursor as fits, leaving a cell for the cursor and one for an ellipsis.
  let shown = "";
  let cursor = widthOf(label);
  for (const character of graphemes(span(before.slice(-8 * width)).text).reverse()) {
    if (cursor + cellsOf(character) > width - 2) break;
    shown = character + shown;
    cursor += cellsOf(character);
  }
  const advice = to === undefined ? "Enter keeps the filter, Esc clears it" : "Enter sends, Esc cancels";
  const rest = before || after ? span(after.slice(0, 8 * width)) : span(` ${advice}`, "dim");
  return { line: fit([...label, span(shown), rest], width), cursor };
}
