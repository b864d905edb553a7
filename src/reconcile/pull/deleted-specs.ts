import { typed } from "../../common/text.js";
import type { Project } from "../../engine/project.js";
import { isFollowUpPath } from "../../specs/follow-up.js";
import { isIssuePath } from "../../specs/issue.js";
import { matchReceipts, readReceipts } from "../../specs/receipts.js";
import type { PullLane } from "../lane.js";
import { changeOn } from "../lanes/work-on-lanes.js";

/** A warning for each spec that is gone while its work is on a lane, and not yet on that one's base. */
export async function findDeletedSpecs({ repo, specs, baseBranch }: Project, lane: PullLane): Promise<string[]> {
  const { targetBranch } = lane;
  const [base, tip] = [(await changeOn(repo.git, lane)).since, await lane.target.tip()];
  if (tip === base) return [];
  const [onBase, onTarget] = await Promise.all([readReceipts(repo.git, base), readReceipts(repo.git, tip)]);
  if (!onBase.ok || !onTarget.ok) return [];
  const merged = new Set(onBase.value.map(({ hash }) => hash));
  const inUse = new Set(matchReceipts(specs, onTarget.value).values());
  return onTarget.value
    .filter((receipt) => !inUse.has(receipt) && !merged.has(receipt.hash))
    .filter(({ spec }) => !specs.exists(spec) && !isFollowUpPath(spec) && !isIssuePath(spec))
    .map(
      ({ id, spec }) =>
        `${spec} was deleted from ${baseBranch}, but its work is on ${targetBranch}. If that is not wanted, comment "/arial drop ${typed(id)}" on its pull request.`,
    );
}
