import type { Workflows } from "../../forge/github/workflows.js";
import type { OpenRequest } from "./conversation.js";
import { findMarker } from "./markers.js";

/** No job on GitHub's runners lasts longer. */
const LONGEST_JOB_MS = 6 * 60 * 60 * 1000;

/** Whether another run has begun on a request, and may still be at it. */
export async function isUnderWay(workflows: Workflows, { id, markers }: OpenRequest, now: number): Promise<boolean> {
  const marker = findMarker(markers, id);
  if (marker?.stage !== "started" || now - marker.comment.createdAt > LONGEST_JOB_MS) return false;
  const { body } = marker.comment;
  const runId = /^## \S+ (?:Planned|Running):/m.test(body) && /\/actions\/runs\/(\d+)\)/.exec(body)?.[1];
  const run = runId ? await workflows.getRun(Number(runId)) : undefined;
  return run !== undefined && (!run.ok || (run.value !== undefined && run.value.status !== "completed"));
}
