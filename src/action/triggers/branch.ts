import { context } from "@actions/github";
import * as z from "zod";
import { fail, ok, type Result } from "../../common/result.js";
import { resolveCommit } from "../../git/refs.js";
import { currentBranch } from "../../git/repository.js";
import { PULL_BRANCH_PREFIX } from "../../pull-request/closed-pulls.js";
import type { OwnBranchRequest } from "../../pull-request/own-branch.js";
import { openOwnPull } from "../../reconcile/lane.js";
import { findDeletedSpecs } from "../../reconcile/pull/deleted-specs.js";
import type { Settings } from "../../settings/load.js";
import { type ActionContext, projectOf, readSpecs } from "../action-context.js";
import { objectId } from "../artifacts/manifest.js";
import { type Stop, skip } from "../outcome.js";
import type { Assigned, Trigger, WorkflowEvent } from "./trigger.js";

export const BRANCH_EVENTS = ["push", "workflow_dispatch", "schedule"];

const pushSchema = z.object({
  deleted: z.boolean().catch(false),
  forced: z.boolean().catch(false),
  before: objectId.optional().catch(undefined),
});

/** A push, a schedule or a run by hand: the branch's specs go to Arial's own pull request. */
export function readBranchEvent({ ref, payload }: WorkflowEvent): Result<Trigger, Stop> {
  const branch = /^refs\/heads\/(.+)/.exec(ref)?.[1];
  const { deleted, forced, before } = pushSchema.parse(payload);
  if (!branch) return skip(`${ref} is not a branch.`);
  if (deleted) return skip(`${branch} was deleted.`);
  // With an app's token, Arial's own pushes start workflows.
  if (branch.startsWith(PULL_BRANCH_PREFIX)) return skip(`${branch} is the branch of a pull request of Arial's.`);
  const trigger: Trigger = (_call, carryOut) =>
    carryOut(PULL_BRANCH_PREFIX + branch, (step) => assignCheckout(step, branch, forced ? before : undefined));
  return ok(trigger);
}

/** `replaced` is the commit that a force push took the branch away from. */
async function assignCheckout(step: ActionContext, eventBranch: string, replaced?: string): Assigned {
  const { repo, remote, settings } = step;
  const checkedOut = await resolveCommit(repo.git, "HEAD");
  if (!checkedOut) return fail("The checkout has no commits. Run actions/checkout before this step.");
  const current = currentBranch(repo);
  const baseBranch = current.ok ? current.value.name : eventBranch;
  // It is only evidence, so it may well be gone.
  if (replaced) await remote.obtain([replaced]);
  return assignOwnPull(step, {
    baseBranch,
    // The event's commit has been on origin. If it is not now, someone took it off, and it must not come back.
    local: checkedOut === context.sha ? undefined : checkedOut,
    formerTips: baseBranch === eventBranch ? [context.sha, ...(replaced ? [replaced] : [])] : [],
    branch: settings.branch,
  });
}

export async function assignOwnPull(
  step: ActionContext,
  request: OwnBranchRequest,
  chosen?: Partial<Settings>,
): Assigned {
  const { settings, inputs } = step;
  const opened = await openOwnPull(step, { ...request, draft: inputs.draft, title: inputs["pr-title"] });
  if (!opened.ok) return opened;
  const destination = opened.value;
  const specs = await readSpecs(step, destination.specsAt, settings.specs);
  if (!specs.ok) return specs;
  const project = projectOf(step, destination, specs.value, chosen);
  (await findDeletedSpecs(project, destination.specsAt, destination.start)).forEach(step.log.warn);
  return ok({ project, destination });
}
