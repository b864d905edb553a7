import { type LaneChange, type WholeTip, wholeTip } from "../../engine/plan/whole-tip.js";
import type { Git } from "../../git/git.js";
import { mergeBase } from "../../git/refs.js";
import type { Repository } from "../../git/repository.js";
import { parseDropped } from "../../specs/dropped.js";
import { matchReceipts, type Receipt } from "../../specs/receipts.js";
import type { SpecSet } from "../../specs/spec.js";
import type { Lanes, PullLane } from "../lane.js";

/** What a lane adds to its base, as both are now. */
export async function changeOn(git: Git, lane: PullLane): Promise<LaneChange> {
  const [tip, { commit, incoming }] = [await lane.target.tip(), await lane.baseNow()];
  // The base that someone gave it may lack much of the one that it was made for, which is none of its work.
  const below = lane.isRetargeted ? lane.specsAt : commit;
  const fork = async (): Promise<string> => (await mergeBase(git, below, tip)) ?? below;
  const since = incoming?.since ?? (incoming || lane.waits ? await fork() : commit);
  return { branch: lane.targetBranch, parent: lane.parent?.targetBranch, since, tip };
}

export const wholeTipOf = async (repo: Repository, lanes: Lanes): Promise<WholeTip> =>
  wholeTip(repo, lanes[0].specsAt, await Promise.all(lanes.map((lane) => changeOn(repo.git, lane))));

/** The lane that has implemented or dropped each spec. A spec stays there, whatever it or its group is called now. */
export async function findHolders(
  { git }: Repository,
  { records }: WholeTip,
  specs: SpecSet,
): Promise<Map<string, string>> {
  const read = await Promise.all(
    records.map(async (record) =>
      (await parseDropped(git, [record])).map((one): Receipt => ({ ...one, version: 1, file: record.path })),
    ),
  );
  const branchOf = new Map(records.map(({ path, branch }) => [path, branch]));
  const unreused = {
    ...specs,
    specs: specs.specs.map((spec) => (spec.succeeds ? { ...spec, succeeds: undefined } : spec)),
  };
  const matched = records.length > 0 ? matchReceipts(unreused, read.flat()) : [];
  return new Map([...matched].map(([{ id }, { file }]) => [id, branchOf.get(file) ?? ""]));
}
