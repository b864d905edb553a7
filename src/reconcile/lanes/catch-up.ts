import { ok, type Result } from "../../common/result.js";
import { BASE_MERGE } from "../../engine/plan/base-merge.js";
import { type Job, planBaseMerge } from "../../engine/plan/plan.js";
import type { Project } from "../../engine/project.js";
import type { Git } from "../../git/git.js";
import { changeOf, type Incoming } from "../../git/merging/incoming.js";
import { mergeOnto } from "../../git/merging/merge.js";
import type { Lanes, PlanOptions, PullLane } from "../lane.js";
import type { Base } from "../start/base.js";
import { groupOf } from "../start/branch-names.js";
import type { OwnBranch } from "./own-branch.js";

interface Family {
  readonly base: Base;
  readonly lanes: Lanes;
  readonly branches: ReadonlyMap<string, OwnBranch>;
}

/** `jobs`, and before those of each lane that has to take its base in, a job for that. */
export async function withCatchUps(
  { base, lanes, branches }: Family,
  project: Project,
  wholeTip: string,
  jobs: readonly Job[],
  { failing = [], waitingLanes }: PlanOptions & { readonly waitingLanes: ReadonlyMap<string, string> },
): Promise<Result<Job[]>> {
  const all: Job[] = [];
  const moving = (lane?: PullLane): Job[] => all.filter((job) => job.lane === lane?.targetBranch && !job.awaits);

  async function catchUpOf(lane: PullLane, own: readonly Job[]): Promise<Result<Job | undefined>> {
    const { targetBranch, parent } = lane;
    const [tip, { commit, incoming }] = [await lane.target.tip(), await lane.baseNow()];
    if (waitingLanes.has(targetBranch) || (tip === commit && !lane.pull)) return ok(undefined);
    const isMain = lane === lanes[0];
    const id = isMain ? BASE_MERGE : `${BASE_MERGE}${groupOf(targetBranch, base.root) || "--all"}`;
    const plan = (what: Incoming): Promise<Job> => planBaseMerge(project, wholeTip, id, lane, what);

    const needs = moving(parent).map(({ spec }) => spec.id);
    if (needs.length > 0) {
      async function replan(): Promise<Job | undefined> {
        const now = (await lane.baseNow()).incoming;
        return now && { ...(await plan(now)), needs };
      }
      return ok({ ...(await plan({ commit })), kept: undefined, awaits: undefined, needs, replan });
    }
    if (!incoming) return ok(undefined);
    // A push costs the team a round of CI, and perhaps its approvals.
    const isNeeded =
      (isMain && !base.isEach) ||
      parent !== undefined ||
      incoming.since !== undefined ||
      own.some(({ awaits }) => !awaits) ||
      failing.includes(targetBranch) ||
      (await conflicts(project.repo.git, tip, incoming));
    const isAllowed = isNeeded ? await branches.get(targetBranch)?.mayTakeIn(incoming) : undefined;
    if (isAllowed && !isAllowed.ok) return isAllowed;
    return ok(isAllowed?.value ? await plan(incoming) : undefined);
  }

  for (const lane of lanes) {
    const own = jobs.filter((job) => job.lane === lane.targetBranch);
    const catchUp = await catchUpOf(lane, own);
    if (!catchUp.ok) return catchUp;
    const ofParent = moving(lane.parent).filter(({ kind }) => !kind.isAuthored);
    const first = (catchUp.value ? [catchUp.value] : ofParent).map(({ spec }) => spec.id);
    all.push(
      ...(catchUp.value ? [catchUp.value] : []),
      ...own.map((job) => ({ ...job, needs: [...first, ...job.needs] })),
    );
  }
  return ok(all);
}

async function conflicts(git: Git, tip: string, incoming: Incoming): Promise<boolean> {
  const { base, commit } = await changeOf(git, tip, incoming);
  return (await mergeOnto(git, tip, base, commit)).conflict !== undefined;
}
