import { messageOf } from "../common/result.js";
import { filesOf, type Project } from "../engine/project.js";
import type { Run } from "../engine/run.js";
import { openOutlets } from "./destinations.js";
import { appendHistory, jsonLines } from "./history.js";
import { createProjection, type Recording } from "./projection.js";

/** How long delivery may go on after the run. A cancelled job is killed within seconds, and has work to save. */
const PATIENCE_MS = { ended: 4000, interrupted: 1500 };

/** Listens to a run that is yet to start. The result is called after its end, and gives warnings for the user. */
export function recordEvents(run: Run, project: Project, recording?: Recording): () => Promise<string[]> {
  const toCatalogue = createProjection(run, project, recording);
  const outlets = openOutlets(project.env);
  let unwritten: string | undefined;
  let closing: Promise<string[]> | undefined;

  function close(): Promise<string[]> {
    const patienceMs = PATIENCE_MS[run.state().error?.code === "interrupted" ? "interrupted" : "ended"];
    closing ??= outlets.then(async (all) => (await Promise.all(all.map((outlet) => outlet.close(patienceMs)))).flat());
    return closing;
  }

  run.listen((event) => {
    if (event.type === "output") return;
    const events = toCatalogue(event);
    if (events.length === 0) return;
    try {
      appendHistory(filesOf(project.repo.root).events, jsonLines(events));
    } catch (error) {
      unwritten ??= `.arial/events.jsonl cannot be written (${messageOf(error)}), so "arial insights" will miss events of this run. Make room for it, or remove it.`;
    }
    void outlets.then((all) => {
      for (const outlet of all) outlet.add(events);
    });
    // What the front end does next, such as opening a pull request, need not wait for this or add to it.
    if (event.type === "run.ended") void close();
  });

  return async () => [...(unwritten ? [unwritten] : []), ...(await close())];
}
