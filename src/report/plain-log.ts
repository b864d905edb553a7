import { formatDuration } from "../common/duration.js";
import { clip, formatUsd, listOf, plural, typed } from "../common/text.js";
import type { StateView } from "../engine/state/apply-events.js";
import type { EngineEvent, WorkstreamEvent } from "../engine/state/events.js";
import { type Phase, type RunState, withStatus } from "../engine/state/state.js";
import { diffText, ICONS, PROOF_TEXT, questionLines } from "./describe.js";

const PHASE_LINES: Partial<Record<Phase, string>> = {
  setup: "running setup",
  implement: "implementing",
  resolve: "resolving the conflict",
  repair: "repairing",
  prove: "proving",
  judge: "judging",
  revise: "revising",
};

/** A run, line by line. With `verbose`, all that agents and commands print is in it too. */
export function createPlainLog(
  view: StateView,
  print: (text: string) => void,
  verbose = false,
): (event: EngineEvent) => void {
  const phases = new Map<string, Phase>();
  let startedAt = 0;

  function ofWorkstream(event: WorkstreamEvent): string | undefined {
    switch (event.type) {
      case "phase": {
        const isNew = phases.get(event.id) !== event.phase;
        phases.set(event.id, event.phase);
        return isNew ? PHASE_LINES[event.phase] : undefined;
      }
      case "agent.ended": {
        const cost = event.costUsd === undefined ? "" : `, ${formatUsd(event.costUsd)}`;
        phases.delete(event.id);
        return `agent ${event.error ? `stopped: ${event.error}` : "finished"} (${formatDuration(event.durationMs)}${cost})`;
      }
      case "note":
      case "step":
      case "steered":
        return event.text;
      case "attention":
        return `! ${event.attention.message.replaceAll("\n", "\n         ")}`;
      case "conflict.joined":
        return `joined ${listOf(event.paths)} with no agent`;
      case "proved":
        return event.proof ? `proof: ${PROOF_TEXT[event.proof]}` : undefined;
      case "judged":
        return event.passed ? "the judge passed it" : "sent back by the judge";
      case "conflict.found":
        return `conflict in ${listOf(event.paths)}`;
      case "rejected":
        return "sent back: it does not pass verify";
      case "done":
        return `${ICONS.done} merged as ${event.commit.slice(0, 7)} (${diffText(event.diff)})`;
      case "stopped": {
        const workstream = view.workstream(event.id);
        if (workstream?.question) return ["? waiting for you", ...questionLines(workstream).slice(1)].join("\n       ");
        if (event.error.code === "held") return `${ICONS.paused} held, waiting for you: arial show ${typed(event.id)}`;
        const status = workstream?.status ?? "failed";
        return status === "pending" ? `${ICONS.pending} blocked` : `${ICONS[status]} ${status} (${event.error.code})`;
      }
      default:
        return undefined;
    }
  }

  function ofRun(event: EngineEvent): string | undefined {
    switch (event.type) {
      case "run.started": {
        const { workstreams, targetBranch } = view.state();
        return workstreams.length > 0
          ? `Running ${plural(workstreams.length, "workstream")} for ${targetBranch}`
          : undefined;
      }
      case "run.warning":
        return `warning: ${event.text}`;
      case "run.halted":
        return `Stopping the agents and keeping their work (${event.error.code})`;
      case "verify.ended":
        return `verify ${event.passed ? "passed" : "failed"} with ${listOf(event.ids) || "the target alone"} (${formatDuration(event.durationMs)})`;
      default:
        return undefined;
    }
  }

  return (event) => {
    if (event.type === "run.started") startedAt = event.at;
    if (event.type === "output") {
      if (verbose) print(event.text.replace(/^/gm, () => `       ${event.id} | `));
      return;
    }
    const text = "id" in event ? ofWorkstream(event) : ofRun(event);
    if (text) print(`${clock(event.at - startedAt)}  ${"id" in event ? `${event.id}: ` : ""}${text}`);
  };
}

function clock(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  return [Math.floor(seconds / 60), seconds % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

/** A line that shows that a quiet run is alive, and what it is doing. */
export function heartbeat(state: RunState, now: number): string {
  const busy = withStatus(state, "running").map(
    ({ id, phase, activity }) => `${id} (${activity ? clip(activity, 60) : phase})`,
  );
  const cost = state.costUsd === null ? "" : `, ${formatUsd(state.costUsd)}`;
  const progress = `${withStatus(state, "done").length} of ${state.workstreams.length} done${cost}`;
  return `${clock(now - (state.startedAt ?? now))}  ${progress}${busy.length > 0 ? `; working on ${listOf(busy, 8)}` : ""}`;
}
