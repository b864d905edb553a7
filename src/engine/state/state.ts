import * as z from "zod";
import { taskSchema, tokensSchema } from "../../agents/adapter.js";
import { attentionSchema } from "../../common/attention.js";
import { proofSchema, requirementSchema } from "../../common/evidence.js";
import { problemSchema } from "../../common/problem.js";
import { exchangeSchema } from "../../common/story.js";

// The state is also the JSON report. Released versions must stay readable: a new field needs a default.

export const STATE_VERSION = 1;

const status = z.enum(["pending", "running", "paused", "done", "failed"]);
const phase = z.enum([
  "setup",
  "implement",
  "queued",
  "verify",
  "waiting",
  "resolve",
  "repair",
  "prove",
  "judge",
  "revise",
]);
const diffSize = z.object({ files: z.number(), added: z.number(), removed: z.number() });
/** Milliseconds since 1970. */
const time = z.number();

const attempt = z.object({
  task: taskSchema,
  startedAt: time,
  durationMs: z.number().nullable(),
  costUsd: z.number().nullable(),
  error: problemSchema.shape.code.nullable(),
});

const workstream = z.object({
  id: z.string(),
  title: z.string(),
  spec: z.string(),
  needs: z.array(z.string()),
  status,
  branch: z.string(),
  /** The branch that it lands on, where that is not the run's `targetBranch`. */
  target: z.string().nullable().default(null),
  pullRequest: z.object({ number: z.number(), url: z.string() }).nullable().default(null),
  commit: z.string().nullable(),
  costUsd: z.number().nullable(),
  durationMs: z.number().nullable(),
  error: problemSchema.nullable(),
  /** Why it is in the plan, and what an earlier run left of it. */
  reason: z.enum(["new", "edited", "forced"]),
  kept: z.enum(["partial", "finished"]).nullable(),
  agent: z.string(),
  model: z.string().nullable(),
  startedAt: time.nullable(),
  phase: phase.nullable(),
  activity: z.string().nullable(),
  /** When its agent last showed a sign of life. */
  activeAt: time.nullable(),
  /** How full its agent's context window is, from 0 to 1. */
  context: z.number().nullable(),
  tokens: tokensSchema.nullable(),
  attempts: z.array(attempt),
  /** The paths whose conflicts an agent resolved. */
  resolved: z.array(z.string()),
  notes: z.array(z.string()),
  /** The agent's closing message. */
  message: z.string().nullable(),
  diff: diffSize.nullable(),
  attention: z.array(attentionSchema).default([]),
  /** The paths whose conflicts Arial joined, with no agent. */
  joined: z.array(z.string()).default([]),
  proof: proofSchema.nullable().default(null),
  /** The names of the tests that pass with its work, and did not without it. */
  tests: z.array(z.string()).default([]),
  /** The judge's last word. */
  requirements: z.array(requirementSchema).nullable().default(null),
  /** What its agent asks, whole, while nobody has answered. */
  question: z.string().nullable().default(null),
  /** What people have said about this work, in this run or before. */
  answers: z.array(exchangeSchema).default([]),
  fixes: z.array(z.string()).default([]),
});

const skippedUnit = z.object({
  id: z.string(),
  spec: z.string(),
  reason: z.enum(["finished", "not-ready", "skip", "dropped", "unreadable", "waiting", "parked"]),
  /** What one that is waiting or parked would take to run. */
  cause: z.string().optional(),
});
/** The first release stored the id alone. */
const skippedId = z.string().transform((id): SkippedUnit => ({ id, spec: "", reason: "skip" }));

export const stateSchema = z.object({
  version: z.literal(STATE_VERSION),
  status,
  baseBranch: z.string(),
  targetBranch: z.string(),
  costUsd: z.number().nullable(),
  upToDate: z.array(z.string()),
  workstreams: z.array(workstream),
  runId: z.string(),
  specs: z.string(),
  /** The tools whose formats the specs are in. */
  tools: z.array(z.string()).default([]),
  /** The `--specs` of the last `plan`, for a bare `run`. */
  plannedSpecs: z.string().nullable(),
  skipped: z.array(z.union([skippedUnit, skippedId])),
  warnings: z.array(z.string()),
  /** What stopped the whole run. */
  error: problemSchema.nullable(),
  startedAt: time.nullable(),
  durationMs: z.number().nullable(),
  budgetUsd: z.number().nullable(),
  stallTimeoutMs: z.number(),
});

export type Status = z.infer<typeof status>;
export type Phase = z.infer<typeof phase>;
export type SkippedUnit = Readonly<z.infer<typeof skippedUnit>>;
export type DiffSize = Readonly<z.infer<typeof diffSize>>;
export type Attempt = Readonly<z.infer<typeof attempt>>;
export type WorkstreamState = Readonly<z.infer<typeof workstream>>;
export type RunState = Readonly<z.infer<typeof stateSchema>>;

/** The status of a run that has ended. */
export function outcomeOf(run: Pick<RunState, "workstreams" | "error"> & Partial<Pick<RunState, "skipped">>): Status {
  const { workstreams, error, skipped } = run;
  if (skipped?.some(({ reason }) => reason === "unreadable")) return "failed";
  if (workstreams.every(({ status }) => status === "done")) return "done";
  return error?.code === "auth" || workstreams.some(({ status }) => status === "failed") ? "failed" : "paused";
}

export const withStatus = (state: RunState, status: Status): WorkstreamState[] =>
  state.workstreams.filter((workstream) => workstream.status === status);
