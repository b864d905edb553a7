import { context } from "@actions/github";
import { fail, ok, type Result } from "../common/result.js";
import type { GitHub } from "../forge/github/github.js";
import { readObjects } from "../git/content/objects.js";
import { resolveCommit } from "../git/refs.js";
import { currentBranch } from "../git/repository.js";
import type { Environment } from "../process/environment.js";
import type { Scope } from "../reconcile/lane.js";
import type { OwnRequest, Wake } from "../reconcile/observe.js";
import type { Request } from "../reconcile/requests/request.js";
import { ALL_TRIGGERS, type Triggers, triggersOf } from "../reconcile/requests/triggers.js";
import { isArials } from "../reconcile/start/base.js";
import type { ActionCall, ActionContext } from "./action-context.js";
import { type Listening, objectionToRun } from "./event.js";
import { type Stop, skip } from "./outcome.js";

/** Where an event points, once its pull request is known. */
export type Cause = { readonly branch: string; readonly replaced?: string } | OwnRequest;

const workflowPathOf = ({ GITHUB_WORKFLOW_REF = "" }: Environment): string | undefined =>
  /^[^/]+\/[^/]+\/([^@]+)@/.exec(GITHUB_WORKFLOW_REF)?.[1];

export const listeningOf = ({ env, inputs, forge }: ActionCall): Listening => ({
  label: inputs.label,
  at: forge.at,
  workflow: workflowPathOf(env),
});

/** The pull request is read anew: the event may be old, since the run has waited in line or is run again. */
export async function findPull(forge: GitHub, request: Request, on: number | string): Promise<Result<Cause, Stop>> {
  const isRerun = context.runAttempt > 1;
  if (typeof on === "number") {
    const pull = await forge.getPull(on);
    return pull.ok ? ok({ pull: pull.value, request, isRerun }) : pull;
  }
  const pulls = await forge.listPulls(on);
  if (!pulls.ok) return pulls;
  const pull = pulls.value.find(({ isOpen }) => isOpen);
  return pull ? ok({ pull, request, isRerun }) : skip(`${on} has no open pull request.`);
}

export async function wakeOf(step: ActionContext, cause: Cause): Promise<Result<Wake>> {
  const common = { label: step.inputs.label, readTriggers: (commit: string) => readTriggers(step, commit) };
  if ("pull" in cause) {
    const { pull } = cause;
    const scope: Scope = isArials(pull)
      ? { kind: "base", baseBranch: pull.base.branch, branch: step.settings.branch, pull }
      : { kind: "pull", pull };
    return ok({ ...common, scope, own: cause });
  }

  const { repo, remote, settings } = step;
  const { branch, replaced } = cause;
  const checkedOut = await resolveCommit(repo.git, "HEAD");
  if (!checkedOut) return fail("The checkout has no commits. Run actions/checkout before this step.");
  const current = currentBranch(repo);
  const baseBranch = current.ok ? current.value.name : branch;
  // It is only evidence, so it may well be gone.
  if (replaced) await remote.obtain([replaced]);
  const scope: Scope = {
    kind: "base",
    baseBranch,
    // The event's commit has been on origin. If it is not now, someone took it off, and it must not come back.
    local: checkedOut === context.sha ? undefined : checkedOut,
    formerTips: baseBranch === branch ? [context.sha, ...(replaced ? [replaced] : [])] : [],
    branch: settings.branch,
  };
  return ok({ ...common, scope });
}

/** As the base has the workflow now, since a run that waited in line may be older than the removal of a trigger. */
async function readTriggers(step: ActionContext, base: string): Promise<Triggers> {
  const listening = listeningOf(step);
  const names = listening.workflow ? [base, "HEAD"].map((commit) => `${commit}:${listening.workflow}`) : [];
  const file = (await readObjects(step.repo.git, names)).find(Boolean);
  const triggers = file ? triggersOf(file.toString()) : ALL_TRIGGERS;
  const { repairs } = triggers;
  return { ...triggers, repairs: repairs && ((run) => repairs(run) && !objectionToRun(run, listening)) };
}
