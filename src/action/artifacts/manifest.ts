import * as z from "zod";
import { reportSchema } from "../../reconcile/report.js";
import { followUpSchema } from "../../specs/follow-up.js";
import { issueTextSchema } from "../../specs/issue.js";

// What an artifact says of itself, in its arial.json. Released versions must stay readable: a new field needs a default.

export const ARTIFACT_VERSION = 1;

export const objectId = z.string().regex(/^[0-9a-f]{40,64}$/);

const shardSchema = z.object({
  name: z.string(),
  ids: z.array(z.string()).min(1),
  budgetUsd: z.number().positive().optional(),
});

const splitLaneSchema = z.object({
  baseBranch: z.string(),
  targetBranch: z.string(),
  /** The ids of the specs that land on it. */
  ids: z.array(z.string()),
  /** Its base's commit and its own, and the commit that they have in common. */
  base: objectId,
  tip: objectId,
  fork: objectId,
  /** Whether the base comes in before its work. */
  catchesUp: z.boolean(),
});

const splitSchema = z.object({
  /** Tells this plan's shards from those of an earlier attempt's. */
  id: z.string(),
  baseBranch: z.string(),
  specs: z.string(),
  force: z.boolean(),
  budgetUsd: z.number().positive().optional(),
  specsAt: objectId,
  start: objectId,
  /** Earlier releases planned one lane: it began at `start`, and had this commit of the base to merge. */
  merges: objectId.optional(),
  formerBase: objectId.optional(),
  lanes: z.array(splitLaneSchema).optional(),
  /** The ids that no person has asked for. */
  unasked: z.array(z.string()).optional(),
  /** Earlier releases planned one request at a time. */
  followUp: followUpSchema.optional(),
  followUps: z.array(followUpSchema).optional(),
  /** Those that are specs. A shard may not be able to read them. */
  issues: z.array(issueTextSchema).optional(),
  /** The ids of those that were open. A later one is the next run's. */
  requests: z.array(z.string()).optional(),
  shards: z.array(shardSchema),
  /** The ids whose questions are open. */
  asking: z.array(z.string()).optional(),
});

/** What has become of the work that is not pushed. `withheld` are the ids of that which holds a secret. */
const keepingSchema = z.object({ withheld: z.array(z.string()), failure: z.string().optional() });

const handedLaneSchema = z.object({
  targetBranch: z.string(),
  baseBranch: z.string(),
  /** The branch and its open pull request as the work found them. */
  head: objectId.optional(),
  start: objectId,
  pull: z.number().optional(),
  /** Each commit that passed `verify`, in the order in which the branch is to move to them. */
  verified: z.array(objectId),
});

const handOverSchema = z.object({
  report: reportSchema,
  keeping: keepingSchema,
  lanes: z.array(handedLaneSchema),
  /** The id of the event's own request. */
  own: z.string().optional(),
});

export const manifestSchema = z.object({
  version: z.literal(ARTIFACT_VERSION),
  targetBranch: z.string(),
  /** The commit of the base whose history the bundle leaves out. */
  basis: objectId,
  /** The id of the newest state that there was when its run began. It has all that those up to that one had. */
  seen: z.number().optional(),
  /** From `mode: plan`. */
  split: splitSchema.optional(),
  /** From `hand-over: true`. */
  handOver: handOverSchema.optional(),
  /** From `mode: work`: the split that it is part of, and the ids that passed its queue, in that order. */
  shard: z.object({ splitId: z.string(), landed: z.array(z.string()) }).optional(),
});

export type Keeping = Readonly<z.infer<typeof keepingSchema>>;
export type HandedLane = Readonly<z.infer<typeof handedLaneSchema>>;
export type SplitLane = Readonly<z.infer<typeof splitLaneSchema>>;
export type Shard = Readonly<z.infer<typeof shardSchema>>;
export type Split = Readonly<z.infer<typeof splitSchema>>;
export type Manifest = Readonly<z.infer<typeof manifestSchema>>;
