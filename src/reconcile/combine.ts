import { outcomeOf, type RunState, type WorkstreamState } from "../engine/state/state.js";
import type { Publication } from "./link.js";

export const sum = (...parts: readonly (number | null | undefined)[]): number | null =>
  parts.reduce<number | null>((total, part) => (part == null ? total : Number(((total ?? 0) + part).toFixed(8))), null);

/** A workstream as `later` has it, with the time and the money that `earlier` spent on it. */
export function afterEarlier(later: WorkstreamState, earlier?: WorkstreamState): WorkstreamState {
  if (!earlier) return later;
  return {
    ...later,
    startedAt: earlier.startedAt,
    durationMs: sum(earlier.durationMs, later.durationMs),
    costUsd: sum(earlier.costUsd, later.costUsd),
    tokens:
      earlier.tokens && later.tokens
        ? { input: earlier.tokens.input + later.tokens.input, output: earlier.tokens.output + later.tokens.output }
        : (earlier.tokens ?? later.tokens),
    attempts: [...earlier.attempts, ...later.attempts],
    notes: [...new Set([...earlier.notes, ...later.notes])],
  };
}

/** One state for two runs of the engine, one after the other. Which specs are left out is `later`'s to say. */
export function combineStates(earlier: RunState, later: RunState): RunState {
  const byId = new Map(earlier.workstreams.map((workstream) => [workstream.id, workstream]));
  for (const workstream of later.workstreams)
    byId.set(workstream.id, afterEarlier(workstream, byId.get(workstream.id)));
  const workstreams = [...byId.values()];
  const error = earlier.error ?? later.error;
  const status = later.status === "running" ? "running" : outcomeOf({ workstreams, error, skipped: later.skipped });
  return {
    ...later,
    status,
    workstreams,
    error: status === "done" ? null : error,
    upToDate: later.upToDate.filter((id) => !byId.has(id)),
    warnings: [...new Set([...earlier.warnings, ...later.warnings])],
    costUsd: sum(earlier.costUsd, later.costUsd),
    budgetUsd: earlier.budgetUsd,
    startedAt: earlier.startedAt ?? later.startedAt,
    durationMs: sum(earlier.durationMs, later.durationMs),
  };
}

/** Gives each workstream the pull request of its lane. */
export function withPulls(state: RunState, pulls: Publication["pulls"]): RunState {
  const workstreams = state.workstreams.map((workstream) => {
    const pull = pulls?.get(workstream.target ?? state.targetBranch);
    return pull ? { ...workstream, pullRequest: { number: pull.number, url: pull.url } } : workstream;
  });
  return { ...state, workstreams };
}

/** The same run with other workstreams. */
export function withWorkstreams(state: RunState, workstreams: readonly WorkstreamState[]): RunState {
  const isOver = state.status !== "pending" && state.status !== "running";
  const status = isOver ? outcomeOf({ ...state, workstreams: [...workstreams] }) : state.status;
  return { ...state, status, workstreams: [...workstreams], error: status === "done" ? null : state.error };
}
