import { ok, type Result } from "../../common/result.js";
import { type Plan, planRun } from "../../engine/plan/plan.js";
import type { Project } from "../../engine/project.js";
import { createLookup } from "../../specs/names.js";
import type { LanePlan, Lanes, PlanOptions, PullLane } from "../lane.js";
import type { Workplace } from "../link.js";
import { rulesOf } from "../push/branch-rules.js";
import { checkPush } from "../push/check-push.js";
import type { BaseRequest } from "../start/base.js";
import type { Start } from "../start/start.js";
import { findStarts } from "../start/starts.js";
import { type OwnBranch, openOwnBranch } from "./own-branch.js";
import { type Family, planLanes } from "./plan-lanes.js";
import { findHolders, wholeTipOf } from "./work-on-lanes.js";

/** Arial's own branches for a base, each with its pull request. If `branch` is the base itself, there is none. */
export async function openOwnLanes(place: Workplace, request: BaseRequest): Promise<Result<Lanes>> {
  const { repo, forge, remote, warn, handsOver } = place;
  const found = await findStarts(place, request);
  if (!found.ok) return found;
  let known = found.value;
  const { base, main } = known;
  const home = { baseBranch: base.name, targetBranch: main.targetBranch, basis: base.basis };
  const rules = rulesOf(place, base.root);
  const branches = new Map<string, OwnBranch>();
  let access: Promise<Result<void>> | undefined;
  let fetching: Promise<string | undefined> | undefined;

  /** Only a spec with a status can be cancelled, so only that is worth asking origin for. */
  const specsBranch: PullLane["specsBranch"] = {
    readAt: base.basis,
    async now({ progress }) {
      if (!progress) return undefined;
      fetching ??= remote.fetch(base.name).then((fetched) => (fetched.ok ? fetched.value[0] : undefined));
      return fetching.finally(() => {
        fetching = undefined;
      });
    },
  };

  function createLane(start: Start, parent?: PullLane): PullLane {
    const branch = openOwnBranch(
      place,
      base,
      start,
      rules({ ...start, baseBranch: start.isRetargeted ? start.baseBranch : base.name }),
      parent,
    );
    const { baseBranch, targetBranch, basis, head, pull, waits, isRetargeted } = start;
    branches.set(targetBranch, branch);
    return {
      ...{
        baseBranch,
        targetBranch,
        basis,
        head,
        pull,
        closedPulls: known.closedPulls,
        waits,
        isRetargeted,
        home,
        parent,
        isOwn: true,
        specsAt: base.commit,
      },
      ...{ ...branch.lane, specsBranch, addLane },
      get start() {
        return branch.start();
      },
      wholeTip: async () => (await wholeTipOf(repo, lanes)).commit,
      async laneOf(specs, name) {
        const [spec] = createLookup(specs.specs)(name);
        return named((await findHolders(repo, await wholeTipOf(repo, lanes), specs)).get(spec?.id ?? name));
      },
      planFor: (project, options) => planFor(targetBranch, project, options),
      check: (plan) => check(targetBranch, plan),
    };
  }

  const lanes: [PullLane, ...PullLane[]] = [createLane(main)];
  const named = (branch?: string): PullLane | undefined => lanes.find(({ targetBranch }) => targetBranch === branch);
  function addStarts(starts: readonly Start[]): void {
    for (const start of starts) if (!named(start.targetBranch)) lanes.push(createLane(start, named(start.parent)));
  }
  addStarts(known.starts);

  async function lookInto(names: readonly string[]): Promise<Result<boolean>> {
    const more = await known.lookInto(names);
    if (!more.ok) return more;
    known = more.value ?? known;
    addStarts(known.starts);
    return ok(more.value !== undefined);
  }

  async function addLane(branch: string, baseBranch: string): Promise<Result<PullLane | undefined>> {
    const parent = named(baseBranch);
    if (!base.isMadeHere(branch) || (!parent && baseBranch !== base.name)) return ok(named(branch));
    const looked = await lookInto([branch]);
    if (!looked.ok) return looked;
    if (named(branch)) return ok(named(branch));
    const start = await known.startAnew(branch, parent && { branch: baseBranch, commit: await parent.target.tip() });
    if (start.ok) addStarts([start.value]);
    return start.ok ? ok(named(branch)) : start;
  }

  async function planFor(lane: string, project: Project, options: PlanOptions): Promise<Result<LanePlan>> {
    const family: Family = { base, lanes, branches, closed: () => known.closed, lookInto, addLane };
    if (options.catchesUp) return planLanes(place, family, project, options);
    const plan = await planRun(project, (await named(lane)?.target.tip()) ?? base.commit);
    return plan.ok ? ok({ ...plan.value, jobs: plan.value.jobs.map((job) => ({ ...job, lane })) }) : plan;
  }

  async function checkAccess({ targetBranch: name, head, start, pull }: PullLane): Promise<Result<void>> {
    const pushes = await checkPush(remote, { name, head, start });
    if (!pushes.ok || name === base.name) return pushes;
    const opens = await forge.checkPullAccess();
    if (opens.ok && !pull) opens.value.forEach(warn);
    return opens.ok ? ok() : opens;
  }

  /** A job that hands its work over can neither push nor find out whether it may. */
  async function check(lane: string, plan?: Plan): Promise<Result<void>> {
    if (handsOver) return ok();
    const used = [...new Set(plan?.jobs.length ? plan.jobs.map((job) => job.lane) : [lane])];
    access ??= checkAccess(named(used[0]) ?? lanes[0]);
    if (!(await access).ok) return access;
    for (const name of used) {
      const own = plan && { ...plan, jobs: plan.jobs.filter((job) => job.lane === name) };
      const checked = await branches.get(name)?.checkRules(own);
      if (checked && !checked.ok) return checked;
    }
    return ok();
  }

  return ok(lanes);
}
