import { ok, type Result } from "../common/result.js";
import type { Forge } from "../forge/forge.js";

/** Begins each of Arial's comments. */
export const MARKER_START = "<!-- arial:";

/** Sets the text of one comment of Arial's on a pull request. */
export type Reply = (markdown: string) => Promise<Result<void>>;

const markerOf = (topic: string): string => `${MARKER_START}${topic} -->`;

/** Anyone can copy the marker, and could then edit what looks like Arial's report. */
async function findOwn(forge: Forge, number: number, topic: string): Promise<Result<number | undefined>> {
  const comments = await forge.listComments(number);
  if (!comments.ok) return comments;
  for (const { id, author } of comments.value.filter(({ body }) => body.startsWith(markerOf(topic)))) {
    const isOwn = await forge.isOwn(author);
    if (!isOwn.ok) return isOwn;
    if (isOwn.value) return ok(id);
  }
  return ok(undefined);
}

export async function hasReplied(forge: Forge, number: number, topic: string): Promise<Result<boolean>> {
  const own = await findOwn(forge, number, topic);
  return own.ok ? ok(own.value !== undefined) : own;
}

/** A pull request has one comment for each `topic`. */
export function createReply(forge: Forge, number: number, topic = "comment"): Reply {
  let id: number | undefined;
  return async (markdown) => {
    const body = `${markerOf(topic)}\n${markdown}`;
    const known = id ? ok(id) : await findOwn(forge, number, topic);
    if (!known.ok) return known;
    const edited = known.value ? await forge.editComment(known.value, body) : ok(undefined);
    const written = edited.ok && !edited.value ? await forge.createComment(number, body) : edited;
    if (!written.ok) return written;
    id = written.value?.id;
    return ok();
  };
}
