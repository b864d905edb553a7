import type { Progress, Task, Tokens } from "../../agents/adapter.js";
import type { Attention } from "../../common/attention.js";
import type { Evidence, Proof, Requirement } from "../../common/evidence.js";
import type { Problem, ProblemCode } from "../../common/problem.js";
import type { DiffSize, Phase, WorkstreamState } from "./state.js";

// All that the engine says. Text in an event has been scrubbed of secrets and terminal escapes.

export type WorkstreamEventBody = { readonly id: string } & (
  | { readonly type: "phase"; readonly phase: Phase }
  | { readonly type: "output"; readonly text: string }
  | { readonly type: "note"; readonly text: string }
  /** What Arial is doing, and why, within a phase that may take long. Unlike a note, the report does not keep it. */
  | { readonly type: "step"; readonly text: string }
  | { readonly type: "attention"; readonly attention: Attention }
  /** What was said of an earlier version of the work no longer holds. */
  | { readonly type: "attention.withdrawn"; readonly attention: Attention }
  /** What is known of the work as it is now, from this run or an earlier one. */
  | ({ readonly type: "evidence" } & Omit<Evidence, "attention">)
  | { readonly type: "proved"; readonly proof: Proof | null; readonly tests: readonly string[] }
  | { readonly type: "judged"; readonly passed: boolean; readonly requirements: readonly Requirement[] }
  | { readonly type: "agent.started"; readonly task: Task; readonly prompt: string }
  | ({ readonly type: "agent.progress" } & Omit<Progress, "conversation">)
  | {
      readonly type: "agent.ended";
      readonly task: Task;
      readonly durationMs: number;
      readonly costUsd?: number;
      readonly tokens?: Tokens;
      readonly message?: string;
      readonly error?: ProblemCode;
    }
  | { readonly type: "conflict.found"; readonly paths: readonly string[] }
  | { readonly type: "conflict.resolved"; readonly paths: readonly string[] }
  | { readonly type: "conflict.joined"; readonly paths: readonly string[] }
  /** `verify` failed with this workstream alone on top of the target. */
  | { readonly type: "rejected" }
  | { readonly type: "done"; readonly commit: string; readonly diff: DiffSize }
  /** It failed, was paused or is blocked. `kept` says what its branch holds now, if that has changed. */
  | {
      readonly type: "stopped";
      readonly error: Problem;
      readonly kept?: WorkstreamState["kept"];
      readonly question?: string;
    }
  | { readonly type: "retried" }
  | { readonly type: "held"; readonly diff: DiffSize }
  /** A request or an edit has given it a new plan. It may be new to the run. */
  | { readonly type: "replanned"; readonly planned: WorkstreamState }
  /** A person has said something about it, as `text` tells. */
  | { readonly type: "steered"; readonly text: string }
);

export type RunEventBody =
  | { readonly type: "run.started" }
  | { readonly type: "run.warning"; readonly text: string }
  /** No more agents will start. */
  | { readonly type: "run.halted"; readonly error: Problem }
  /** `ids` are the workstreams that were tested together; none when the target was tested alone. */
  | {
      readonly type: "verify.ended";
      readonly ids: readonly string[];
      readonly passed: boolean;
      readonly durationMs: number;
    }
  | { readonly type: "run.ended" };

export type EventBody = WorkstreamEventBody | RunEventBody;
export type WorkstreamEvent = WorkstreamEventBody & { readonly at: number };
export type EngineEvent = EventBody & { readonly at: number };
export type Emit = (event: EventBody) => void;
