import { mkdirSync } from "node:fs";
import type { AgentOutcome, Conversation, Task } from "../agents/adapter.js";
import { ADAPTERS } from "../agents/registry.js";
import { formatDuration } from "../common/duration.js";
import { abortProblem, type Problem } from "../common/problem.js";
import { clip, oneLine } from "../common/text.js";
import { createTail } from "../process/lines.js";
import type { Child, Exit } from "../process/supervise.js";
import type { RunContext } from "./context.js";
import { environmentFor, type Placement } from "./launch.js";
import type { Job } from "./plan.js";
import { findProgram } from "./preflight.js";

export interface Assignment {
  readonly job: Job;
  readonly task: Task;
  readonly prompt: string;
  readonly place: Placement;
  readonly signal: AbortSignal;
  readonly resume?: Conversation;
  /** Called as soon as there is a conversation to resume, and when its totals change. */
  readonly onConversation?: (conversation: Conversation) => void;
}

export type Answer = Pick<AgentOutcome, "problem" | "message">;

export interface Agents {
  call(assignment: Assignment): Promise<Answer>;
  /** Passes the user's message to the agent of workstream `id`. False if there is none that can take it. */
  send(id: string, text: string): boolean;
}

const MAX_MESSAGE_CHARS = 4000;

export function createAgents(context: RunContext): Agents {
  const { settings, emit, scrub } = context;
  const listening = new Map<string, (text: string) => boolean>();

  async function call({ job, task, prompt, place, signal, resume, onConversation }: Assignment): Promise<Answer> {
    if (signal.aborted) return { problem: abortProblem(signal) };
    const { id } = job.spec;
    const adapter = ADAPTERS[job.agent.name];
    const program = findProgram(context, adapter.name);
    if (!program.ok) return { problem: { code: "agent", message: program.error } };
    const scratch = `${place.worktree.path}.scratch`;
    mkdirSync(scratch, { recursive: true });
    const limits = { signal, timeoutMs: job.spec.timeoutMs ?? settings.timeout, stallMs: settings["stall-timeout"] };
    const writable = [scratch, ...adapter.homes(context.env)];
    const tail = createTail(4000);
    let child: Child | undefined;

    const startedAt = context.now();
    emit({ type: "agent.started", id, task });
    const outcome = await adapter.run({
      workstream: id,
      task,
      prompt,
      cwd: place.worktree.path,
      scratch,
      env: environmentFor(context, adapter.credentials(context.env)),
      program: program.value,
      args: adapter.name === settings.agent ? settings["agent-args"] : [],
      model: job.agent.model,
      maxTurns: settings["max-turns"],
      resume: resume?.agent === adapter.name ? resume : undefined,
      launch(command, options) {
        child = context.launch({ ...place, writable }, command, { ...options, ...limits });
        return child;
      },
      output(raw) {
        const text = scrub(raw);
        tail.add(text);
        emit({ type: "output", id, text });
      },
      progress({ conversation, activity, ...rest }) {
        if (conversation) onConversation?.(conversation);
        emit({ type: "agent.progress", id, ...rest, activity: activity && clip(oneLine(scrub(activity)), 200) });
      },
      onMessage: (deliver) => void listening.set(id, deliver),
    });
    listening.delete(id);

    const cause = stoppedBy(await child?.exited, limits) ?? outcome.problem;
    const problem = cause && { ...cause, message: clip(scrub(cause.message), MAX_MESSAGE_CHARS), output: tail.text() };
    const message = problem ? undefined : clip(scrub(outcome.message ?? "").trim(), MAX_MESSAGE_CHARS) || undefined;
    const { costUsd, tokens } = outcome;
    emit({
      type: "agent.ended",
      id,
      task,
      durationMs: context.now() - startedAt,
      costUsd,
      tokens,
      message,
      error: problem?.code,
    });
    if (problem?.code === "auth") context.halt({ code: "auth", message: problem.message });
    return { problem, message };
  }

  return { call, send: (id, text) => listening.get(id)?.(text) ?? false };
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
