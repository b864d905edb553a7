import { fail, ok, type Result } from "../common/result.js";
import { planRun } from "../engine/plan/plan.js";
import { plannedState } from "../engine/plan/planned-state.js";
import { readCurrentRun } from "../engine/state/current-run.js";
import type { RunState } from "../engine/state/state.js";
import type { Repository } from "../git/repository.js";
import { type Io, warn } from "./io.js";
import { openProject } from "./open-project.js";

/** The current or last run. Without a usable state file, it is what git says is left to do. */
export async function lastRun(io: Io, repo: Repository): Promise<Result<RunState>> {
  const observed = await readCurrentRun(repo);
  if (!observed.ok) return observed;
  if (typeof observed.value === "object") return ok(observed.value);
  const cause = observed.value === "missing" ? "There is no run on record here." : ".arial/state.json is damaged.";
  const opened = await openProject(io, {}, "plan");
  if (!opened.ok) return fail(`${cause} Start one with "arial run".`);
  const plan = await planRun(opened.value.project, await opened.value.tip());
  if (!plan.ok) return plan;
  warn(io, `${cause} This is what the specs and git say.`);
  return ok(plannedState(opened.value.project, plan.value));
}
