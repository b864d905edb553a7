import * as z from "zod";
import { ok, type Result } from "../common/result.js";
import { ask } from "../github/client.js";
import { WRITE } from "../github/pulls.js";
import { verbatim } from "../report/escape.js";
import { type FollowUp, reviewFollowUp } from "../specs/follow-up.js";
import type { Spec } from "../specs/spec.js";
import type { Destination, Link } from "./destination.js";
import { specsBehind } from "./follow-up.js";

export const reviewSchema = z.object({
  id: z.number(),
  state: z.string(),
  body: z.string().nullish(),
  user: z.object({ login: z.string(), type: z.string().optional() }),
});
export type Review = Readonly<z.infer<typeof reviewSchema>>;

const inlineSchema = z.object({
  pull_request_review_id: z.number().nullish(),
  path: z.string(),
  body: z.string(),
  diff_hunk: z.string().default(""),
  side: z.string().nullish(),
  line: z.number().nullish(),
  start_line: z.number().nullish(),
  original_line: z.number().nullish(),
  original_start_line: z.number().nullish(),
});
type Inline = z.infer<typeof inlineSchema>;

const MOST_HUNK_LINES = 40;

/** The review's text, its inline comments, and those of `specs` that are behind the files that they are on. */
export async function readReview(
  { github: { api, at }, repo }: Link,
  destination: Destination,
  { number, review }: { number: number; review: Review },
  specs: readonly Spec[],
): Promise<Result<FollowUp>> {
  // A review's own list of comments does not say which lines they are on.
  const all = await ask("read the review's comments", WRITE, async () => {
    const query = { ...at, pull_number: number, per_page: 100 };
    return z.array(inlineSchema).parse(await api.paginate(api.pulls.listReviewComments, query));
  });
  if (!all.ok) return all;
  const comments = all.value.filter((comment) => comment.pull_request_review_id === review.id);
  const blocks = [
    "A reviewer has requested changes to the work on this branch. Make them. Where you think that a request is mistaken, leave that code as it is, and say why in your closing message.",
    review.body && `## The review\n\n${review.body}`,
    ...comments.map(sectionOf),
    ...(await specsBehind(repo.git, destination, specs, [...new Set(comments.map(({ path }) => path))])),
  ];
  return ok(reviewFollowUp(review.id, review.user.login, blocks.filter(Boolean).join("\n\n")));
}

function sectionOf(comment: Inline): string {
  const { path, diff_hunk, body } = comment;
  // A hunk ends at the line that the comment is on.
  const hunk = diff_hunk && `${verbatim(diff_hunk.split("\n").slice(-MOST_HUNK_LINES).join("\n"), "diff")}\n\n`;
  return `## Comment on ${path}${placeOf(comment)}\n\n${hunk}${body}`;
}

function placeOf({ line, start_line, original_line, original_start_line, side }: Inline): string {
  const [first, last] = line ? [start_line, line] : [original_start_line, original_line];
  if (!last) return "";
  const version = side === "LEFT" ? " of the base's version" : line ? "" : " of an earlier version";
  return `, ${first && first !== last ? `lines ${first} to ${last}` : `line ${last}`}${version}`;
}
