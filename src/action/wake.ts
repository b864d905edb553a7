import { context } from "@actions/github";
import { fail, ok, type Result } from "../common/result.js";
import type { Issue, Pull } from "../forge/forge.js";
import type { GitHub } from "../forge/github/github.js";
import { isSameName } from "../forge/replies.js";
import { readObjects } from "../git/content/objects.js";
import { resolveCommit } from "../git/refs.js";
import { currentBranch } from "../git/repository.js";
import type { Environment } from "../process/environment.js";
import type { Scope } from "../reconcile/lane.js";
import type { Wake } from "../reconcile/observe.js";
import { isPull } from "../reconcile/requests/conversation.js";
import { ALL_TRIGGERS, type Triggers, triggersOf } from "../reconcile/requests/triggers.js";
import { isArials } from "../reconcile/start/base.js";
import { PULL_BRANCH_PREFIX } from "../reconcile/start/branch-names.js";
import type { ActionCall, ActionContext } from "./action-context.js";
import { type Call, type Listening, objectionToRun } from "./event.js";
import type { Inputs } from "./inputs.js";
import { type Stop, skip } from "./outcome.js";

/** Where an event points, once its pull request or its issue is known. */
export type Cause = Pick<Call, "branch" | "replaced"> & Pick<Wake, "own" | "issue">;

const workflowPathOf = ({ GITHUB_WORKFLOW_REF = "" }: Environment): string | undefined =>
  /^[^/]+\/[^/]+\/([^@]+)@/.exec(GITHUB_WORKFLOW_REF)?.[1];

export const listeningOf = ({ env, inputs, forge }: ActionCall): Listening => ({
  label: inputs.label,
  at: forge.at,
  workflow: workflowPathOf(env),
  standsIn: inputs["hand-over"] || ["work", "publish"].includes(inputs.mode),
});

/** They are read anew: the event may be old, since the run has waited in line or is run again. */
export async function causeOf(
  forge: GitHub,
  { branch, replaced, request, ...where }: Call,
  { label, hasIssues }: Listening,
): Promise<Result<Cause, Stop>> {
  const found = await findPlace(forge, where);
  if (!found.ok) return found;
  const on = found.value;
  const isSpec = hasIssues && on?.labels.some((name) => isSameName(name, label));
  if (request && on && !isPull(on) && !isSpec && !on.title.startsWith("Arial: "))
    return skip("The comment is not on a pull request, nor on an issue that Arial follows.");
  if (request && on) return ok({ branch, own: { on, request, isRerun: context.runAttempt > 1 } });
  return ok({ branch, replaced, issue: on });
}

async function findPlace(
  forge: GitHub,
  { pull, issue }: Pick<Call, "pull" | "issue">,
): Promise<Result<Issue | Pull | undefined, Stop>> {
  if (pull === undefined) return issue === undefined ? ok(undefined) : forge.getIssue(issue);
  if (typeof pull === "number") return forge.getPull(pull);
  const pulls = await forge.listPulls(pull);
  if (!pulls.ok) return pulls;
  const open = pulls.value.find(({ isOpen }) => isOpen);
  return open ? ok(open) : skip(`${pull} has no open pull request.`);
}

/**
 * Whether the loop runs for a request on `on`. One of Arial's pull requests may have been merged or closed while the run
 * waited or worked, and that run still stands in for those that it displaced. A word on one that was closed already
 * must not have its specs paid for again, though.
 */
export function isWorthLooking(on: Issue | Pull, { mode, "hand-over": handsOver }: Inputs): boolean {
  if (!isPull(on)) return on.isOpen || handsOver || mode === "publish";
  if (on.head.isFork || on.isOpen) return !on.head.isFork;
  const wasClosed = (context.payload.issue ?? context.payload.pull_request)?.state === "closed";
  return isArials(on) && !wasClosed && (on.isMerged || handsOver || mode === "publish");
}

/** The branch that the run for an event works on. */
export const branchFor = ({ branch, own }: Cause): string =>
  own && isPull(own.on) ? own.on.head.branch : PULL_BRANCH_PREFIX + branch;

export async function wakeOf(step: ActionContext, cause: Cause): Promise<Result<Wake>> {
  const { own, issue } = cause;
  const common = { own, issue, label: step.inputs.label, readTriggers: (commit: string) => readTriggers(step, commit) };
  const pull = own?.on ?? issue;
  if (pull && isPull(pull)) {
    const scope: Scope = isArials(pull)
      ? { kind: "base", baseBranch: pull.base.branch, branch: step.settings.branch, pull }
      : { kind: "pull", pull };
    return ok({ ...common, scope });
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
