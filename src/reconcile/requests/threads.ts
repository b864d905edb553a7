import * as z from "zod";
import { ok, type Result } from "../../common/result.js";
import { clip } from "../../common/text.js";
import type { Forge, ReviewComment } from "../../forge/forge.js";
import { diffTrees } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import { code, fenced, plain } from "../../report/escape.js";
import { MARKER_START } from "./markers.js";

// A review is answered where it was made: each inline thread gets the agent's word on it, and what git shows.

export const threadReplySchema = z.object({
  thread: z.number(),
  path: z.string(),
  isChanged: z.boolean(),
  /** What the agent has said of this very comment. */
  text: z.string().optional(),
});
export type ThreadReply = Readonly<z.infer<typeof threadReplySchema>>;

export const HOW_TO_REPLY =
  'In your closing message, answer each numbered comment on a line of its own, such as "Reply 1: Renamed it to total.": say what you changed, or why not.';

const MOST_CHARS = 2000;

export interface ReviewOutcome {
  /** The agent's closing message. */
  readonly message: string;
  readonly commit?: string;
  /** Why its work is not on the branch. */
  readonly failure?: string;
}

/** `comments` are in the order in which the agent got them. */
export async function repliesTo(
  git: Git,
  comments: readonly ReviewComment[],
  { message, commit }: ReviewOutcome,
): Promise<ThreadReply[]> {
  const changed = new Set((commit ? await diffTrees(git, `${commit}^`, commit) : []).map(({ path }) => path));
  const said = new Map([...message.matchAll(REPLY)].map(([, number, text]) => [Number(number), text]));
  const replies = comments.map(({ thread, path }, index) => ({
    thread,
    path,
    isChanged: changed.has(path),
    text: said.get(index + 1),
  }));
  return [...new Map(replies.map((reply) => [reply.thread, reply])).values()];
}

const REPLY = /^[-* ]{0,4}Reply (\d{1,4})\*{0,2}:\*{0,2} ?(.+)$/gim;

function replyText({ path, isChanged, text }: ThreadReply, { message, commit, failure }: ReviewOutcome): string {
  if (failure) return `Nothing was pushed. ${plain(clip(failure, MOST_CHARS))}`;
  const fact = isChanged ? `${code(path)} was changed in ${commit?.slice(0, 7)}.` : `${code(path)} was not changed.`;
  const account = message.replace(REPLY, "").trim();
  if (text) return `${plain(clip(text, MOST_CHARS))}\n\n${fact}`;
  return account ? `${fact} The agent said:\n\n${fenced(clip(account, MOST_CHARS))}` : fact;
}

/** Writes those that an earlier try has not. `key` tells this answer's from those of another to the same thread. */
export async function replyInThreads(
  { forge, scrub }: { readonly forge: Forge; scrub(text: string): string },
  { pull, key }: { readonly pull: number; readonly key: string },
  replies: readonly ThreadReply[],
  outcome: ReviewOutcome,
): Promise<Result<void>> {
  const comments = await forge.listReviewComments(pull);
  if (!comments.ok) return comments;
  const marker = `${MARKER_START}reply ${key} -->`;
  for (const reply of replies) {
    const thread = comments.value.filter((comment) => comment.thread === reply.thread);
    if (!thread[0] || thread.some(({ body }) => body.startsWith(marker))) continue;
    const replied = await forge.replyInThread(pull, thread[0], `${marker}\n${scrub(replyText(reply, outcome))}\n`);
    if (!replied.ok) return replied;
  }
  return ok();
}
