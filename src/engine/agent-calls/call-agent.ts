import type * as z from "zod";
import type { Conversation } from "../../agents/adapter.js";
import { ADAPTERS } from "../../agents/registry.js";
import { formatDuration } from "../../common/duration.js";
import { abortProblem, type Problem } from "../../common/problem.js";
import type { Result } from "../../common/result.js";
import { formatUsd } from "../../common/text.js";
import { findProgram } from "../plan/check-agents.js";
import { isImplemented } from "../plan/plan.js";
import { type AgentContext, type AgentRequest, type Answer, runAgent, type StintOutcome } from "./agent-process.js";
import { askForJson, type Question } from "./ask-for-json.js";
import { createBudget } from "./budget.js";
import { createEquip } from "./equip.js";
import { createRateLimits, limitWait, rest, serverWait } from "./rate-limits.js";

export type { Answer } from "./agent-process.js";

export interface Agents {
  /** Sees a task through rate limits, server errors and new shares of the budget, in the same worktree. */
  call(request: AgentRequest): Promise<Answer>;
  /** The same in a new conversation, for an answer in JSON. A bad answer is asked for once more. */
  ask<T>(question: Question, schema: z.ZodType<T>): Promise<Result<T, Problem>>;
  /** Passes the user's message to the agent of workstream `id`. False if there is none that can take it. */
  send(id: string, text: string): boolean;
}

const GO_ON =
  "You were cut short, through no fault of yours. Your work so far is in this folder, and your last action may not have happened. Check, and go on from there until the task is done.";

export function createAgents(context: AgentContext): Agents {
  const { settings, plan, emit } = context;
  const listening = new Map<string, (text: string) => boolean>();
  const equip = createEquip(context);
  const limits = createRateLimits(context);
  /** The workstreams whose agent has had its go, and whether that went well. */
  const served = new Map(plan.jobs.filter((job) => isImplemented(job, job.kept)).map((job) => [job.spec.id, true]));
  const seats = (): number =>
    plan.jobs.filter(({ spec, needs }) => !served.has(spec.id) && needs.every((need) => served.get(need))).length;
  const totalUsd = settings["budget-usd"];
  const shared = totalUsd ? createBudget(totalUsd, () => Math.min(seats(), settings.parallel)) : undefined;
  let hasWarnedOfPrice = false;

  /** Trouble that every other workstream would meet too stops them all, with one message. */
  function haltFor({ code, message }: Problem): Answer {
    context.halt({ code, message });
    return { problem: { code, message } };
  }

  function pauseForLimit({ job }: AgentRequest, message: string): Answer {
    const problem: Problem = { code: "rate-limit", message };
    return plan.jobs.every(({ agent }) => agent.name === job.agent.name) ? haltFor(problem) : { problem };
  }

  /** What a process takes from the budget. One that died before it could tell may have spent all of its share. */
  function charge({ costUsd, tokens, hasUsedTools, problem }: StintOutcome, shareUsd: number): number {
    if (costUsd === undefined && tokens && !hasWarnedOfPrice) {
      hasWarnedOfPrice = true;
      emit({ type: "run.warning", text: 'The agent knows no price for its model, so "budget-usd" does not limit it.' });
    }
    return costUsd ?? (problem && hasUsedTools && !tokens ? shareUsd : 0);
  }

  async function persist(request: AgentRequest, program: string): Promise<Answer> {
    const { job, task, signal } = request;
    const { id } = job.spec;
    const { name } = job.agent;
    const keepsConversation = ADAPTERS[name].capabilities.resume;
    const budget = ADAPTERS[name].capabilities.cost ? shared : undefined;
    const earlier = keepsConversation && request.resume?.agent === name ? request.resume : undefined;
    let current: Conversation | undefined;
    let { prompt } = request;
    let workedMs = 0;
    /** Tries in a row that got nothing done. */
    let setbacks = 0;
    let hasSpentShare = false;
    let hasWaited = false;

    function onConversation(conversation: Conversation): void {
      current = conversation;
      if (keepsConversation) request.onConversation?.(conversation);
    }

    function announceWait(reason: string): void {
      hasWaited = true;
      emit({ type: "phase", id, phase: "waiting" });
      emit({ type: "agent.progress", id, activity: reason });
    }

    for (;;) {
      const shutMs = limits.remainingMs(name);
      if (shutMs > 0) announceWait(`held back for ${formatDuration(shutMs)} by a rate or usage limit`);
      const refusal = await limits.pass(name, signal);
      if (refusal) return pauseForLimit(request, refusal);
      if (budget?.isHeld()) announceWait("other agents hold the rest of the budget");
      const share = await budget?.draw(signal);
      if (signal.aborted) {
        share?.settle(0);
        return { problem: abortProblem(signal) };
      }
      if (totalUsd && budget && !share) {
        const message = `The budget of ${formatUsd(totalUsd)} is spent. Run again to continue with a new one, or raise "budget-usd".`;
        return haltFor({ code: "budget", message });
      }

      if (hasWaited && task !== "suggest") emit({ type: "phase", id, phase: task });
      hasWaited = false;
      if (hasSpentShare)
        emit({ type: "note", id, text: "The agent spent its share of the budget, and got a new one." });

      let spentUsd = 0;
      let outcome: StintOutcome;
      try {
        outcome = await runAgent(
          context,
          { ...request, prompt, resume: current ?? earlier, onConversation },
          {
            equip,
            program,
            workedMs,
            followUp: current && GO_ON,
            budgetUsd: share?.usd,
            throttled: (waitMs) => limits.shut(name, waitMs),
            onMessage: (deliver) => void listening.set(id, deliver),
          },
        );
        if (share) spentUsd = charge(outcome, share.usd);
      } finally {
        listening.delete(id);
        share?.settle(spentUsd);
      }

      const { problem, message } = outcome;
      if (!problem) return { message };
      if (problem.code === "auth") return haltFor(problem);
      workedMs += outcome.workedMs;
      hasSpentShare = problem.code === "budget" && spentUsd > 0;
      if (outcome.hasUsedTools) {
        setbacks = 0;
        prompt = `${request.prompt}\n${GO_ON}\n`;
      }
      if (problem.code === "rate-limit") {
        const waitMs = limitWait(setbacks++, outcome.waitMs);
        if (!waitMs) return pauseForLimit(request, `${problem.message} It has not lifted. Run again later.`);
        limits.shut(name, waitMs);
      } else if (outcome.isPassing) {
        const waitMs = serverWait(setbacks++);
        if (!waitMs) return { problem };
        emit({ type: "note", id, text: `The provider failed; the agent went on after ${formatDuration(waitMs)}.` });
        announceWait("the provider failed, and is tried again");
        await rest(waitMs, signal);
      } else if (!hasSpentShare) return { problem };
    }
  }

  async function call(request: AgentRequest): Promise<Answer> {
    const { job } = request;
    const program = findProgram(context, job.agent.name);
    if (!program.ok) return { problem: { code: "agent", message: program.error } };
    served.delete(job.spec.id);
    const answer = await persist(request, program.value);
    served.set(job.spec.id, !answer.problem);
    return answer;
  }

  return {
    call,
    ask: (question, schema) => askForJson(call, question, schema),
    send: (id, text) => listening.get(id)?.(text) ?? false,
  };
}
