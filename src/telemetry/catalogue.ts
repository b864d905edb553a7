import * as z from "zod";
import { proofSchema } from "../common/evidence.js";
import { clip, oneLine, printable } from "../common/text.js";

// The events that are stored and sent, as docs/telemetry.md lists them. Released versions must stay readable: events
// and optional fields may be added, and any other change is a new version.

/** A history may have come back from an artifact, and its names end up on a terminal. */
const name = z.string().transform((text) => clip(oneLine(printable(text)), 200));
const amount = z.number().min(0).max(1e15);

const ofRun = z.object({
  version: z.literal(1),
  eventId: z.string(),
  time: z.iso.datetime(),
  runId: z.string(),
  repository: z.string(),
});

const ofWorkstream = ofRun.extend({
  workstream: name,
  /** The same in each run that takes this spec to this target. */
  workstreamKey: z.string(),
  /** How often the user has started it again within this run. */
  retries: amount,
  agent: name,
  model: name.nullable(),
  /** Whose spec it is, where pull requests have owners. */
  owner: name.optional(),
  experiment: name.optional(),
  variant: z.enum(["control", "treatment"]).optional(),
});

/** How far a workstream has come, in order. */
export const stageSchema = z.enum(["planned", "finished", "merged", "verified", "landed"]);
export type Stage = z.infer<typeof stageSchema>;

const usage = { costUsd: amount.nullable(), inputTokens: amount.nullable(), outputTokens: amount.nullable() };
const ending = { durationMs: amount, error: name.nullable(), ...usage };
const status = z.enum(["pending", "running", "paused", "done", "failed"]);
const conflict = { files: z.array(name), fileCount: amount };

export const eventSchema = z.discriminatedUnion("event", [
  ofRun.extend({
    event: z.literal("run.started"),
    arialVersion: z.string(),
    workstreams: amount,
    upToDate: amount,
    parallel: amount,
  }),
  ofWorkstream.extend({
    event: z.literal("workstream.planned"),
    reason: name,
    continues: z.boolean(),
    hasVerify: z.boolean(),
    minEffect: z.number().gt(0).lt(1).optional(),
  }),
  ofRun.extend({ event: z.literal("spec.dropped"), spec: name }),
  ofWorkstream.extend({ event: z.literal("phase.ended"), phase: name, durationMs: amount }),
  ofWorkstream.extend({ event: z.literal("agent.ended"), task: name, reportedModel: name.nullable(), ...ending }),
  ofWorkstream.extend({ event: z.literal("conflict.found"), ...conflict }),
  ofWorkstream.extend({ event: z.literal("conflict.resolved"), ...conflict }),
  ofRun.extend({ event: z.literal("verify.ended"), workstreams: amount, passed: z.boolean(), durationMs: amount }),
  ofWorkstream.extend({ event: z.literal("verify.rejected") }),
  ofWorkstream.extend({ event: z.literal("judge.ended"), passed: z.boolean(), requirements: amount, unmet: amount }),
  ofWorkstream.extend({
    event: z.literal("workstream.ended"),
    status,
    reached: stageSchema,
    ...ending,
    proof: proofSchema.optional(),
    filesChanged: amount.optional(),
    linesAdded: amount.optional(),
    linesRemoved: amount.optional(),
  }),
  ofRun.extend({
    event: z.literal("run.ended"),
    status,
    workstreams: amount,
    done: amount,
    failed: amount,
    paused: amount,
    ...ending,
  }),
]);

export type CatalogueEvent = Readonly<z.infer<typeof eventSchema>>;
export type RunFields = Readonly<z.infer<typeof ofRun>>;
export type WorkstreamFields = Readonly<z.infer<typeof ofWorkstream>>;
export type EventNamed<Name> = Extract<CatalogueEvent, { event: Name }>;
