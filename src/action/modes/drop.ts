import { ok, type Result } from "../../common/result.js";
import { dropText, dropWorkstreams } from "../../engine/drop/drop.js";
import type { ActionContext } from "../action-context.js";
import type { Note } from "../outcome.js";
import type { RequestedWork } from "../triggers/trigger.js";

/** Takes workstreams off a pull request. Among many runners only the merge job may push, so it is left to that. */
export async function dropFromPull(
  { inputs, signal, log }: ActionContext,
  { project, destination }: RequestedWork,
  ids: readonly string[],
): Promise<Result<Note>> {
  const { target, targetBranch: branch, basis } = destination;
  if (inputs.mode === "plan") return ok({ branch, note: "The merge job drops the work." });
  const checked = await destination.check();
  if (!checked.ok) return checked;
  const dropped = await dropWorkstreams({ project, target, ids, base: basis, signal, warn: log.warn });
  if (!dropped.ok) return dropped;
  await destination.noteDrop(dropped.value);
  return ok({ branch, note: dropText(dropped.value, branch) });
}
