import * as z from "zod";
import { ok } from "../../common/result.js";
import { askOnce, type Client, type Connection, causeOf, createClient, noneOn } from "../client.js";
import { conversationOn, ISSUES_READ, ISSUES_WRITE, PULLS_READ, PULLS_WRITE } from "../conversation.js";
import type { BranchRule, Forge, ReviewComment, Rules } from "../forge.js";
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

/** How the address of its API ends. GitHub's never does. */
export const GITEA_API = /\/api\/v1\/?$/;
const REPOSITORY: string = "/repos/{owner}/{repo}";

const loginSchema = z.object({ login: z.string() });
const labelSchema = z.object({ id: z.number(), name: z.string() });

const eventSchema = z.object({
  id: z.number(),
  type: z.string(),
  /** For a label, "1" says that it was put on. */
  body: z.string(),
  user: userSchema,
  created_at: timeSchema,
  updated_at: timeSchema,
  label: labelSchema.nullish(),
});

const reviewCommentSchema = commentFields.extend({
  pull_request_review_id: z.number(),
  path: z.string(),
  diff_hunk: z.string(),
  position: z.number(),
  original_position: z.number(),
});

/** A token's scopes are wider than GitHub's permissions. */
function scopeFor(permission: string): string {
  const [subject, access] = permission.split(": ");
  if (subject === "pull-requests") return `${access}:repository" and "${access}:issue`;
  return `${access}:${subject === "issues" ? "issue" : subject === "user" ? "user" : "repository"}`;
}

export function connectGitea(connection: Connection): Forge {
  const serverUrl = connection.apiUrl.replace(GITEA_API, "");
  const client = createClient(
    { ...connection, serverUrl },
    { name: "Gitea", pageSize: { limit: 50 }, permissionFor: scopeFor },
  );
  const { api, at, ask, list } = client;
  const listAt = <T>(path: string, schema: z.ZodType<T>): Promise<T[]> =>
    list(
      z
        .array(schema)
        .nullable()
        .transform((items) => items ?? []),
      (page) => api.request(`GET ${REPOSITORY}${path}`, { ...at, ...page }),
    );
  const account = askOnce(() =>
    ask(
      "find out whose token it has",
      "user: read",
      async () => loginSchema.parse((await api.users.getAuthenticated()).data).login,
    ),
  );
  const { calls, findMade } = conversationOn(client, account, (filter) => ({
    type: "issues",
    ...("label" in filter ? { labels: filter.label } : { created_by: filter.login }),
  }));
  // Only an administrator may ask for someone's permission. But those who can be assigned are those who can write.
  const writers = askOnce(() => ask("check who can push", "metadata: read", () => listAt("/assignees", loginSchema)));
  const readTimeline = (number: number) => listAt(`/issues/${number}/timeline`, eventSchema);

  /** A thread is the comments on one line. */
  async function readReviewComments(pull: number): Promise<ReviewComment[]> {
    const reviews = await listAt(`/pulls/${pull}/reviews`, z.object({ id: z.number(), comments_count: z.number() }));
    const all = [];
    for (const { id, comments_count } of reviews) {
      if (comments_count > 0) all.push(...(await listAt(`/pulls/${pull}/reviews/${id}/comments`, reviewCommentSchema)));
    }
    const threads = new Map<string, number>();
    return all
      .sort((a, b) => a.id - b.id)
      .map((comment) => {
        const { id, path, position, original_position } = comment;
        const [place, last] = [`${position} ${original_position} ${path}`, position || original_position];
        const thread = threads.get(place) ?? id;
        threads.set(place, thread);
        const lines = last ? ({ first: last, last, of: position ? "head" : "base" } as const) : undefined;
        return {
          ...commentOf(comment),
          review: comment.pull_request_review_id,
          thread,
          path,
          hunk: comment.diff_hunk,
          lines,
        };
      });
  }

  return {
    name: client.name,
    webUrl: client.webUrl,
    ...calls,
    ...pullsOn(client),
    authorOf: (sha) =>
      ask(`find out who made ${sha.slice(0, 7)}`, "contents: read", async () => {
        const answer = await api.git.getCommit({ ...at, commit_sha: sha }).catch(noneOn(404, 422));
        return answer && commitAuthorSchema.parse(answer.data);
      }),
    readRules: (branch) => readRules(client, branch),
    async canPush(login) {
      const all = await writers();
      return all.ok ? ok(all.value.some((user) => isSameName(user.login, login))) : all;
    },
    listReviewComments: (pull) => ask("read the review's comments", PULLS_READ, () => readReviewComments(pull)),
    replyInThread: (pull, { thread, path, lines }, body) =>
      ask(`reply to a review of pull request ${pull}`, PULLS_WRITE, async (isAgain) => {
        const earlier = isAgain ? (await readReviewComments(pull)).filter((other) => other.thread === thread) : [];
        if (isAgain && (await findMade(earlier, body))) return;
        const comments = [{ path, body, [lines?.of === "base" ? "old_position" : "new_position"]: lines?.last }];
        await api.pulls.createReview({ ...at, pull_number: pull, event: "COMMENT", comments });
      }),
    listLabelings: (number, name) =>
      ask(`read who labelled #${number}`, ISSUES_READ, async () =>
        (await readTimeline(number))
          .filter(({ type, body, label }) => type === "label" && body === "1" && isSameName(label?.name, name))
          .map(({ id, user, created_at }) => ({ id, by: user, at: created_at })),
      ),
    removeLabel: (issue_number, name) =>
      ask(`remove the label ${name}`, ISSUES_WRITE, async () => {
        const label = (await listAt(`/issues/${issue_number}/labels`, labelSchema)).find((on) =>
          isSameName(on.name, name),
        );
        if (label) await api.issues.removeLabel({ ...at, issue_number, name: String(label.id) });
      }),
    listBlockers: (number) =>
      ask(`read what blocks issue ${number}`, ISSUES_READ, async () => {
        // A repository can turn dependencies off.
        return (await listAt(`/issues/${number}/dependencies`, issueSchema).catch(noneOn(404))) ?? [];
      }),
    listEdits: (of) => readEdits(client, of, readTimeline),
  };
}

const branchSchema = z.object({ protected: z.boolean(), user_can_push: z.boolean() });

/** Only an administrator may list the rules. Anyone else learns of one by the branch that it protects. */
async function readRules({ api, at, persist }: Client, branch: string): Promise<Rules> {
  const read = await persist(async () => {
    const answer = await api.repos.getBranch({ ...at, branch }).catch(noneOn(404));
    return answer && branchSchema.parse(answer.data);
  });
  if (!read.ok) return { rules: [], unread: causeOf(read.error) };
  if (!read.value) return { rules: [], unread: "Gitea tells of them only once the branch is there" };
  const { protected: isProtected, user_can_push: canPush } = read.value;
  const rule = (type: string, isBypassed?: boolean): BranchRule => ({
    type,
    name: `${type} (set on Gitea)`,
    parameters: {},
    isBypassed,
  });
  const rules = canPush ? [] : [rule("update", false)];
  if (!isProtected) return { rules };
  return {
    rules: [...rules, rule("deletion", false), rule("non_fast_forward")],
    unread: "the branch is protected, and Gitea tells only an administrator how",
  };
}
