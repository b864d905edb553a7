import { fail, ok, type Result } from "../../common/result.js";
import { planRun } from "../../engine/plan/plan.js";
import type { Pull } from "../../forge/forge.js";
import { remoteTarget } from "../../git/remote/remote-target.js";
import { unpushedTarget } from "../../git/target.js";
import type { Lanes, PullLane, Scope } from "../lane.js";
import type { Workplace } from "../link.js";
import { createRuleKeeper, rulesOf } from "../push/branch-rules.js";
import { checkPush } from "../push/check-push.js";
import { openOwnLanes } from "./own-lanes.js";

export async function openLanes(place: Workplace, scope: Scope): Promise<Result<Lanes>> {
  if (scope.kind === "base") return openOwnLanes(place, scope);
  const lane = await openGivenLane(place, scope.pull);
  return lane.ok ? ok([lane.value]) : lane;
}

async function openGivenLane(place: Workplace, pull: Pull): Promise<Result<PullLane>> {
  const { repo, remote, signal, handsOver } = place;
  const [baseBranch, targetBranch] = [pull.base.branch, pull.head.branch];
  // The checkout is at a merge that GitHub made up, which must not get onto the branch.
  const fetched = await remote.fetch(baseBranch, targetBranch);
  if (!fetched.ok) return fetched;
  const [basis, head] = fetched.value;
  if (!basis || !head)
    return fail(`The branch ${basis ? targetBranch : baseBranch} is gone. Restore it, then try again.`);

  const home = { baseBranch, targetBranch, basis };
  const ruled = { ...home, base: basis, isNew: false };
  const keeper = createRuleKeeper(place, rulesOf(place)(home), ruled);
  const branch = { name: targetBranch, head, start: head, rewriter: keeper };
  const target = handsOver ? unpushedTarget(head) : remoteTarget(repo.git, remote, branch, signal);
  let pushes: Promise<Result<void>> | undefined;
  return ok({
    ...{ ...home, home, specsAt: head, head, start: head, pull, closedPulls: [], isOwn: false, target },
    baseNow: async () => ({ commit: basis }),
    wholeTip: target.tip,
    laneOf: async () => undefined,
    addLane: async () => ok(undefined),
    planFor: async (project) => planRun(project, await target.tip()),
    async check(plan) {
      // A job that hands its work over can neither push nor find out whether it may.
      if (handsOver) return ok();
      pushes ??= checkPush(remote, branch);
      return (await pushes).ok ? keeper.check(plan) : pushes;
    },
    isOutdated: async () => false,
    publish: async () => ({ pull }),
  });
}
