import { context } from "@actions/github";
import { fail, ok, type Result } from "../../common/result.js";
import type { Project } from "../../engine/project.js";
import { mergeBase, resolveCommit } from "../../git/refs.js";
import { currentBranch } from "../../git/repository.js";
import { diffTrees } from "../../git/trees.js";
import { canPush } from "../../github/client.js";
import { getPull, removeLabel } from "../../github/pulls.js";
import type { Reply } from "../../pull-request/comment.js";
import { findDeletedSpecs } from "../../pull-request/deleted-specs.js";
import type { Destination } from "../../pull-request/destination.js";
import { workstreamsOn } from "../../pull-request/follow-up.js";
import { openGivenPull } from "../../pull-request/given-pull.js";
import { openOwnPull } from "../../pull-request/own-pull.js";
import { readReview } from "../../pull-request/review.js";
import { type FollowUp, followUpSpec } from "../../specs/follow-up.js";
import { readReceipts } from "../../specs/receipts.js";
import type { SpecSet } from "../../specs/spec.js";
import { type ActionCall, type ActionContext, projectOf, readSpecs } from "../action-context.js";
import { type Stop, skip } from "../outcome.js";
import type { Trigger } from "./read-trigger.js";

/** What an event comes to: the specs to implement, and where their commits go. */
export interface RequestedWork {
  readonly project: Project;
  readonly destination: Destination;
  readonly followUp?: FollowUp;
}

export type PullTrigger = Exclude<Trigger, { kind: "branch" }>;
type Assigned = Promise<Result<RequestedWork, Stop>>;

/** Whether this person may have Arial push to this pull request. Asked before any of its files is read. */
export async function authorize(
  { github, inputs, log }: ActionCall,
  trigger: PullTrigger,
): Promise<Result<void, Stop>> {
  const { pull } = trigger;
  const isLabel = trigger.kind === "label";
  const decline = isLabel ? fail : skip;
  const isFork = pull.head.repo?.full_name.toLowerCase() !== `${github.at.owner}/${github.at.repo}`.toLowerCase();
  // Whatever comes of this run, the label can then be applied again.
  if (isLabel && inputs.mode !== "merge") {
    const removed = await removeLabel(github, pull.number, trigger.label);
    if (!removed.ok && !isFork) log.warn(removed.error);
  }
  if (isFork) {
    return decline(
      "This pull request comes from a fork. Its runs get no secrets and cannot push, so Arial cannot work on it. Push its commits to a branch of this repository, and open a pull request from that.",
    );
  }
  const actor = isLabel ? trigger.actor : trigger.review.user.login;
  const allowed = await canPush(github, actor);
  if (!allowed.ok) return allowed;
  if (!allowed.value) return decline(`${actor} cannot push to this repository. Only someone who can may start Arial.`);
  // The event may be old: the run has waited in line, or is run again.
  const now = await getPull(github, pull.number);
  if (!now.ok) return now;
  return now.value.state === "open" ? ok() : skip("The pull request is closed.");
}

export async function assignBranch(step: ActionContext, eventBranch: string): Assigned {
  const { repo, settings, inputs } = step;
  const checkedOut = await resolveCommit(repo.git, "HEAD");
  if (!checkedOut) return fail("The checkout has no commits. Run actions/checkout before this step.");
  const current = currentBranch(repo);
  const opened = await openOwnPull(step, {
    baseBranch: current.ok ? current.value.name : eventBranch,
    // The event's commit has been on origin. If it is not now, someone took it off, and it must not come back.
    local: checkedOut === context.sha ? undefined : checkedOut,
    branch: settings.branch,
    draft: inputs.draft,
    title: inputs["pr-title"],
  });
  if (!opened.ok) return opened;
  const destination = opened.value;
  const specs = await readSpecs(step, destination.specsAt, settings.specs);
  if (!specs.ok) return specs;
  const project = projectOf(step, destination, specs.value);
  (await findDeletedSpecs(project, destination.specsAt, destination.start)).forEach(step.log.warn);
  return ok({ project, destination });
}

export async function assignPull(step: ActionContext, trigger: PullTrigger, reply: Reply): Assigned {
  const opened = await openGivenPull(step, trigger.pull, reply);
  if (!opened.ok) return opened;
  return trigger.kind === "label" ? assignChangedSpecs(step, opened.value) : assignReview(step, trigger, opened.value);
}

async function assignChangedSpecs(step: ActionContext, destination: Destination): Assigned {
  const { repo, settings } = step;
  const { basis, start } = destination;
  const specs = await readSpecs(step, start, settings.specs);
  if (!specs.ok) return specs;
  const changes = await diffTrees(repo.git, (await mergeBase(repo.git, basis, start)) ?? basis, start);
  const changed = changes.map(({ path }) => `${path.normalize()}/`);
  const only = specs.value.specs
    .filter(({ path }) => changed.some((other) => other.startsWith(`${path}/`)))
    .map(({ id }) => id)
    .filter((id) => settings.only.length === 0 || settings.only.includes(id));
  if (only.length === 0) return skip(`This pull request adds or changes no spec in ${settings.specs}.`);
  return ok({ project: projectOf(step, destination, specs.value, { only }), destination });
}

async function assignReview(
  step: ActionContext,
  { pull, review }: Extract<Trigger, { kind: "review" }>,
  destination: Destination,
): Assigned {
  const { git } = step.repo;
  if ((await workstreamsOn(git, destination)).length === 0) return skip("Arial has not worked on this pull request.");
  const specs = await specsForReview(step, destination.start, step.settings.specs);
  const followUp = await readReview(step, destination, { number: pull.number, review }, specs.specs);
  if (!followUp.ok) return followUp;
  const receipts = await readReceipts(git, destination.start);
  if (!receipts.ok) return receipts;
  const spec = followUpSpec(followUp.value);
  if (receipts.value.some(({ hash }) => hash === spec.hash)) return skip("This review has been handled.");
  const project = projectOf(step, destination, { ...specs, specs: [spec] }, { only: [], force: false });
  return ok({ project, destination, followUp: followUp.value });
}

/** For a review the specs are only background, and they may never have been committed. */
export async function specsForReview(step: ActionContext, commit: string, source: string): Promise<SpecSet> {
  const specs = await readSpecs(step, commit, source);
  if (specs.ok) return specs.value;
  return { source, specs: [], context: "", warnings: [specs.error], covers: () => false, exists: () => true };
}
