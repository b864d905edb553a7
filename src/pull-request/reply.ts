import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import type { Result } from "../common/result.js";
import { ask, type GitHub, statusOf } from "../github/client.js";
import { WRITE } from "../github/pulls.js";

/** Begins each of Arial's comments. */
export const MARKER_START = "<!-- arial:";

const commentSchema = z.object({
  id: z.number(),
  body: z.string().default(""),
  user: z.object({ login: z.string(), type: z.string() }).nullable(),
});

const RETRY_WAITS_MS = [1000, 4000, 9000];

/** Sets the text of one comment of Arial's on a pull request. */
export type Reply = (markdown: string) => Promise<Result<void>>;

const markerOf = (topic: string): string => `${MARKER_START}${topic} -->`;

/** Anyone can copy the marker, and could then edit what looks like Arial's report. */
async function findOwn({ api, at }: GitHub, number: number, topic: string): Promise<number | undefined> {
  const all = await api.paginate(api.issues.listComments, { ...at, issue_number: number, per_page: 100 });
  const comments = z.array(commentSchema).parse(all);
  const marked = comments.filter(({ body }) => body.startsWith(markerOf(topic)));
  const byBot = marked.find(({ user }) => user?.type === "Bot");
  if (byBot || marked.length === 0) return byBot?.id;
  // Only a person's token has a user.
  const self = await api.users.getAuthenticated().catch(() => undefined);
  return self && marked.find(({ user }) => user?.login === self.data.login)?.id;
}

export const hasReplied = (github: GitHub, number: number, topic: string): Promise<Result<boolean>> =>
  ask(`read the comments on pull request ${number}`, WRITE, async () => !!(await findOwn(github, number, topic)));

/** A pull request has one comment for each `topic`. */
export function createReply(github: GitHub, number: number, topic = "comment"): Reply {
  const { api, at } = github;
  let id: number | undefined;

  async function write(body: string, [wait, ...later] = RETRY_WAITS_MS): Promise<number> {
    const known = id ?? (await findOwn(github, number, topic));
    // Should this fail, someone may have deleted the comment.
    id = undefined;
    if (known) return (await api.issues.updateComment({ ...at, comment_id: known, body })).data.id;
    try {
      return (await api.issues.createComment({ ...at, issue_number: number, body, request: { retries: 0 } })).data.id;
    } catch (error) {
      if (wait === undefined || (statusOf(error) ?? 0) < 500) throw error;
      // The comment may have been made all the same, so the next try looks for it first.
      await sleep(wait);
      return write(body, later);
    }
  }

  return (markdown) =>
    ask(`comment on pull request ${number}`, WRITE, async () => {
      id = await write(`${markerOf(topic)}\n${markdown}`);
    });
}
