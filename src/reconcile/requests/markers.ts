import { ok, type Result } from "../../common/result.js";
import type { Comment, Forge } from "../../forge/forge.js";

// Each of Arial's comments begins with a hidden marker that says which requests it is about, and how far they are.

export const MARKER_START = "<!-- arial:";

/** A request that is `started` is still open. One that has `failed` has its answer, but re-running its job tries again. */
export type Stage = "started" | "answered" | "failed";

export interface Marker {
  readonly stage: Stage;
  readonly ids: readonly string[];
  readonly comment: Comment;
}

export const markerText = (stage: Stage, ids: readonly string[]): string =>
  `${MARKER_START}${stage} ${ids.join(" ")} -->`;

export const findMarker = (markers: readonly Marker[], id: string): Marker | undefined =>
  markers.findLast(({ ids }) => ids.includes(id));

const STAGES: readonly Stage[] = ["started", "answered", "failed"];

export function markerOf(comment: Comment): Marker | undefined {
  if (!comment.body.startsWith(MARKER_START)) return undefined;
  const [word, ...ids] = comment.body.slice(MARKER_START.length, comment.body.indexOf(" -->")).split(" ");
  const stage = STAGES.find((known) => known === word);
  if (stage) return { stage, ids, comment };
  // Earlier releases named a command or a red commit, and told the outcome only in their heading.
  const id = word === "answer" ? `comment-${ids[0]}` : word === "ci" ? `ci-${ids[0]}` : undefined;
  if (!id || comment.body.includes("\n## ⚪ Planned")) return undefined;
  return { stage: comment.body.includes("\n## ✅") ? "answered" : "failed", ids: [id], comment };
}

/** Anyone can copy a marker, so only those count that the token's account wrote, or one of Arial's other `accounts`. */
export async function ownMarkers(
  forge: Forge,
  accounts: readonly string[],
  comments: readonly Comment[],
): Promise<Result<Marker[]>> {
  const markers: Marker[] = [];
  for (const marker of comments.flatMap((comment) => markerOf(comment) ?? [])) {
    const { author } = marker.comment;
    const isOwn = accounts.includes(author.login) ? ok(true) : await forge.isOwn(author);
    if (!isOwn.ok) return isOwn;
    if (isOwn.value) markers.push(marker);
  }
  return ok(markers);
}
