import type { Result } from "../../common/result.js";
import type { ActionContext } from "../action-context.js";
import { restoreState } from "../artifacts/restore.js";
import type { Outcome } from "../outcome.js";
import { deliver } from "../run-and-publish.js";
import type { RequestedWork } from "../triggers/trigger.js";

/** All on one runner. */
export async function runAll(step: ActionContext, requested: RequestedWork): Promise<Result<Outcome>> {
  const { project, destination } = requested;
  const restored = await restoreState(step, destination);
  if (!restored.ok) return restored;
  const plan = await destination.plan(project);
  return plan.ok ? deliver(step, requested, plan.value) : plan;
}
