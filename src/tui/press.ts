import type { Run } from "../engine/run.js";
import type { WorkstreamState } from "../engine/state/state.js";
import { edit } from "./draft.js";
import type { Key } from "./keys.js";
import { canListen, hasAgent } from "./marks.js";
import { navigate, UNSCROLLED } from "./navigate.js";
import { listingOf, type Scene, type View } from "./scene.js";

type Steering = Pick<Run, "stop" | "retry" | "send">;

/** What keys can do beyond the screen. Without a `run`, the dashboard only watches. */
export interface Controls {
  readonly run?: Steering;
  quit(): void;
}

/** Does what a key asks for, and gives the view after it. */
export function press(before: Scene, key: Key, { run, quit }: Controls): View {
  const view = { ...before.view, notice: undefined };
  const scene = { ...before, view };
  const name = "name" in key ? key.name : "";
  if (name === "ctrl+c" || (name === "q" && !view.input)) {
    quit();
    return { ...view, input: undefined };
  }
  if (view.input) return type(scene, view.input, key, run);
  if (name === "/") return { ...view, focus: "list", input: { before: view.filter, after: "" } };
  if (!["x", "r", "i", "enter"].includes(name)) return navigate(scene, key);

  const { selected } = listingOf(scene);
  if (!run) return tell(scene, "This view is read-only. Use the terminal that runs it.");
  if (!selected) return view;
  if (name === "x") return tell(scene, stop(selected, run));
  if (name === "r") return tell(scene, retry(selected, run));
  const obstacle = whyNoMessage(selected);
  return obstacle ? tell(scene, obstacle) : { ...view, input: { to: selected.id, before: "", after: "" } };
}

const tell = ({ view, now }: Scene, text: string, change?: Partial<View>): View => ({
  ...view,
  ...change,
  notice: { text, at: now },
});

function stop({ id, status, phase }: WorkstreamState, run: Steering): string {
  if (status === "done" || !run.stop(id)) return `${id} is not under way, so there is nothing to stop.`;
  return phase === "queued" || phase === "verify"
    ? `${id} is in the merge queue. It stops only if it is sent back.`
    : `Stopping ${id}. Its work is kept, and r continues it.`;
}

function retry({ id, status, error }: WorkstreamState, run: Steering): string {
  if (run.retry(id)) return `Retrying ${id}.`;
  if (error?.code === "held") return `${id} is held. "arial accept" merges it.`;
  return status === "failed" || status === "paused"
    ? `This run is ending. Run again to continue ${id}.`
    : `${id} is ${status}. Only what failed or is paused can be retried.`;
}

function whyNoMessage(workstream: WorkstreamState): string | undefined {
  const { id, agent } = workstream;
  if (workstream.question) return undefined;
  if (!canListen(workstream)) return `The ${agent} agent cannot take messages.`;
  return hasAgent(workstream) ? undefined : `${id} has no agent running to take a message.`;
}

function type(scene: Scene, input: NonNullable<View["input"]>, key: Key, run: Controls["run"]): View {
  const { view } = scene;
  const { to } = input;
  const name = key.type === "named" ? key.name : "";
  // The user may want to look around before going on.
  if ("row" in key || ["up", "down", "page-up", "page-down"].includes(name)) return navigate(scene, key);
  const draft = edit(input, key);
  const text = (draft.before + draft.after).trim();
  const isOver = name === "enter" || name === "escape";
  const typed = { ...view, input: isOver ? undefined : { ...draft, to } };
  if (to === undefined) return { ...typed, ...UNSCROLLED, filter: name === "escape" ? "" : text };
  if (name !== "enter" || !text) return typed;
  const isAnswer = scene.state.workstreams.some(({ id, question }) => id === to && question);
  return run?.send(to, text)
    ? tell(scene, isAnswer ? `Answered ${to}.` : `Sent to ${to}. The agent reads it after its current step.`, typed)
    : tell(scene, `Not sent: the agent of ${to} has finished. Esc drops the message.`);
}
