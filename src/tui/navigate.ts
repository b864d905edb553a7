import { clamp } from "./cells.js";
import { outputRows } from "./detail.js";
import type { Key } from "./keys.js";
import { paneOf } from "./panes.js";
import { LIST_WIDTH, listingOf, type Panel, type Scene, screenLayout, type View } from "./scene.js";

const PANELS: Readonly<Record<string, Panel>> = { g: "graph", m: "queue", a: "attempts", s: "split", "?": "help" };
const WHEEL_ROWS = 3;
const ALL = Number.POSITIVE_INFINITY;
export const UNSCROLLED = { paneTop: 0, held: undefined };

/** The view after a key that only changes what is shown. */
export function navigate(scene: Scene, key: Key): View {
  const { view } = scene;
  if (key.type === "paste") return view;
  if (!("name" in key)) return point(scene, key);
  const panel = PANELS[key.name];
  if (panel) return show(scene, panel === view.panel ? "output" : panel);
  const move = view.focus === "list" ? select : scroll;
  switch (key.name) {
    case "up":
    case "k":
      return move(scene, -1);
    case "down":
    case "j":
      return move(scene, 1);
    case "page-up":
      return scroll(scene, -1, "pages");
    case "page-down":
      return scroll(scene, 1, "pages");
    case "home":
      return move(scene, -ALL);
    case "end":
      return (view.held ? scroll : move)(scene, ALL);
    case "left":
      return { ...view, focus: "list" };
    case "right":
      return { ...view, focus: "pane" };
    case "tab":
      return { ...view, focus: view.focus === "list" ? "pane" : "list" };
    case "escape":
      if (view.panel !== "output" || view.held || view.focus === "pane") return show(scene, "output");
      return { ...view, selected: listingOf(scene).selected?.id, filter: "" };
    default:
      return view;
  }
}

/** Where there is room for one side only, asking for a panel must bring it into sight. */
function show(scene: Scene, panel: Panel): View {
  const focus = panel !== "output" && screenLayout(scene).sides !== "both" ? "pane" : "list";
  return { ...scene.view, ...UNSCROLLED, panel, focus };
}

function point(scene: Scene, { type, column, row }: Extract<Key, { row: number }>): View {
  const { top, sides, list } = screenLayout(scene);
  const isOnList = sides === "both" ? column < LIST_WIDTH : sides === "list";
  const direction = type === "wheel-up" ? -1 : 1;
  if (type !== "click") return isOnList ? select(scene, direction) : scroll(scene, direction * WHEEL_ROWS);
  if (!isOnList) return { ...scene.view, focus: "pane" };
  const listing = listingOf(scene);
  const index = listing.top + row - top;
  const isOnOne = row >= top && row < top + list.height && index < listing.workstreams.length;
  return { ...select(scene, isOnOne ? index - listing.index : 0), focus: "list" };
}

function select(scene: Scene, by: number): View {
  const { workstreams, index, top } = listingOf(scene);
  const next = clamp(index + by, 0, workstreams.length - 1);
  const isAnotherPane = next !== index && ["output", "attempts"].includes(scene.view.panel);
  return { ...scene.view, ...(isAnotherPane && UNSCROLLED), selected: workstreams[next]?.id, listTop: top };
}

function scroll(scene: Scene, by: number, unit: "rows" | "pages" = "rows"): View {
  const { view } = scene;
  const listing = listingOf(scene);
  const { width, height } = screenLayout(scene).pane;
  const pane = paneOf(scene, listing);
  const room = height - pane.head.length;
  const rows = unit === "pages" ? by * Math.max(room - 1, 1) : by;
  const id = view.panel === "output" && !listing.selected?.question ? listing.selected?.id : undefined;
  const isFollowing = id !== undefined && !view.held;
  if (isFollowing && by > 0) return view;

  const body = isFollowing ? outputRows(scene.output(id), width) : pane.body;
  const last = Math.max(body.length - room, 0);
  const paneTop = clamp((isFollowing ? last : Math.min(view.paneTop, last)) + rows, 0, last);
  if (id === undefined) return { ...view, paneTop };
  return paneTop === last ? { ...view, ...UNSCROLLED } : { ...view, selected: id, paneTop, held: body };
}
