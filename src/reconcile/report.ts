import * as z from "zod";
import { problemSchema } from "../common/problem.js";
import { stateSchema } from "../engine/state/state.js";
import { issueNewsSchema } from "./issues/progress.js";
import { savedStorySchema } from "./requests/saved-stories.js";
import { threadReplySchema } from "./requests/threads.js";

// All that a run has to tell on the forge, as plain data. One job publishes it as it grows, or hands it to another.

/** What came of a request. Each text is plain: it is escaped where it is written. */
const verdictSchema = z.discriminatedUnion("kind", [
  /** Agents work on it, or have. */
  z.object({ kind: z.literal("ran"), state: stateSchema }),
  /** The agent changed nothing, and `text` is its reason. */
  z.object({ kind: z.literal("declined"), text: z.string(), costUsd: z.number().nullable() }),
  /** An agent has a question, which nobody has asked for. */
  z.object({ kind: z.literal("asks"), id: z.string(), question: z.string() }),
  /** It took no agent. */
  z.object({ kind: z.literal("done"), text: z.string(), commit: z.string().optional() }),
  z.object({ kind: z.literal("help"), text: z.string().optional() }),
  /** There is nothing to do. Where nobody waits for an answer, `isSilent` leaves that unsaid. */
  z.object({ kind: z.literal("skipped"), text: z.string(), isSilent: z.boolean().optional() }),
  /** It cannot be done as it was asked. */
  z.object({ kind: z.literal("refused"), text: z.string() }),
  /** It could not be done now, and stays open. */
  z.object({ kind: z.literal("postponed"), text: z.string(), isSilent: z.boolean().optional() }),
]);
export type Verdict = Readonly<z.infer<typeof verdictSchema>>;

const answerSchema = z.object({
  /** The number of the pull request or the issue. */
  on: z.number(),
  /** The requests that it answers. Answers with the same first id share a comment. */
  ids: z.array(z.string().regex(/^[\w.[\]-]+$/)).min(1),
  verdict: verdictSchema,
  /** The comment to react to. */
  reactsTo: z.number().optional(),
  /** Whether the label is still to be taken off. */
  removesLabel: z.boolean().optional(),
  stories: z.array(savedStorySchema).optional(),
  threads: z.array(threadReplySchema).optional(),
});
export type Answer = Readonly<z.infer<typeof answerSchema>>;

/** Work that an earlier run left unfinished, and that this one has not taken further. */
const waitingSchema = z.object({
  id: z.string(),
  error: problemSchema.optional(),
  question: z.string().optional(),
  /** Whether no run has begun it. */
  isNew: z.boolean().optional(),
});
export type Waiting = Readonly<z.infer<typeof waitingSchema>>;

/** How a lane fares beside the others. A clash with no `other` is with its own base, and one with `paths` a conflict. */
const togetherSchema = z.object({
  note: z
    .string()
    .regex(/^[\w-]+$/)
    .optional(),
  clashes: z.array(
    z.object({ other: z.string().optional(), pull: z.number().optional(), paths: z.string().optional() }),
  ),
});
export type Together = Readonly<z.infer<typeof togetherSchema>>;

const specStandingSchema = z.object({
  id: z.string(),
  branch: z.string().optional(),
  kind: z.enum(["asking", "parked", "failed", "open", "waiting", "dropped", "idle"]),
  text: z.string(),
  /** Who has yet to hear of it, unless a comment has this key. */
  mention: z.object({ to: z.array(z.string().regex(/^[\w./-]+$/)), key: z.string().regex(/^\w+$/) }).optional(),
});
export type SpecStanding = Readonly<z.infer<typeof specStandingSchema>>;

export const brokenSchema = z.object({
  key: z.string(),
  count: z.number(),
  specs: z.array(z.object({ id: z.string(), why: z.string() })),
});

/** What the status issue is to show, and the owners to hear. */
const statusSchema = z.object({
  /** Whether the run has looked at all specs. */
  isWhole: z.boolean(),
  specs: z.array(specStandingSchema),
  cost: z
    .object({ month: z.string().regex(/^[\d-]+$/), owners: z.array(z.object({ owner: z.string(), usd: z.number() })) })
    .optional(),
  broken: brokenSchema.optional(),
});
export type Status = Readonly<z.infer<typeof statusSchema>>;

/** What a lane's pull request is to say, beside what its commits do. */
const newsSchema = z.object({
  targetBranch: z.string(),
  state: stateSchema,
  waiting: z.array(waitingSchema),
  /** What a reviewer must not miss. */
  alerts: z.array(z.string()),
  /** The questions that no comment has yet. */
  questions: z.array(savedStorySchema).optional(),
  together: togetherSchema.optional(),
  /** Whether it may not be opened yet. */
  isHeldBack: z.boolean().optional(),
  /** Nothing where that cannot be told. */
  isUnfinished: z.boolean().optional(),
});
export type News = Readonly<z.infer<typeof newsSchema>>;

export const reportSchema = z.object({
  startedAt: z.number(),
  /** Of all the work together. */
  state: stateSchema,
  /** Why the specs could not be worked on. */
  refusal: z.string().optional(),
  answers: z.array(answerSchema),
  news: z.array(newsSchema),
  issues: z.array(issueNewsSchema).optional(),
  status: statusSchema.optional(),
});
export type Report = Readonly<z.infer<typeof reportSchema>>;

/** Whether a request has left a person's words with a spec. They must be saved, even if nothing has run. */
export const leavesWords = ({ verdict, stories = [] }: Answer): boolean => verdict.kind === "ran" && stories.length > 0;

export const skipped = (text: string): Verdict => ({ kind: "skipped", text });
export const ignored = (text: string): Verdict => ({ kind: "skipped", text, isSilent: true });
export const refused = (text: string): Verdict => ({ kind: "refused", text });
export const postponed = (text: string, isSilent?: boolean): Verdict => ({ kind: "postponed", text, isSilent });
