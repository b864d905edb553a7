import type { AgentOutcome } from "../agents/adapter.js";

/** What agents have used. What is unknown is null, never 0. */
export interface Usage {
  readonly costUsd: number | null;
  readonly inputTokens: number | null;
  readonly outputTokens: number | null;
}

export const usageOf = ({ costUsd, tokens }: Pick<AgentOutcome, "costUsd" | "tokens">): Usage => ({
  costUsd: costUsd ?? null,
  inputTokens: tokens?.input ?? null,
  outputTokens: tokens?.output ?? null,
});

export const NO_USAGE = usageOf({});

/** A sum stays unknown until some part of it is known. */
export const addKnown = (sum: number | null, part: number | null): number | null =>
  part === null ? sum : Number(((sum ?? 0) + part).toFixed(8));

export const addUsage = (sum: Usage, part: Usage): Usage => ({
  costUsd: addKnown(sum.costUsd, part.costUsd),
  inputTokens: addKnown(sum.inputTokens, part.inputTokens),
  outputTokens: addKnown(sum.outputTokens, part.outputTokens),
});
