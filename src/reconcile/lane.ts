import { ok, type Result } from "../common/result.js";
import { planRun } from "../engine/plan/plan.js";
import { remoteTarget } from "../git/remote/remote-target.js";
import { planCatchUp } from "../pull-request/catch-up.js";
import { isOpen, readClosedSpecs } from "../pull-request/closed-pulls.js";
import { evidenceOf } from "../pull-request/former-base.js";
import { noteDrop } from "../pull-request/note-drop.js";
import { findOwnBranch, type OwnBranchRequest } from "../pull-request/own-branch.js";
import { checkPush, type Destination, type Link } from "./link.js";
import { keepPull, type PullWishes } from "./pull/keep-pull.js";
import { bindingRuleOf, createRuleKeeper, rulesOf } from "./push/branch-rules.js";

/** Arial's own branch, with one pull request into the base. If `branch` is the base itself, there is none. */
export async function openOwnPull(link: Link, request: OwnBranchRequest & PullWishes): Promise<Result<Destination>> {
  const { repo, remote, forge, settings, warn } = link;
  const found = await findOwnBranch(link, request);
  if (!found.ok) return found;
  const { baseBranch, targetBranch, basis, base, head, start, replaces } = found.value;
  const pulls = found.value.pulls.filter((pull) => pull.base.branch === baseBranch);
  const closed = settings["on-close"] === "drop" ? await readClosedSpecs(link, pulls, base) : ok([]);
  if (!closed.ok) return closed;

  const rules = rulesOf(link, baseBranch, targetBranch);
  const evidence = evidenceOf(found.value, pulls.find(isOpen) ?? pulls[0], request.formerTips);
  const catchUp = await planCatchUp(link, found.value, evidence, rules);
  if (!catchUp.ok) return catchUp;
  const { merges, formerBase, rebases } = catchUp.value;
  const incoming = merges ? { commit: merges, since: formerBase, isRemoval: !!formerBase } : undefined;

  // New rulesets forbid force pushes. Where they allow deleting, a spent branch is deleted and made anew.
  const forbids = async (type: string): Promise<boolean> => !!bindingRuleOf((await rules()).onTarget, type);
  const deletesFirst =
    replaces && (await forbids("non_fast_forward")) && !(await forbids("deletion")) && !(await forbids("creation"));
  const keeper = createRuleKeeper(link, rules, {
    ...found.value,
    ...catchUp.value,
    isNew: head === undefined,
    isForced: rebases || (replaces && !deletesFirst),
  });
  const { veto, publish } = keepPull(link, { ...found.value, formerBase }, request);
  const pushing = { name: targetBranch, head, start, deletesFirst, veto, rewriter: keeper };
  const target = remoteTarget(repo.git, remote, pushing, link.signal);

  return ok({
    baseBranch,
    targetBranch,
    basis,
    specsAt: base,
    start,
    merges,
    formerBase,
    target,
    plan: (project) => planRun(project, start, incoming, closed.value),
    async check(plan) {
      const pushes = await checkPush(link, targetBranch, head, start);
      if (!pushes.ok) return pushes;
      const access = targetBranch === baseBranch ? ok([]) : await forge.checkPullAccess();
      if (!access.ok) return access;
      if (!pulls.some(isOpen)) access.value.forEach(warn);
      return keeper.check(plan);
    },
    noteDrop: (drop) => noteDrop(link, found.value, drop),
    publish: async (project, state, wording) => publish(await target.tip(), project, state, wording),
  });
}
