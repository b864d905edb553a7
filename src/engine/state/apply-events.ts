import { statusAfter } from "../../common/problem.js";
import type { EngineEvent, WorkstreamEvent } from "./events.js";
import { outcomeOf, type RunState, type WorkstreamState } from "./state.js";

/** The state of a run so far. Taking an event costs the same however many workstreams there are. */
export interface StateView {
  state(): RunState;
  workstream(id: string): WorkstreamState | undefined;
}

export function trackState(initial: RunState): StateView & { apply(event: EngineEvent): void } {
  const workstreams = new Map(initial.workstreams.map((workstream) => [workstream.id, workstream]));
  let run = initial;
  const state = (): RunState => ({ ...run, workstreams: [...workstreams.values()] });
  return {
    state,
    workstream: (id) => workstreams.get(id),
    apply(event) {
      run = foldRun(event.type === "run.ended" ? state() : run, event);
      const workstream = "id" in event && (workstreams.get(event.id) ?? (event.type === "replanned" && event.planned));
      if (workstream) workstreams.set(event.id, foldWorkstream(workstream, event));
    },
  };
}

/** An unknown cost stays unknown until some part of it is known. */
const addCost = (sum: number | null, part: number | undefined): number | null =>
  part === undefined ? sum : Number(((sum ?? 0) + part).toFixed(8));

function foldRun(run: RunState, event: EngineEvent): RunState {
  switch (event.type) {
    case "run.started":
      return { ...run, status: "running", startedAt: event.at };
    case "run.warning":
      return { ...run, warnings: [...run.warnings, event.text] };
    case "replanned":
      return {
        ...run,
        upToDate: run.upToDate.filter((id) => id !== event.id),
        skipped: run.skipped.filter(({ id }) => id !== event.id),
      };
    case "run.halted":
      return { ...run, error: event.error };
    case "agent.ended":
      return { ...run, costUsd: addCost(run.costUsd, event.costUsd) };
    case "run.ended": {
      const status = outcomeOf(run);
      return {
        ...run,
        status,
        error: status === "done" ? null : run.error,
        durationMs: event.at - (run.startedAt ?? event.at),
      };
    }
    default:
      return run;
  }
}

function foldWorkstream(now: WorkstreamState, event: WorkstreamEvent): WorkstreamState {
  const { at } = event;
  const ended = { phase: null, activity: null, durationMs: now.startedAt === null ? null : at - now.startedAt };
  switch (event.type) {
    case "phase":
      return {
        ...now,
        status: "running",
        phase: event.phase,
        activity: null,
        startedAt: now.startedAt ?? at,
        activeAt: at,
      };
    case "output":
      return { ...now, activeAt: at };
    case "step":
      return { ...now, activity: event.text, activeAt: at };
    case "note":
      return now.notes.includes(event.text) ? now : { ...now, notes: [...now.notes, event.text] };
    case "attention":
    case "attention.withdrawn": {
      const others = now.attention.filter(({ message }) => message !== event.attention.message);
      return { ...now, attention: event.type === "attention" ? [...others, event.attention] : others };
    }
    case "evidence": {
      const { message, proof, requirements } = event;
      const joined = [...new Set([...now.joined, ...event.joined])];
      return {
        ...now,
        message,
        proof,
        tests: [...event.tests],
        joined,
        requirements: requirements && [...requirements],
      };
    }
    case "proved":
      return { ...now, proof: event.proof, tests: [...event.tests] };
    case "judged":
      return { ...now, requirements: [...event.requirements] };
    case "conflict.joined":
      return { ...now, joined: [...new Set([...now.joined, ...event.paths])] };
    case "agent.started": {
      const attempt = { task: event.task, startedAt: at, durationMs: null, costUsd: null, error: null };
      return { ...now, attempts: [...now.attempts, attempt], context: null, activeAt: at };
    }
    case "agent.progress": {
      const { activity = now.activity, model = now.model, context = now.context } = event;
      // The judge may be another model, and the workstream's is the one that wrote it.
      const isJudge = now.attempts.at(-1)?.task === "judge";
      return { ...now, activity, model: isJudge ? now.model : model, context, activeAt: at };
    }
    case "agent.ended": {
      const { task, durationMs, costUsd, tokens, error = null } = event;
      const attempt = { task, startedAt: at - durationMs, durationMs, costUsd: addCost(null, costUsd), error };
      return {
        ...now,
        attempts: [...now.attempts.slice(0, -1), attempt],
        costUsd: addCost(now.costUsd, costUsd),
        tokens: tokens
          ? { input: (now.tokens?.input ?? 0) + tokens.input, output: (now.tokens?.output ?? 0) + tokens.output }
          : now.tokens,
        message: (task === "implement" && event.message) || now.message,
      };
    }
    case "conflict.resolved":
      return { ...now, resolved: [...new Set([...now.resolved, ...event.paths])] };
    case "done":
      return { ...now, ...ended, status: "done", commit: event.commit, diff: event.diff, error: null };
    case "stopped": {
      const { error, kept = now.kept, question = null } = event;
      return { ...now, ...ended, status: statusAfter(error), error, kept, question };
    }
    case "retried":
      return { ...now, status: "pending", error: null, question: null, durationMs: null };
    case "held":
      return { ...now, diff: event.diff };
    case "replanned": {
      const { costUsd, tokens, attempts, startedAt, notes } = now;
      return { ...event.planned, costUsd, tokens, attempts, startedAt, notes };
    }
    case "steered":
    case "conflict.found":
    case "rejected":
      return now;
  }
}
