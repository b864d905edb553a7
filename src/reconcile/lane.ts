import { fail, ok, type Result } from "../common/result.js";
import type { Lane } from "../engine/lane.js";
import { type Plan, planRun } from "../engine/plan/plan.js";
import type { Project } from "../engine/project.js";
import type { Pull } from "../forge/forge.js";
import type { Incoming } from "../git/merging/incoming.js";
import { isAncestor } from "../git/refs.js";
import { excerptOf, explainPush } from "../git/remote/remote-refusals.js";
import { type RemoteBranch, remoteTarget } from "../git/remote/remote-target.js";
import { unpushedTarget } from "../git/target.js";
import { planCatchUp } from "../pull-request/catch-up.js";
import { isOpen, readClosedSpecs } from "../pull-request/closed-pulls.js";
import { evidenceOf } from "../pull-request/former-base.js";
import { findOwnBranch, type OwnBranchRequest } from "../pull-request/own-branch.js";
import type { DroppedSpec } from "../specs/dropped.js";
import type { Branches, Publication, Wording, Workplace } from "./link.js";
import { keepPull } from "./pull/keep-pull.js";
import { bindingRuleOf, createRuleKeeper, rulesOf } from "./push/branch-rules.js";
import type { News } from "./report.js";

/** Arial's own branches for a base, or the branch of a pull request that someone has pointed it at. */
export type Scope = ({ readonly kind: "base" } & OwnBranchRequest) | { readonly kind: "pull"; readonly pull: Pull };

/** A branch on the forge that receives commits, and the pull request in which people are told of them. */
export interface PullLane extends Lane, Branches {
  /** Whether the branch and the description are Arial's. On a person's pull request it only adds commits and comments. */
  readonly isOwn: boolean;
  /** The commit that holds the specs. */
  readonly specsAt: string;
  /** The branch's commit on the remote, if it is there, and the commit that the run builds on. */
  readonly head?: string;
  readonly start: string;
  /** What the branch has yet to take in from the base. */
  readonly incoming?: Incoming;
  /** The one that was open when the run began. */
  readonly pull?: Pull;
  /** What there is to do on the target as it is now. With `catchesUp`, the base comes in first. */
  planFor(project: Project, options: { readonly catchesUp: boolean }): Promise<Result<Plan>>;
  /** Finds what the token or the branch's rules forbid, before money is spent. */
  check(plan?: Plan): Promise<Result<void>>;
  /** Whether `publish` would write anything. */
  isOutdated(news: News): Promise<boolean>;
  /** Opens the pull request, or brings it up to date. */
  publish(news: News, wording: Wording): Promise<Publication>;
}

export type Lanes = readonly [PullLane, ...PullLane[]];

export async function openLanes(place: Workplace, scope: Scope): Promise<Result<Lanes>> {
  const lane = await (scope.kind === "base" ? openOwnLane(place, scope) : openGivenLane(place, scope.pull));
  return lane.ok ? ok([lane.value]) : lane;
}

