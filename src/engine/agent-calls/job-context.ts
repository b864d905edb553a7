import type { Problem } from "../../common/problem.js";
import type { Work } from "../commits/checkpoint.js";
import type { RunContext } from "../context.js";
import type { Job } from "../plan/plan.js";
import type { Pool } from "../worktrees/pool/pool.js";
import type { ReadyWorktree } from "../worktrees/pool/slot.js";
import type { AgentRequest } from "./agent-process.js";
import type { Agents, Answer } from "./call-agent.js";

/** One job under way, with all that it works with. */
export interface JobContext {
  readonly context: RunContext;
  readonly pool: Pool;
  readonly agents: Agents;
  readonly job: Job;
  /** Its place in line for a worktree. */
  readonly priority: number;
  /** What all the calls for its work have cost so far, in this run and earlier ones. */
  costUsd(): number | undefined;
  /** Aborts when this job's agent must stop. Its reason is a `Problem`. */
  readonly signal: AbortSignal;
}

/** What one call of an agent left: the work that is now on the branch, and what went wrong. */
export interface WorkResult {
  readonly work?: Work;
  readonly problem?: Problem;
}

/** Work that is nearly merged goes before work that is yet to start. */
export const MENDING = Number.POSITIVE_INFINITY;

export const callAgent = (
  { pool, agents, job, signal }: JobContext,
  request: Omit<AgentRequest, "job" | "signal">,
): Promise<Answer> => pool.waitFor(agents.call({ ...request, job, signal }));

export async function setUp(
  { context, pool, job, signal }: JobContext,
  worktree: ReadyWorktree,
): Promise<Problem | undefined> {
  if (!context.settings.setup) return undefined;
  const announce = (): void => context.emit({ type: "phase", id: job.spec.id, phase: "setup" });
  const problem = await pool.waitFor(worktree.setUp(job.spec.id, signal, announce));
  if (problem?.code !== "setup") return problem;
  return {
    ...problem,
    message: `${problem.message} It runs in a fresh checkout, without secrets: make it work there, then run again.`,
  };
}
