import { parseJson } from "../../common/files.js";
import { filesOf, type Project } from "../../engine/project.js";
import { eventSchema } from "../../telemetry/catalogue.js";
import { newestLines } from "../../telemetry/history.js";
import type { Status } from "../report.js";

/** What the calls of this month have cost, for each owner, the dearest first. Nothing if the history cannot be read. */
export function monthCost({ repo, now }: Project): Status["cost"] {
  const month = new Date(now()).toISOString().slice(0, 7);
  let history: string;
  try {
    history = newestLines(filesOf(repo.root).events);
  } catch {
    return undefined;
  }
  const byOwner = new Map<string, number>();
  const counted = new Set<string>();
  // Most lines are of other months and other events, and need not be parsed.
  for (const line of history.split("\n").filter((text) => text.includes('"agent.ended"') && text.includes(month))) {
    const event = parseJson(line, eventSchema);
    if (event?.event !== "agent.ended" || !event.time.startsWith(month) || event.costUsd === null) continue;
    if (counted.size === counted.add(event.eventId).size) continue;
    byOwner.set(event.owner ?? "", (byOwner.get(event.owner ?? "") ?? 0) + event.costUsd);
  }
  const owners = [...byOwner].map(([owner, usd]) => ({ owner, usd })).sort((a, b) => b.usd - a.usd);
  return { month, owners };
}
