import * as z from "zod";
import type { Attention } from "./attention.js";

/** How `verify` ends with a workstream's tests and none of its other changes. */
export const proofSchema = z.enum(["fails-without", "passes-without", "no-tests"]);
export type Proof = z.infer<typeof proofSchema>;

/** A test as its report names it. The `suite` is its place: a file, class or package, as far as the runner tells. */
export const testIdSchema = z.object({ name: z.string(), suite: z.string() });
export type TestId = Readonly<z.infer<typeof testIdSchema>>;

/** A test that passes with a spec's work, and did not without it. */
export const provenTestSchema = testIdSchema.extend({
  /** Where it was written, if that could be told. */
  file: z.string().optional(),
  /** How many other passing tests had its name and suite, and how many its title. One of them is not this one, moved. */
  twins: z.number().optional(),
  namesakes: z.number().optional(),
  /** It was there before, and the work has mended it or changed what it expects. */
  borrowed: z.literal(true).optional(),
});
export type ProvenTest = Readonly<z.infer<typeof provenTestSchema>>;

export const requirementSchema = z.object({ text: z.string(), met: z.boolean(), evidence: z.string() });
export type Requirement = Readonly<z.infer<typeof requirementSchema>>;

/** What the judge says of some work. */
export const judgementSchema = z.object({
  requirements: z.array(requirementSchema),
  findings: z.array(z.object({ severity: z.enum(["major", "minor"]), text: z.string() })).default([]),
});
export type Judgement = Readonly<z.infer<typeof judgementSchema>>;

/** Why to trust a workstream's commit, or not to. */
export interface Evidence {
  /** The agent's closing message. */
  readonly message: string | null;
  readonly attention: readonly Attention[];
  readonly joined: readonly string[];
  readonly proof: Proof | null;
  /** The names of the tests that prove it. */
  readonly tests: readonly string[];
  readonly requirements: readonly Requirement[] | null;
}
