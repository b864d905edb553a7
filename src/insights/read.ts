import * as z from "zod";
import { parseJson } from "../common/files.js";
import { fail, messageOf, ok, type Result } from "../common/result.js";
import { plural } from "../common/text.js";
import { filesOf } from "../engine/project.js";
import type { Git } from "../git/git.js";
import { listCommits } from "../git/history/commits.js";
import { droppedBy } from "../git/history/drop-trailer.js";
import { type CatalogueEvent, eventSchema } from "../telemetry/catalogue.js";
import { newestLines } from "../telemetry/history.js";
import type { DropRecord } from "./outcomes.js";

export interface History {
  /** Oldest first, and each once. */
  readonly events: readonly CatalogueEvent[];
  readonly warnings: readonly string[];
}

export function readHistory(root: string): Result<History> {
  try {
    return ok(parseHistory(newestLines(filesOf(root).events)));
  } catch (error) {
    return fail(`.arial/events.jsonl cannot be read (${messageOf(error)}). Put that right, or remove it.`);
  }
}

/** The drops on any branch. Git knows their time to the second. */
export async function readDrops(git: Git): Promise<DropRecord[]> {
  const commits = await listCommits(git, "--branches", "--remotes", "--grep=^Arial-Dropped: ", "--").catch(() => []);
  return commits.flatMap((commit) => droppedBy(commit).map((id) => ({ id, at: Date.parse(commit.date) + 999 })));
}

const newer = z.object({ version: z.number().gt(1) });

/** Torn and unknown lines are passed over. Histories that were joined may overlap, and be in any order. */
export function parseHistory(text: string): History {
  const byId = new Map<string, CatalogueEvent>();
  let tooNew = 0;
  for (const line of text.split("\n").filter(Boolean)) {
    const event = parseJson(line, eventSchema);
    if (event) byId.set(event.eventId, event);
    else if (parseJson(line, newer)) tooNew++;
  }
  return {
    events: [...byId.values()].sort((a, b) => Date.parse(a.time) - Date.parse(b.time)),
    warnings: tooNew > 0 ? [`The figures leave out ${plural(tooNew, "event")} from a newer Arial. Upgrade Arial.`] : [],
  };
}
