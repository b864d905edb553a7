import { ADAPTERS } from "../agents/registry.js";
import { formatDuration } from "../common/duration.js";
import type { Phase, Status, WorkstreamState } from "../engine/state/state.js";
import { ICONS, needsInput, waitsForYou } from "../report/describe.js";
import { type Style, type StyledText, span } from "./cells.js";
import type { Scene } from "./scene.js";

// The words and signs that the parts of a frame share.

export const STYLES: Readonly<Record<Status, Style>> = {
  pending: "dim",
  running: "cyan",
  paused: "yellow",
  done: "green",
  failed: "red",
};

const PHASES: Readonly<Record<Phase, string>> = {
  setup: "running setup",
  implement: "implementing",
  queued: "in the merge queue",
  verify: "verifying",
  waiting: "waiting for its turn",
  resolve: "resolving a conflict",
  repair: "repairing",
  prove: "proving",
  judge: "judging",
  revise: "revising",
};

export const SPIN_MS = 125;
const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const LIVELY_MS = 5000;
const WARN_AT_SHARE_OF_LIMIT = 0.5;

/** A spinner turns only after a sign of life, so that a quiet run needs no more than a frame a second. */
export const isLively = ({ status, activeAt }: WorkstreamState, now: number): boolean =>
  status === "running" && now - (activeAt ?? 0) < LIVELY_MS;

export function iconOf(workstream: WorkstreamState, now: number): StyledText {
  const { status } = workstream;
  if (needsInput(workstream)) return span("? ", "yellow");
  const spinner = SPINNER.charAt(Math.floor(now / SPIN_MS) % SPINNER.length);
  return span(`${isLively(workstream, now) ? spinner : ICONS[status]} `, STYLES[status]);
}

/** Whether it waits for its provider or for money, and not for its turn. Its `activity` then says why. */
export const isHeldBack = ({ phase, activity }: WorkstreamState): boolean => phase === "waiting" && activity !== null;

export function statusMark(workstream: WorkstreamState): StyledText {
  const { status, phase, error } = workstream;
  if (isHeldBack(workstream)) return span("waiting", "yellow");
  if (waitsForYou(workstream))
    return span(needsInput(workstream) ? "waiting for your answer" : "held for you", "yellow");
  return span(phase ? PHASES[phase] : error ? `${status} (${error.code})` : status, STYLES[status]);
}

export const hasAgent = ({ status, attempts }: WorkstreamState): boolean =>
  status === "running" && attempts.at(-1)?.durationMs === null;

export const canListen = ({ agent }: WorkstreamState): boolean =>
  Object.values(ADAPTERS).some(({ name, capabilities }) => name === agent && capabilities.messages);

/** In whole seconds, so that it changes once a second. */
export const since = (start: number, now: number): string =>
  formatDuration(Math.max(Math.floor((now - start) / 1000), 0) * 1000);

/** How long a run or a workstream has taken, if it has started. */
export function timeOf(
  { status, startedAt, durationMs }: Pick<WorkstreamState, "status" | "startedAt" | "durationMs">,
  now: number,
): string | undefined {
  if (status === "running" && startedAt !== null) return since(startedAt, now);
  return durationMs === null ? undefined : formatDuration(durationMs);
}

export function isNearStall(workstream: WorkstreamState, { state, now }: Scene): boolean {
  const warnAfterMs = state.stallTimeoutMs * WARN_AT_SHARE_OF_LIMIT;
  return warnAfterMs > 0 && hasAgent(workstream) && now - (workstream.activeAt ?? now) >= warnAfterMs;
}
