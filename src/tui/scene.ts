import type { RunState, WorkstreamState } from "../engine/state/state.js";
import { clamp, type Line, type Size } from "./cells.js";

export type Panel = "output" | "graph" | "queue" | "attempts" | "split" | "help";

/** Text that is being typed, on either side of the cursor. */
export interface Draft {
  readonly before: string;
  readonly after: string;
}

/** What the user has chosen to look at. */
export interface View {
  /** The first workstream stands in while there is none, or while the filter hides it. */
  readonly selected?: string;
  readonly listTop: number;
  readonly focus: "list" | "pane";
  readonly panel: Panel;
  readonly paneTop: number;
  /** The output as it was when the user scrolled back. It holds still, however much more arrives. */
  readonly held?: readonly Line[];
  readonly filter: string;
  /** A message `to` a workstream's agent, or else the filter. */
  readonly input?: Draft & { readonly to?: string };
  readonly notice?: { readonly text: string; readonly at: number };
}

export const FIRST_VIEW: View = { listTop: 0, focus: "list", panel: "output", paneTop: 0, filter: "" };

/** All that a frame is made from. */
export interface Scene {
  readonly state: RunState;
  readonly view: View;
  readonly size: Size;
  readonly now: number;
  readonly isReadOnly: boolean;
  /** The last lines of a workstream's log. */
  output(id: string): readonly string[];
}

export const LIST_WIDTH = 22;
const LEAST_WIDTH_FOR_BOTH = 50;
const LEAST_HEIGHT_FOR_RULE = 8;

export interface ScreenLayout {
  /** The rows above the list and the pane. Below them is one. */
  readonly top: number;
  /** A narrow terminal shows only the side that has the focus. */
  readonly sides: "both" | "list" | "pane";
  readonly list: Size;
  readonly pane: Size;
}

export function screenLayout({ size, view }: Scene): ScreenLayout {
  const top = size.height >= LEAST_HEIGHT_FOR_RULE ? 2 : 1;
  const whole = { width: size.width, height: Math.max(size.height - top - 1, 0) };
  if (size.width < LEAST_WIDTH_FOR_BOTH) return { top, sides: view.focus, list: whole, pane: whole };
  const pane = { ...whole, width: size.width - LIST_WIDTH - 2 };
  return { top, sides: "both", list: { ...whole, width: LIST_WIDTH }, pane };
}

export interface WorkstreamList {
  /** Those that pass the filter. */
  readonly workstreams: readonly WorkstreamState[];
  readonly selected?: WorkstreamState;
  readonly index: number;
  /** The first that is on the screen. */
  readonly top: number;
}

export function listingOf(scene: Scene): WorkstreamList {
  const { state, view } = scene;
  const { height } = screenLayout(scene).list;
  const words = view.filter.normalize().toLowerCase().split(/\s+/);
  const matches = ({ id, title, status }: WorkstreamState): boolean =>
    words.every((word) => `${id} ${title} ${status}`.toLowerCase().includes(word)) ||
    // What the user is reading stays, though its status changes.
    (view.held !== undefined && id === view.selected);
  const workstreams = view.filter ? state.workstreams.filter(matches) : state.workstreams;
  const found = workstreams.findIndex(({ id }) => id === view.selected);
  const index = Math.max(found, 0);
  const top = clamp(clamp(view.listTop, index - height + 1, index), 0, workstreams.length - height);
  return { workstreams, selected: workstreams[index], index, top };
}

/** What is right of the list: a `head` that stays, and a `body` that scrolls. */
export interface Pane {
  readonly title: string;
  readonly head: readonly Line[];
  readonly body: readonly Line[];
}
