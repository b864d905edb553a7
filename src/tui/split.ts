import type { WorkstreamState } from "../engine/state/state.js";
import { beside, box, clamp, type Line, type Size, span, spread } from "./cells.js";
import { outputRows } from "./detail.js";
import { hasAgent, iconOf, isNearStall, timeOf } from "./marks.js";
import { type Pane, type Scene, screenLayout, type WorkstreamList } from "./scene.js";

const LEAST_TILE: Size = { width: 26, height: 5 };
const GUTTER = span(" │ ", "dim");

/** A tile for each agent at work, in as few columns as will show them all. What still does not fit scrolls. */
export function splitPane(scene: Scene, { workstreams, selected }: WorkstreamList): Pane {
  const { width, height } = screenLayout(scene).pane;
  const busy = workstreams.filter(hasAgent);
  const title = `Running agents (${busy.length})`;
  if (busy.length === 0) return { title, head: [], body: [[span("No agent is running.", "dim")]] };

  const gutter = GUTTER.text.length;
  const wanted = Math.ceil(busy.length / Math.max(Math.floor(height / LEAST_TILE.height), 1));
  const columns = clamp(wanted, 1, Math.floor((width + gutter) / (LEAST_TILE.width + gutter)));
  const rows = Math.ceil(busy.length / columns);
  const size = {
    width: Math.floor((width + gutter) / columns) - gutter,
    height: Math.max(Math.floor(height / rows), Math.min(LEAST_TILE.height, height)),
  };
  const tiles = busy.map((workstream) => tileOf(scene, workstream, size, workstream === selected));
  const body = Array.from({ length: rows }, (_, row) =>
    beside(tiles.slice(row * columns, (row + 1) * columns), GUTTER),
  );
  return { title, head: [], body: body.flat() };
}

function tileOf(scene: Scene, workstream: WorkstreamState, size: Size, isSelected: boolean): Line[] {
  const name = [iconOf(workstream, scene.now), span(workstream.id, isSelected ? "inverse" : "bold"), span(" ")];
  const time = isNearStall(workstream, scene)
    ? span(" ! silent", "yellow")
    : span(` ${timeOf(workstream, scene.now)}`, "dim");
  const output = outputRows(scene.output(workstream.id), size.width, size.height - 1);
  return box([spread(name, [time], size.width, span("─", "dim")), ...output], size);
}
