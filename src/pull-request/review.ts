import * as z from "zod";
import { ok, type Result } from "../common/result.js";
import { clip, sha256 } from "../common/text.js";
import type { RunState } from "../engine/state/state.js";
import { listCommits } from "../git/commits.js";
import type { Git } from "../git/git.js";
import { workstreamOf } from "../git/workstream-trailer.js";
import { ask } from "../github/client.js";
import { WRITE } from "../github/pulls.js";
import { fenced } from "../report/escape.js";
import type { Spec } from "../specs/spec.js";
import type { Destination, Link } from "./destination.js";

export const reviewSchema = z.object({
  id: z.number(),
  state: z.string(),
  body: z.string().nullish(),
  user: z.object({ login: z.string(), type: z.string().optional() }),
});
export type Review = Readonly<z.infer<typeof reviewSchema>>;

const commentSchema = z.object({
  path: z.string(),
  body: z.string(),
  diff_hunk: z.string().default(""),
  line: z.number().nullish(),
  original_line: z.number().nullish(),
});

/** A review, as all that an agent needs to act on it. */
export const followUpSchema = z.object({ review: z.number(), reviewer: z.string(), text: z.string() });
export type FollowUp = Readonly<z.infer<typeof followUpSchema>>;

const MOST_HUNK_LINES = 40;
const MOST_SPECS = 20;
const MOST_SPEC_CHARS = 20_000;

/** Stands in a receipt where a spec's path does. */
const PATH_PREFIX = "review:";
export const isReviewPath = (path: string): boolean => path.startsWith(PATH_PREFIX);

/** Its hash is of the review's number alone, so that its receipt still matches after the review is edited. */
export const followUpSpec = ({ review, reviewer, text }: FollowUp): Spec => ({
  id: `review-${review}`,
  title: `Address the review by ${reviewer}`,
  path: PATH_PREFIX + review,
  text,
  hash: `sha256:${sha256(PATH_PREFIX + review)}`,
  needs: [],
  type: "fix",
  skip: false,
});

/** The engine's advice for an agent that changed nothing is to adopt the spec, and a review has none. */
export function withReviewAdvice(state: RunState): RunState {
  const message = "The agent changed nothing. Answer it in another review, or run this one again.";
  const workstreams = state.workstreams.map((workstream) => {
    const { spec, error } = workstream;
    return isReviewPath(spec) && error?.code === "no-changes"
      ? { ...workstream, error: { ...error, message } }
      : workstream;
  });
  return { ...state, workstreams };
}

/** The ids of the workstreams whose commits the pull request has: those that change `paths`, if any are given. */
export async function workstreamsOn(git: Git, { basis, start }: Destination, paths: string[] = []): Promise<string[]> {
  const commits = await listCommits(git, "--no-merges", "--full-history", start, `^${basis}`, "--", ...paths);
  return commits.flatMap((commit) => workstreamOf(commit) ?? []);
}

/** The review's text, its inline comments, and those of `specs` that are behind the files that they are on. */
export async function readFollowUp(
  { github, repo }: Link,
  destination: Destination,
  { number, review }: { number: number; review: Review },
  specs: readonly Spec[],
): Promise<Result<FollowUp>> {
  const { api, at } = github;
  const comments = await ask("read the review's comments", WRITE, async () => {
    const query = { ...at, pull_number: number, review_id: review.id, per_page: 100 };
    return z.array(commentSchema).parse(await api.paginate(api.pulls.listCommentsForReview, query));
  });
  if (!comments.ok) return comments;
  const ids = await workstreamsOn(repo.git, destination, [...new Set(comments.value.map(({ path }) => path))]);
  const behind = specs.filter(({ id }) => ids.includes(id)).slice(0, MOST_SPECS);

  const blocks = [
    "A reviewer has requested changes to the work on this branch. Make them. Where you think that a request is mistaken, leave that code as it is, and say why in your closing message.",
    review.body && `## The review\n\n${review.body}`,
    ...comments.value.map(({ path, line, original_line, diff_hunk, body }) => {
      const place = line ?? original_line;
      // A hunk ends at the line that the comment is on.
      const hunk = diff_hunk && `${fenced(diff_hunk.split("\n").slice(-MOST_HUNK_LINES).join("\n"), "diff")}\n\n`;
      return `## Comment on ${path}${place ? `, line ${place}` : ""}\n\n${hunk}${body}`;
    }),
    ...behind.map(
      ({ path, text }) => `## For background: ${path}, which that work implements\n\n${clip(text, MOST_SPEC_CHARS)}`,
    ),
  ];
  return ok({ review: review.id, reviewer: review.user.login, text: blocks.filter(Boolean).join("\n\n") });
}
