import { attentionOf } from "../report/describe.js";
import { bottomBar, topBar } from "./bars.js";
import { beside, box, clamp, fit, type Line, span, spread } from "./cells.js";
import { iconOf, isNearStall } from "./marks.js";
import { paneOf } from "./panes.js";
import { listingOf, type Scene, screenLayout, type WorkstreamList } from "./scene.js";

export interface Frame {
  /** One for each row of the terminal, and exactly as wide as it. */
  readonly lines: readonly Line[];
  /** The cursor's column in the last row, if it is to be seen. */
  readonly cursor?: number;
}

export function frameOf(scene: Scene): Frame {
  const { top, sides } = screenLayout(scene);
  const listing = listingOf(scene);
  const columns = [
    ...(sides === "pane" ? [] : [listColumn(scene, listing)]),
    ...(sides === "list" ? [] : [paneColumn(scene, listing)]),
  ];
  const rule = beside(
    columns.map(({ rule }) => [rule]),
    span("┬─", "dim"),
  );
  const body = beside(
    columns.map(({ lines }) => lines),
    span("│ ", "dim"),
  );
  const { line, cursor } = bottomBar(scene, listing.selected);
  return { lines: [topBar(scene), ...(top > 1 ? rule : []), ...body, line].slice(-scene.size.height), cursor };
}

interface Column {
  readonly rule: Line;
  readonly lines: readonly Line[];
}

function ruleOf(title: string, remark: string, width: number, hasFocus: boolean): Line {
  const right = remark ? [span(` ${remark} `, "yellow")] : [];
  return spread([span(` ${title} `, hasFocus ? "bold" : "dim")], right, width, span("─", "dim"));
}

function listColumn(scene: Scene, { workstreams, selected, index, top }: WorkstreamList): Column {
  const { view, now } = scene;
  const size = screenLayout(scene).list;
  const hasFocus = view.focus === "list";
  const lines = workstreams.slice(top, top + size.height).map((workstream) => {
    const needsLook = isNearStall(workstream, scene) || attentionOf(workstream).length > 0;
    const warning = needsLook ? [span(" !", "yellow")] : [];
    const style = workstream !== selected ? undefined : hasFocus ? "inverse" : "bold";
    const name = fit([span(workstream.id, style)], size.width - 3 - 2 * warning.length, span(" ", style));
    return [span(workstream === selected ? "›" : " ", "bold"), iconOf(workstream, now), ...name, ...warning];
  });
  const place = workstreams.length > size.height ? `${index + 1}/${workstreams.length}` : "";
  const title = view.filter ? `/${view.filter}` : place.length > 7 ? "All" : "Workstreams";
  return { rule: ruleOf(title, place, size.width, hasFocus), lines: box(lines, size) };
}

function paneColumn(scene: Scene, listing: WorkstreamList): Column {
  const { view } = scene;
  const size = screenLayout(scene).pane;
  const { title, head, body } = paneOf(scene, listing);
  const room = size.height - head.length;
  const top = clamp(view.paneTop, 0, body.length - room);
  const below = body.length - room - top;
  const remark = view.held ? "scrolled back; End follows" : below > 0 ? `↓ ${below} more` : "";
  return {
    rule: ruleOf(title, remark, size.width, view.focus === "pane"),
    lines: box([...head, ...body.slice(top, top + room)], size),
  };
}
