import type { Git } from "../git.js";
import { readObjects } from "./objects.js";
import type { Change } from "./trees.js";

/** A file's text before and after a change. A side that lacks the file has none. */
export interface TextChange {
  readonly path: string;
  readonly before?: string;
  readonly after?: string;
}

const MOST_CHARS = 2_000_000;

/** A text that `isTooLong` may be only the start of its file. */
export async function readTexts(git: Git, changes: readonly Change[]): Promise<TextChange[]> {
  const entries = changes.flatMap(({ before, after }) => [before, after]);
  const ids = [...new Set(entries.flatMap((entry) => (entry && entry.mode !== "160000" ? entry.id : [])))];
  const blobs = await readObjects(git, ids);
  const texts = new Map(ids.map((id, index) => [id, blobs[index]?.toString("utf8", 0, 4 * MOST_CHARS)]));
  return changes.map(({ path, before, after }) => ({
    path,
    before: before && texts.get(before.id),
    after: after && texts.get(after.id),
  }));
}

export const isTooLong = ({ before = "", after = "" }: TextChange): boolean =>
  Math.max(before.length, after.length) >= MOST_CHARS;
