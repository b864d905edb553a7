import * as z from "zod";
import { askOnce, type Client, type Connection, createClient, noneOn, outlookOf } from "../client.js";
import { conversationOn, ISSUES_READ, PULLS_READ, PULLS_WRITE } from "../conversation.js";
import type { Forge, ReviewComment } from "../forge.js";
import {
  commentFields,
  commentOf,
  commitAuthorSchema,
  isSameName,
  issueSchema,
  timeSchema,
  userSchema,
} from "../replies.js";
import { readEdits } from "./edits.js";
import { pullsOn } from "./pulls.js";
import { readRules } from "./rules.js";
import { signingOn } from "./signing.js";
import { type Workflows, workflowsOn } from "./workflows.js";

/** The forge that the Action runs on. */
export interface GitHub extends Forge, Pick<Client, "at" | "patience"> {
  readonly workflows: Workflows;
}

const loginSchema = z.object({ login: z.string() });
const permissionSchema = z.object({ permission: z.string() });

const eventSchema = z.object({
  id: z.number(),
  event: z.string(),
  actor: userSchema,
  created_at: timeSchema,
  label: z.object({ name: z.string().nullable() }).optional(),
});

const placedCommentSchema = commentFields
  .extend({ issue_url: z.string() })
  .transform((comment) => ({ ...commentOf(comment), on: Number(comment.issue_url.split("/").at(-1)) }));

const line = z.number().nullish();
const reviewCommentSchema = commentFields
  .extend({
    pull_request_review_id: z.number().nullish(),
    in_reply_to_id: z.number().nullish(),
    path: z.string(),
    diff_hunk: z.string().default(""),
    side: z.string().nullish(),
    ...{ line, start_line: line, original_line: line, original_start_line: line },
  })
  .transform((comment): ReviewComment => {
    const first = comment.line ? comment.start_line : comment.original_start_line;
    const last = comment.line || comment.original_line;
    const of = comment.side === "LEFT" ? "base" : comment.line ? "head" : "earlier";
    return {
      ...commentOf(comment),
      review: comment.pull_request_review_id ?? undefined,
      thread: comment.in_reply_to_id ?? comment.id,
      path: comment.path,
      hunk: comment.diff_hunk,
      lines: last ? { first: first || last, last, of } : undefined,
    };
  });

export function connectGitHub(connection: Connection): GitHub {
  const client = createClient(connection, { name: "GitHub", pageSize: { per_page: 100 }, permissionFor: String });
  const { api, at, ask, list } = client;
  const account = askOnce(() => ask("find out whose token it has", "metadata: read", () => readAccount(client)));
  const { calls, findMade } = conversationOn(client, account, (filter) =>
    "label" in filter ? { labels: filter.label } : { creator: filter.login },
  );
  const readReviewComments = (pull_number: number): Promise<ReviewComment[]> =>
    list(z.array(reviewCommentSchema), (page) => api.pulls.listReviewComments({ ...at, pull_number, ...page }));

  return {
    name: client.name,
    webUrl: client.webUrl,
    at,
    patience: client.patience,
    ...calls,
    ...pullsOn(client),
    signing: signingOn(client),
    workflows: workflowsOn(client),
    authorOf: (ref) =>
      ask(`find out who made ${ref.slice(0, 7)}`, "contents: read", async () => {
        const answer = await api.repos.getCommit({ ...at, ref, per_page: 1 }).catch(noneOn(404, 422));
        return answer && commitAuthorSchema.parse(answer.data);
      }),
    readRules: (branch) => readRules(client, branch),
    listEdits: (of) => readEdits(client, of),
    canPush: askOnce((username) =>
      ask(`check whether ${username} can push`, "metadata: read", async () => {
        const answer = await api.repos.getCollaboratorPermissionLevel({ ...at, username }).catch(noneOn(404));
        return answer !== undefined && ["admin", "write"].includes(permissionSchema.parse(answer.data).permission);
      }),
    ),
    listLatestComments: () =>
      ask("read the latest comments", PULLS_READ, async () => {
        const read = (page: object) =>
          api.issues.listCommentsForRepo({ ...at, sort: "created", direction: "desc", ...page });
        return (await list(z.array(placedCommentSchema), read, 1)).reverse();
      }),
    // A review's own list of comments does not say which lines they are on.
    listReviewComments: (pull) => ask("read the review's comments", PULLS_READ, () => readReviewComments(pull)),
    replyInThread: (pull_number, { thread }, body) =>
      ask(`reply to a review of pull request ${pull_number}`, PULLS_WRITE, async (isAgain) => {
        const earlier = isAgain
          ? (await readReviewComments(pull_number)).filter((other) => other.thread === thread)
          : [];
        if (isAgain && (await findMade(earlier, body))) return;
        await api.pulls.createReplyForReviewComment({ ...at, pull_number, comment_id: thread, body });
      }),
    listLabelings: (issue_number, name) =>
      ask(`read who labelled #${issue_number}`, PULLS_READ, async () => {
        const events = await list(z.array(eventSchema), (page) =>
          api.issues.listEvents({ ...at, issue_number, ...page }),
        );
        return events
          .filter(({ event, label }) => event === "labeled" && isSameName(label?.name ?? "", name))
          .map(({ id, actor, created_at }) => ({ id, by: actor, at: created_at }));
      }),
    removeLabel: (issue_number, name) =>
      ask(`remove the label ${name}`, PULLS_WRITE, async () => {
        await api.issues.removeLabel({ ...at, issue_number, name }).catch(noneOn(404));
      }),
    listBlockers: (issue_number) =>
      ask(`read what blocks issue ${issue_number}`, ISSUES_READ, async () => {
        const read = (page: object) => api.issues.listDependenciesBlockedBy({ ...at, issue_number, ...page });
        // An older Enterprise Server has no dependencies.
        return (await list(z.array(issueSchema), read).catch(noneOn(404))) ?? [];
      }),
  };
}

/** GraphQL names the account of any token. REST knows only a person's, and a token with neither is a job's. */
async function readAccount({ api }: Client): Promise<string> {
  const answer = await api.graphql("query { viewer { login } }").catch((error: unknown) => {
    if (outlookOf(error)) throw error;
    return null;
  });
  if (answer !== null) return z.object({ viewer: loginSchema }).parse(answer).viewer.login;
  const user = await api.users.getAuthenticated().catch(noneOn(403));
  return user ? loginSchema.parse(user.data).login : "github-actions[bot]";
}