/** Arial's own branch, with one pull request into the base. If `branch` is the base itself, there is none. */
async function openOwnLane(place: Workplace, request: OwnBranchRequest): Promise<Result<PullLane>> {
  const { forge, settings, warn } = place;
  const found = await findOwnBranch(place, request);
  if (!found.ok) return found;
  const { baseBranch, targetBranch, basis, base, head, start, replaces } = found.value;
  const pulls = found.value.pulls.filter((pull) => pull.base.branch === baseBranch);
  const pull = pulls.find(isOpen);
  const closed = settings["on-close"] === "drop" ? await readClosedSpecs(place, pulls, base) : ok([]);
  if (!closed.ok) return closed;

  const rules = rulesOf(place, baseBranch, targetBranch);
  const evidence = evidenceOf(found.value, pull ?? pulls[0], request.formerTips);
  const catchUp = await planCatchUp(place, found.value, evidence, rules);
  if (!catchUp.ok) return catchUp;
  const { merges, formerBase, rebases } = catchUp.value;
  const incoming = merges ? { commit: merges, since: formerBase, isRemoval: !!formerBase } : undefined;

  // New rulesets forbid force pushes. Where they allow deleting, a spent branch is deleted and made anew.
  const forbids = async (type: string): Promise<boolean> => !!bindingRuleOf((await rules()).onTarget, type);
  const deletesFirst =
    replaces && (await forbids("non_fast_forward")) && !(await forbids("deletion")) && !(await forbids("creation"));
  const keeper = createRuleKeeper(place, rules, {
    ...found.value,
    ...catchUp.value,
    isNew: head === undefined,
    isForced: rebases || (replaces && !deletesFirst),
  });
  const kept = keepPull(place, { ...found.value, formerBase });

  async function check(plan?: Plan): Promise<Result<void>> {
    const access = targetBranch === baseBranch ? ok([]) : await forge.checkPullAccess();
    if (!access.ok) return access;
    if (!pull) access.value.forEach(warn);
    return keeper.check(plan);
  }
  const branch = { name: targetBranch, head, start, deletesFirst, veto: kept.veto, rewriter: keeper };
  const working = workOn(place, branch, check, incoming, closed.value);
  return ok({
    ...{ baseBranch, targetBranch, basis, specsAt: base, head, start, incoming, pull, isOwn: true },
    ...working,
    isOutdated: async (news) => kept.isOutdated(await working.target.tip(), news),
    publish: async (news, wording) => kept.publish(await working.target.tip(), news, wording),
  });
}

async function openGivenLane(place: Workplace, pull: Pull): Promise<Result<PullLane>> {
  const [baseBranch, targetBranch] = [pull.base.branch, pull.head.branch];
  // The checkout is at a merge that GitHub made up, which must not get onto the branch.
  const fetched = await place.remote.fetch(baseBranch, targetBranch);
  if (!fetched.ok) return fetched;
  const [basis, head] = fetched.value;
  if (!basis || !head)
    return fail(`The branch ${basis ? targetBranch : baseBranch} is gone. Restore it, then try again.`);

  const ruled = { baseBranch, targetBranch, basis, base: basis, isNew: false, isForced: false, rebases: false };
  const keeper = createRuleKeeper(place, rulesOf(place, baseBranch, targetBranch), ruled);
  return ok({
    ...{ baseBranch, targetBranch, basis, specsAt: head, head, start: head, pull, isOwn: false },
    ...workOn(place, { name: targetBranch, head, start: head, rewriter: keeper }, keeper.check),
    isOutdated: async () => false,
    publish: async () => ({ pull }),
  });
}

/** What both kinds of lane share. A job that hands its work over can neither push nor find out whether it may. */
function workOn(
  { repo, remote, signal, handsOver }: Workplace,
  branch: RemoteBranch,
  checkRest: PullLane["check"],
  incoming?: Incoming,
  closed?: readonly DroppedSpec[],
): Pick<PullLane, "target" | "planFor" | "check"> {
  const { name, head, start } = branch;
  const target = handsOver ? unpushedTarget(start) : remoteTarget(repo.git, remote, branch, signal);
  let checked: Promise<Result<void>> | undefined;

  /** The remote checks the token for a dry run too, though not the rules of the branch. */
  async function checkPush(): Promise<Result<void>> {
    const pushed = await remote.push(name, head, start, "--dry-run");
    if (pushed.ok || pushed.error.includes("stale info")) return ok();
    return fail(`${explainPush(name, pushed.error).message} Nothing was started.\n${excerptOf(pushed.error)}`);
  }

  /** An earlier step of this run may have merged it in, or rebased onto it. */
  const isIn = async ({ commit }: Incoming, tip: string): Promise<boolean> =>
    tip !== start && ((await isAncestor(repo.git, commit, tip)) || !(await isAncestor(repo.git, start, tip)));

  return {
    target,
    async planFor(project, { catchesUp }) {
      const tip = await target.tip();
      return planRun(
        project,
        tip,
        catchesUp && incoming && !(await isIn(incoming, tip)) ? incoming : undefined,
        closed,
      );
    },
    async check(plan) {
      if (handsOver) return ok();
      checked ??= checkPush();
      const pushes = await checked;
      return pushes.ok ? checkRest(plan) : pushes;
    },
  };
}
