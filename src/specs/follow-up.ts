import * as z from "zod";
import { sha256 } from "../common/text.js";
import type { Spec } from "./spec.js";

const KINDS = ["review", "comment", "ci"] as const;

const currentSchema = z.object({
  kind: z.enum(KINDS),
  /** The id that GitHub gave the review, the comment or the workflow run. */
  number: z.number(),
  title: z.string(),
  text: z.string(),
});

/** Work that is asked for on a pull request, and has no spec file: all that an agent needs to act on it. */
export type FollowUp = Readonly<z.infer<typeof currentSchema>>;

export const reviewFollowUp = (number: number, reviewer: string, text: string): FollowUp => ({
  kind: "review",
  number,
  title: `Address the review by ${reviewer}`,
  text,
});

/** Plans that version 1.0 stored know only reviews. */
export const followUpSchema = currentSchema.or(
  z
    .object({ review: z.number(), reviewer: z.string(), text: z.string() })
    .transform(({ review, reviewer, text }) => reviewFollowUp(review, reviewer, text)),
);

/** `review:7` stands in a receipt where a spec's path does. */
export const followUpKindOf = (path: string): FollowUp["kind"] | undefined =>
  KINDS.find((kind) => path.startsWith(`${kind}:`));
export const isFollowUpPath = (path: string): boolean => followUpKindOf(path) !== undefined;

export const isFollowUpId = (id: string): boolean => /^(review|comment|ci)-\d+$/.test(id);

/** Whether the work is to make a failed workflow pass, which weakening a test would also do. */
export const isCiRepair = ({ path }: Pick<Spec, "path">): boolean => path.startsWith("ci:");

/** Its hash is of the number alone, so that its receipt still matches after a review is edited. */
export const followUpSpec = ({ kind, number, title, text }: FollowUp): Spec => ({
  id: `${kind}-${number}`,
  title,
  path: `${kind}:${number}`,
  text,
  hash: `sha256:${sha256(`${kind}:${number}`)}`,
  needs: [],
  type: "fix",
  skip: false,
});
