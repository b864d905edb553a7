import * as z from "zod";
import type { Client } from "./client.js";
import type { Comment, Issue, NewPull, Pull, Review, User } from "./forge.js";

// The shapes that GitHub's API has, and that Gitea's took over. GitHub's events carry them too.

export const userSchema = z
  .object({ login: z.string(), type: z.string().optional() })
  .nullish()
  .transform((user): User => ({ login: user?.login ?? "ghost", isBot: user?.type === "Bot" }));

/** A commit whose address is no account's has an author with no login, or none. */
export const commitAuthorSchema = z
  .object({ author: z.object({ login: z.string().optional(), type: z.string().optional() }).nullable() })
  .transform(({ author }) => (author?.login ? userSchema.parse(author) : undefined));

export const timeSchema = z
  .string()
  .nullish()
  .transform((time) => Date.parse(time ?? "") || 0);

/** Neither forge tells apart the case of a login, a repository's name or a label. */
export const isSameName = (a: string | undefined, b: string): boolean => a?.toLowerCase() === b.toLowerCase();

const posted = z.object({
  user: userSchema,
  body: z.string().nullish(),
  created_at: timeSchema,
  node_id: z.string().optional(),
});
const postedOf = ({ user, body, created_at, node_id }: z.infer<typeof posted>) => ({
  author: user,
  body: body ?? "",
  createdAt: created_at,
  nodeId: node_id,
});

export const commentFields = posted.extend({ id: z.number(), updated_at: timeSchema });
export const commentOf = (comment: z.infer<typeof commentFields>): Comment => ({
  ...postedOf(comment),
  id: comment.id,
  mayBeEdited: comment.updated_at > comment.created_at,
});
export const commentSchema = commentFields.transform(commentOf);

const VERDICTS = new Map<string, Review["verdict"]>([
  ["CHANGES_REQUESTED", "changes-requested"],
  ["REQUEST_CHANGES", "changes-requested"],
  ["APPROVED", "approved"],
  ["COMMENTED", "commented"],
  ["COMMENT", "commented"],
  ["DISMISSED", "dismissed"],
]);

/** Nothing for one that is only begun, or asked for. */
export const reviewSchema = posted
  .extend({ id: z.number(), state: z.string(), submitted_at: timeSchema, dismissed: z.boolean().optional() })
  .transform((review): Review | undefined => {
    const verdict = review.dismissed ? "dismissed" : VERDICTS.get(review.state.toUpperCase());
    return verdict && { ...postedOf(review), id: review.id, createdAt: review.submitted_at, verdict };
  });

export const issueFields = posted.extend({
  number: z.number(),
  html_url: z.string(),
  title: z.string(),
  closed_at: timeSchema,
  state: z.string(),
  labels: z.array(z.union([z.string(), z.object({ name: z.string() }).transform(({ name }) => name)])).nullish(),
  pull_request: z.object({}).nullish(),
});
export const issueOf = (issue: z.infer<typeof issueFields>): Issue => ({
  ...postedOf(issue),
  number: issue.number,
  url: issue.html_url,
  title: issue.title,
  isOpen: issue.state === "open",
  labels: issue.labels ?? [],
  closedAt: issue.closed_at || undefined,
});
export const issueSchema = issueFields.transform(issueOf);

const branchSchema = z.object({
  ref: z.string(),
  label: z.string().nullish(),
  sha: z.string().optional(),
  repo: z.object({ full_name: z.string() }).nullish(),
});
export const pullFields = issueFields.extend({
  draft: z.boolean().default(false),
  merged_at: z.string().nullish(),
  head: branchSchema,
  base: branchSchema,
});

/** A fork that was deleted leaves no name. */
export const isFork = ({ owner, repo }: Client["at"], repository?: { readonly full_name?: string } | null): boolean =>
  !isSameName(repository?.full_name, `${owner}/${repo}`);

/** A repository that was renamed still answers to its former name, and gives the new one for the base as well. */
const isFromFork = (at: Client["at"], { head, base }: z.infer<typeof pullFields>): boolean =>
  isFork(at, head.repo) && !(base.repo && isSameName(head.repo?.full_name, base.repo.full_name));

export const pullOf = (at: Client["at"], pull: z.infer<typeof pullFields>): Pull => ({
  ...issueOf(pull),
  isDraft: pull.draft,
  isMerged: Boolean(pull.merged_at),
  head: { branch: pull.head.ref, commit: pull.head.sha || undefined, isFork: isFromFork(at, pull) },
  base: { branch: pull.base.ref, commit: pull.base.sha || undefined },
});

/** Each once, newest first. A page may repeat an item of the last, if one was added meanwhile. */
export const newestFirst = <T extends Issue>(items: readonly T[]): T[] =>
  [...new Map(items.map((item) => [item.number, item])).values()].sort((a, b) => b.number - a.number);

/** A server may ignore a filter, so what it sends is checked. */
export const pullsFrom = (branch: string, pulls: readonly Pull[]): Pull[] =>
  newestFirst(pulls.filter(({ head }) => head.branch === branch && !head.isFork));

export const stateOf = (isOpen?: boolean): "open" | "closed" | undefined =>
  isOpen === undefined ? undefined : isOpen ? "open" : "closed";

/** What to say where a pull request could not be opened. */
export function openByHand(webUrl: string, { base, head }: NewPull): string {
  const range = [base, head].map((name) => name.split("/").map(encodeURIComponent).join("/")).join("...");
  return `The work is pushed, and you can open its pull request at ${webUrl}/compare/${range}?expand=1`;
}
