import { ok, type Result } from "../../common/result.js";
import type { Review, ReviewComment } from "../../forge/forge.js";
import { verbatim } from "../../report/escape.js";
import { type FollowUp, reviewFollowUp } from "../../specs/follow-up.js";
import type { Spec } from "../../specs/spec.js";
import type { Link } from "../link.js";
import { type Span, specsBehind } from "./follow-up.js";
import { HOW_TO_REPLY } from "./threads.js";

const MOST_HUNK_LINES = 40;

/** The review's text, its inline comments, and those of `specs` that are behind the files that they are on. */
export async function readReview(
  { forge, repo }: Link,
  span: Span,
  { number, review }: { number: number; review: Review },
  specs: readonly Spec[],
): Promise<Result<{ followUp: FollowUp; comments: ReviewComment[] }>> {
  const all = await forge.listReviewComments(number);
  if (!all.ok) return all;
  const comments = all.value.filter((comment) => comment.review === review.id);
  const blocks = [
    "A reviewer has requested changes to the work on this branch. Make them. Where you think that a request is mistaken, leave that code as it is, and say why in your closing message.",
    comments.length > 0 && HOW_TO_REPLY,
    review.body && `## The review\n\n${review.body}`,
    ...comments.map(sectionOf),
    ...(await specsBehind(repo.git, span, specs, [...new Set(comments.map(({ path }) => path))])),
  ];
  return ok({
    followUp: reviewFollowUp(review.id, review.author.login, blocks.filter(Boolean).join("\n\n")),
    comments,
  });
}

function sectionOf(comment: ReviewComment, index: number): string {
  const { path, body } = comment;
  // A hunk ends at the line that the comment is on.
  const hunk = comment.hunk && `${verbatim(comment.hunk.split("\n").slice(-MOST_HUNK_LINES).join("\n"), "diff")}\n\n`;
  return `## ${index + 1}. Comment on ${path}${placeOf(comment)}\n\n${hunk}${body}`;
}

function placeOf({ lines }: ReviewComment): string {
  if (!lines) return "";
  const { first, last, of } = lines;
  const version = { head: "", base: " of the base's version", earlier: " of an earlier version" }[of];
  return `, ${first === last ? `line ${last}` : `lines ${first} to ${last}`}${version}`;
}
