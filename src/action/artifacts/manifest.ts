import * as z from "zod";
import { followUpSchema } from "../../specs/follow-up.js";

// What an artifact says of itself, in its arial.json. Released versions must stay readable: a new field needs a default.

export const ARTIFACT_VERSION = 1;

export const objectId = z.string().regex(/^[0-9a-f]{40,64}$/);

const shardSchema = z.object({
  name: z.string(),
  ids: z.array(z.string()).min(1),
  budgetUsd: z.number().positive().optional(),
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
  merges: objectId.optional(),
  formerBase: objectId.optional(),
  followUp: followUpSchema.optional(),
  shards: z.array(shardSchema),
  /** The ids whose questions are open. */
  asking: z.array(z.string()).optional(),
});

export const manifestSchema = z.object({
  version: z.literal(ARTIFACT_VERSION),
  targetBranch: z.string(),
  /** The commit of the base whose history the bundle leaves out. */
  basis: objectId,
  /** From `mode: plan`. */
  split: splitSchema.optional(),
  /** From `mode: work`: the split that it is part of, and the ids that passed its queue, in that order. */
  shard: z.object({ splitId: z.string(), landed: z.array(z.string()) }).optional(),
});

export type Shard = Readonly<z.infer<typeof shardSchema>>;
export type Split = Readonly<z.infer<typeof splitSchema>>;
export type Manifest = Readonly<z.infer<typeof manifestSchema>>;
