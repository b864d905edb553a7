import type { Comment, Review } from "../../forge/forge.js";
import type { WorkflowRun } from "../../forge/github/workflows.js";
import { type CommentCommand, readCommand } from "./commands.js";

export type Ask =
  | CommentCommand
  | { readonly name: "label" }
  | { readonly name: "review"; readonly review: Review }
  | { readonly name: "ci"; readonly run: WorkflowRun };

/** Something that is asked of Arial on a pull request. It is open until it has an answer. */
export interface Request {
  /** The same in every run. */
  readonly id: string;
  readonly at: number;
  /** Whose right to push it takes. */
  readonly by?: string;
  readonly ask: Ask;
  readonly comment?: Comment;
}

export function commentRequest(comment: Comment): Request | undefined {
  const ask = comment.author.isBot ? undefined : readCommand(comment.body);
  return ask && { id: `comment-${comment.id}`, at: comment.createdAt, by: comment.author.login, ask, comment };
}

export function reviewRequest(review: Review): Request | undefined {
  if (review.verdict !== "changes-requested" || review.author.isBot) return undefined;
  return { id: `review-${review.id}`, at: review.createdAt, by: review.author.login, ask: { name: "review", review } };
}

/** A commit gets one repair, however many workflows fail on it. */
export const ciRequest = (run: WorkflowRun): Request => ({
  id: `ci-${run.head_sha}`,
  at: run.updated_at,
  ask: { name: "ci", run },
});

export const labelRequest = (key: string | number, at: number, by?: string): Request => ({
  id: `label-${key}`,
  at,
  by,
  ask: { name: "label" },
});

export const isLabelId = (id: string): boolean => id.startsWith("label-");
