import { ok } from "../../common/result.js";
import type { Destination } from "../../reconcile/link.js";
import { type FollowUp, followUpSpec } from "../../specs/follow-up.js";
import { readReceipts } from "../../specs/receipts.js";
import type { SpecSet } from "../../specs/spec.js";
import { type ActionContext, projectOf, readSpecs } from "../action-context.js";
import { skip } from "../outcome.js";
import type { Assigned } from "./trigger.js";

export const NOT_ARIALS = "Arial has not worked on this pull request.";

/** For a follow-up the specs are only background, and they may never have been committed. */
export async function backgroundSpecs(
  step: ActionContext,
  commit: string,
  source = step.settings.specs,
): Promise<SpecSet> {
  const specs = await readSpecs(step, commit, source);
  if (specs.ok) return specs.value;
  return { source, specs: [], context: "", warnings: [specs.error], covers: () => false, exists: () => true };
}

/** Makes a review, a comment or a failed workflow the run's one workstream, unless it has been that. */
export async function assignFollowUp(
  step: ActionContext,
  destination: Destination,
  specs: SpecSet,
  followUp: FollowUp,
): Assigned {
  const receipts = await readReceipts(step.repo.git, destination.start);
  if (!receipts.ok) return receipts;
  const spec = followUpSpec(followUp);
  if (receipts.value.some(({ hash }) => hash === spec.hash)) {
    return skip(`This ${followUp.kind === "ci" ? "workflow run" : followUp.kind} has been handled.`);
  }
  const project = projectOf(step, destination, { ...specs, specs: [spec] }, { only: [], force: false });
  return ok({ project, destination, followUp });
}
