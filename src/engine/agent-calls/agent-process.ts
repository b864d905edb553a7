import {
  type AgentCall,
  type AgentOutcome,
  type Conversation,
  isQuestion,
  type JsonSchema,
  type Task,
} from "../../agents/adapter.js";
import { adapterFor } from "../../agents/registry.js";
import { formatDuration } from "../../common/duration.js";
import { abortProblem, type Problem } from "../../common/problem.js";
import { clip, listOf, oneLine } from "../../common/text.js";
import { awakeNow } from "../../process/awake.js";
import { createTail } from "../../process/lines.js";
import type { Child, Exit } from "../../process/supervise.js";
import type { Spec } from "../../specs/spec.js";
import type { RunContext } from "../context.js";
import type { AgentChoice } from "../plan/choose-agent.js";
import { shortenMessage } from "../story/closing-message.js";
import { noteRefusedHosts } from "../worktrees/children/refused-hosts.js";
import type { Placement } from "../worktrees/pool/placement.js";
import type { Equip } from "./equip.js";

/** Agents need no target, so that they can also be asked for advice outside a run. */
export type AgentContext = Omit<
  RunContext,
  "keptFor" | "workstream" | "target" | "signal" | "secrets" | "clean" | "trials"
>;

export interface AgentRequest {
  readonly job: { readonly spec: Pick<Spec, "id" | "timeoutMs">; readonly agent: AgentChoice };
  readonly task: Task;
  readonly prompt: string;
  readonly schema?: JsonSchema;
  readonly place: Placement;
  readonly signal: AbortSignal;
  readonly resume?: Conversation;
  /** Called as soon as there is a conversation to resume, and when its totals change. */
  readonly onConversation?: (conversation: Conversation) => void;
  /** Called when the agent has succeeded, before anyone is told: what was reported must outlast a kill. */
  readonly onSuccess?: (message?: string) => void;
}

export type Answer = Pick<AgentOutcome, "problem" | "message">;

/** What differs between the processes that a task may take. */
export interface Stint extends Pick<AgentCall, "program" | "followUp" | "budgetUsd" | "throttled" | "onMessage"> {
  /** What the earlier ones have taken of the timeout. */
  readonly workedMs: number;
  readonly equip: Equip;
}

export interface StintOutcome extends AgentOutcome {
  /** What it has taken of the timeout, which leaves out the time that the machine slept. */
  readonly workedMs: number;
  readonly hasUsedTools: boolean;
}

const MAX_MESSAGE_CHARS = 4000;

/** Runs the agent once, and tells the run of all that it does. The outcome's text is scrubbed. */
export async function runAgent(context: AgentContext, request: AgentRequest, stint: Stint): Promise<StintOutcome> {
  const { settings, emit, scrub } = context;
  const { job, task, prompt, place, signal, resume, onConversation } = request;
  const { id } = job.spec;
  const adapter = adapterFor(job.agent.name, settings["agent-command"]);
  const limits = { signal, timeoutMs: job.spec.timeoutMs ?? settings.timeout, stallMs: settings["stall-timeout"] };
  const timeoutMs = limits.timeoutMs && Math.max(limits.timeoutMs - stint.workedMs, 1);
  const equipment = await stint.equip(adapter, { ...place, onRefused: noteRefusedHosts(context, id) });
  const tail = createTail(4000);
  let child: Child | undefined;
  let hasUsedTools = false;

  const [startedAt, awakeAt] = [context.now(), awakeNow()];
  emit({ type: "agent.started", id, task, prompt: scrub(stint.followUp ?? prompt) });
  const running = adapter.run({
    ...stint,
    workstream: id,
    task,
    prompt,
    schema: request.schema,
    resume,
    ...equipment.given,
    args: adapter.name === settings.agent ? settings["agent-args"] : [],
    model: job.agent.model,
    maxTurns: settings["max-turns"],
    launch(command, options) {
      child = context.launch(equipment.place, command, { ...options, ...limits, timeoutMs });
      return child;
    },
    output(raw) {
      const text = scrub(raw);
      tail.add(text);
      emit({ type: "output", id, text });
      return text;
    },
    progress({ conversation, activity, model, context }) {
      if (conversation) onConversation?.(conversation);
      hasUsedTools ||= activity !== undefined;
      const brief = (text?: string): string | undefined => text && clip(oneLine(scrub(text)), 200);
      emit({ type: "agent.progress", id, context, model: brief(model), activity: brief(activity) });
    },
  });
  const outcome = await running.finally(equipment.close);

  const stop = outcome.isConclusive ? undefined : stoppedBy(await child?.exited, limits);
  const cause = stop ?? outcome.problem;
  const problem = cause && { ...cause, message: clip(scrub(cause.message), MAX_MESSAGE_CHARS), output: tail.text() };
  const said = (!problem && scrub(outcome.message ?? "").trim()) || undefined;
  const message = said && shortenMessage(said, MAX_MESSAGE_CHARS);
  if (!problem) request.onSuccess?.(message);
  const { costUsd, tokens, denied = [] } = outcome;
  const durationMs = context.now() - startedAt;
  emit({
    type: "agent.ended",
    id,
    task,
    durationMs,
    costUsd,
    tokens,
    message: task === "judge" ? undefined : message,
    error: problem?.code,
  });
  if (denied.length > 0) {
    const actions = denied.map((action) => clip(oneLine(scrub(action)), 200));
    emit({ type: "note", id, text: `The agent was refused some of what it tried: ${listOf(actions)}.` });
  }
  return {
    ...(stop ? { costUsd, tokens } : outcome),
    problem,
    message: isQuestion(task) ? said : message,
    workedMs: awakeNow() - awakeAt,
    hasUsedTools,
  };
}

/** An agent that Arial stopped may well exit with 0. */
function stoppedBy(
  exit: Exit | undefined,
  limits: { signal: AbortSignal; timeoutMs: number; stallMs: number },
): Problem | undefined {
  switch (exit?.cause) {
    case "aborted":
      return abortProblem(limits.signal);
    case "timeout":
      return {
        code: "timeout",
        message: `The agent was still working after ${formatDuration(limits.timeoutMs)}. Run again to continue, raise "timeout", or split the spec.`,
      };
    case "stalled":
      return {
        code: "stalled",
        message: `The agent was silent for ${formatDuration(limits.stallMs)}. Run again to continue, or raise "stall-timeout".`,
      };
    default:
      return undefined;
  }
}
