import type { Project } from "../project.js";
import { type StateView, trackState } from "./apply-events.js";
import type { Emit, EngineEvent } from "./events.js";
import { createLogWriter } from "./logs.js";
import type { RunState } from "./state.js";
import { createStateWriter } from "./store.js";

/** Takes a run's events to its state, its files and whoever listens. */
export interface Recorder extends StateView {
  readonly emit: Emit;
  warn(text: string): void;
  /** The listener is called after the state has taken the event. */
  listen(listener: (event: EngineEvent) => void): void;
  /** Writes the state now. */
  flush(): void;
}

const QUIET_EVENTS: readonly EngineEvent["type"][] = ["output", "agent.progress"];

export function createRecorder({ repo, now }: Project, planned: RunState, scrub: (text: string) => string): Recorder {
  const tracked = trackState(planned);
  const listeners = [createLogWriter(repo.root)];
  const warn = (text: string): void => emit({ type: "run.warning", text: scrub(text) });
  const writer = createStateWriter(repo.root, tracked.state, warn);
  const emit: Emit = (body) => {
    const event = { ...body, at: now() };
    tracked.apply(event);
    writer.schedule(!QUIET_EVENTS.includes(event.type));
    for (const listener of listeners) listener(event);
  };
  return {
    state: tracked.state,
    workstream: tracked.workstream,
    emit,
    warn,
    listen: (listener) => void listeners.push(listener),
    flush: writer.flush,
  };
}
