import type { Forge, Pull } from "../../forge/forge.js";
import { type Looking, type OpenRequest, readRequests } from "./conversation.js";
import { findMarker, markerOf } from "./markers.js";
import { commentRequest } from "./request.js";
import { NO_TRIGGERS } from "./triggers.js";

/** After that, an answer would only surprise. */
const MOST_AGE_MS = 7 * 24 * 60 * 60 * 1000;

/**
 * The commands that have no answer on pull requests which were merged or closed lately. One request finds them, however
 * many those are. They take no work, so what cannot be read now is left to the next run.
 */
export async function readLeftBehind(forge: Forge, closed: readonly Pull[], looking: Looking): Promise<OpenRequest[]> {
  const { ledger, startedAt, triggers } = looking;
  const since = Math.max(ledger.since ?? startedAt, startedAt - MOST_AGE_MS);
  const pulls = triggers?.comments ? closed.filter(({ closedAt = 0 }) => closedAt >= since) : [];
  const latest = pulls.length > 0 ? await forge.listLatestComments?.() : undefined;
  if (!latest?.ok) return [];

  const onlyCommands = { ...looking, triggers: { ...NO_TRIGGERS, comments: true } };
  const requests: OpenRequest[] = [];
  for (const pull of pulls) {
    const comments = latest.value.filter(({ on }) => on === pull.number);
    const markers = comments.flatMap((comment) => markerOf(comment) ?? []);
    const mayHaveOpen = comments
      .flatMap((comment) => commentRequest(comment) ?? [])
      .some(({ id, at }) => at >= since && (findMarker(markers, id)?.stage ?? "started") === "started");
    const read = mayHaveOpen ? await readRequests({ forge }, pull, onlyCommands) : undefined;
    if (read?.ok) requests.push(...read.value.requests);
  }
  return requests;
}
