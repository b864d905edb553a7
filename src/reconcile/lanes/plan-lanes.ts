import { ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import { type Job, type Plan, planRun } from "../../engine/plan/plan.js";
import type { Project } from "../../engine/project.js";
import type { SkippedUnit } from "../../engine/state/state.js";
import type { DroppedSpec } from "../../specs/dropped.js";
import type { Spec } from "../../specs/spec.js";
import type { LanePlan, Lanes, PlanOptions, PullLane } from "../lane.js";
import type { Workplace } from "../link.js";
import type { Base } from "../start/base.js";
import { groupBranch, groupOf } from "../start/branch-names.js";
import { type Arrangement, arrange, NO_ROOM } from "./arrange.js";
import { withCatchUps } from "./catch-up.js";
import type { OwnBranch } from "./own-branch.js";
import { findHolders, wholeTipOf } from "./work-on-lanes.js";

/** Arial's lanes for one base. */
export interface Family {
  readonly base: Base;
  readonly lanes: Lanes;
  readonly branches: ReadonlyMap<string, OwnBranch>;
  closed(): readonly DroppedSpec[];
  /** Gives whether it has learned of a past that these branches have. */
  lookInto(branches: readonly string[]): Promise<Result<boolean>>;
  readonly addLane: PullLane["addLane"];
}

/** One plan for all lanes. It adds those that are to be started. */
export async function planLanes(
  place: Workplace,
  family: Family,
  project: Project,
  options: PlanOptions,
): Promise<Result<LanePlan>> {
  const { base, lanes } = family;
  const whole = await wholeTipOf(place.repo, lanes);
  const planned = await planRun(project, whole.commit, family.closed());
  if (!planned.ok) return planned;
  const holders = await findHolders(place.repo, whole, project.specs);
  const plan = base.isEach ? withoutParked(planned.value, options.started) : planned.value;
  const branchOf = new Map(holders);
  for (const { spec } of planned.value.jobs) branchOf.set(spec.id, holders.get(spec.id) ?? branchFor(family, spec));

  const withWork = new Set<string | undefined>();
  for (const { targetBranch, pull, target, baseNow } of lanes)
    if (pull || (await target.tip()) !== (await baseNow()).commit) withWork.add(targetBranch);
  const noRoom = findWithoutRoom(family, project, withWork);
  const waitingWith = (jobs: readonly Job[]): Map<string, string> => {
    const moving = jobs.flatMap(({ spec, awaits }) => (awaits ? [] : branchOf.get(spec.id)));
    const waiting = findWaitingLanes(
      lanes,
      new Set([...withWork, ...moving]),
      project.specs.specs,
      holders,
      plan.skipped,
    );
    return new Map([...waiting, ...noRoom.map((branch) => [branch, NO_ROOM] as const)]);
  };
  const arranged = arrangeJobs(
    family,
    project,
    plan.jobs,
    { branchOf, withWork, waitingLanes: waitingWith(plan.jobs) },
    options,
  );
  // Only now is it worth asking whether one of these had a pull request that was closed long ago.
  const learned = await family.lookInto([...arranged.fresh.keys()]);
  if (!learned.ok) return learned;
  if (learned.value) return planLanes(place, family, project, options);
  for (const [branch, parent] of arranged.fresh) {
    const added = await family.addLane(branch, parent ?? base.name);
    if (!added.ok) return added;
  }

  const starting = plan.jobs.filter(({ spec }) => !arranged.waiting.has(spec.id));
  const waitingLanes = waitingWith(starting);
  const jobs = await withCatchUps(family, project, whole.commit, placed(starting, branchOf, lanes), {
    ...options,
    waitingLanes,
  });
  if (!jobs.ok) return jobs;
  const told = withWaiting(plan, project, arranged, base.isEach);
  const warnings = [...told.warnings, ...lanes.flatMap((lane) => warnOfRetargeted(base, lane))];
  return ok({ ...told, warnings, jobs: jobs.value, branchOf, waitingLanes });
}

function branchFor({ base, lanes }: Family, { id, team }: Spec): string {
  if (!base.isEach) return lanes[0].targetBranch;
  const own = groupBranch(base.root, team?.group ?? id);
  // After the base was renamed, its open pull requests keep their branches.
  const open = lanes.find(
    ({ targetBranch, pull }) => pull && groupOf(targetBranch, base.root) === groupOf(own, base.root),
  );
  return open?.waits ? own : (open?.targetBranch ?? own);
}

const warnOfRetargeted = ({ name }: Base, { isRetargeted, pull, targetBranch, baseBranch }: PullLane): string[] =>
  isRetargeted && baseBranch !== name
    ? [`Pull request ${pull?.number} goes into ${baseBranch} now, so ${targetBranch} gets nothing more from ${name}.`]
    : [];

/** Commits that were pushed after a merge are owed a pull request, but that too waits for `max-open`. */
function findWithoutRoom(
  { base, lanes }: Family,
  { settings }: Project,
  withWork: ReadonlySet<string | undefined>,
): string[] {
  const owed = lanes.filter(
    ({ targetBranch, pull, head, start }) => !pull && head === start && withWork.has(targetBranch),
  );
  const most = base.isEach && settings["max-open"];
  return most
    ? owed.slice(Math.max(most - withWork.size + owed.length, 0)).map(({ targetBranch }) => targetBranch)
    : [];
}

function withoutParked(plan: Plan, started: readonly string[] = []): Plan {
  const parked = plan.jobs.filter(({ isParked, spec }) => isParked && !started.includes(spec.id));
  const skipped = parked.map(
    ({ spec, awaits }): SkippedUnit => ({ id: spec.id, spec: spec.path, reason: "parked", cause: awaits?.message }),
  );
  return { ...plan, jobs: plan.jobs.filter((job) => !parked.includes(job)), skipped: [...plan.skipped, ...skipped] };
}

/** A lane waits while what it is stacked on is closed or dropped. */
function findWaitingLanes(
  lanes: Lanes,
  withWork: ReadonlySet<string | undefined>,
  specs: readonly Spec[],
  holders: ReadonlyMap<string, string>,
  skipped: readonly SkippedUnit[],
): Map<string, string> {
  const dropped = new Set(skipped.flatMap(({ id, reason }) => (reason === "dropped" ? id : [])));
  const waiting = new Map<string, string>();
  for (const { targetBranch, parent, waits } of lanes) {
    const own = parent ? specs.filter(({ id }) => holders.get(id) === targetBranch && !dropped.has(id)) : [];
    const gone = [...new Set(own.flatMap(({ needs }) => needs.filter((need) => dropped.has(need))))];
    const below = parent && waiting.has(parent.targetBranch) && `it builds on ${parent.targetBranch}, which waits`;
    const isBack = parent && withWork.has(parent.targetBranch);
    const cause =
      (isBack ? undefined : waits) ?? (gone.length > 0 ? `it needs ${listOf(gone)}, which was dropped` : below);
    if (cause) waiting.set(targetBranch, cause);
  }
  return waiting;
}

interface Lay {
  readonly branchOf: ReadonlyMap<string, string>;
  readonly withWork: ReadonlySet<string | undefined>;
  readonly waitingLanes: ReadonlyMap<string, string>;
}

function arrangeJobs(
  { base, lanes }: Family,
  { settings }: Project,
  jobs: readonly Job[],
  { branchOf, withWork, waitingLanes }: Lay,
  { started = [] }: PlanOptions,
): Arrangement {
  const known = new Map(
    lanes.map(({ targetBranch: name, parent }) => [
      name,
      { parent: parent?.targetBranch, waits: waitingLanes.get(name), isOpen: withWork.has(name) },
    ]),
  );
  const wishes = jobs.map(({ spec, awaits, kept, failure }) => ({
    id: spec.id,
    branch: branchOf.get(spec.id) ?? base.root,
    needs: spec.needs,
    isUrgent: base.isEach && spec.team?.isUrgent,
    rank: started.includes(spec.id) ? 0 : failure || kept?.checkpoint.stopped ? 2 : 1,
    isStuck: base.isEach && awaits !== undefined,
  }));
  const elsewhere = lanes.filter(({ isRetargeted, baseBranch }) => isRetargeted && baseBranch !== base.name);
  const most = (base.isEach && settings["max-open"]) || Number.POSITIVE_INFINITY;
  return arrange({ wishes, known, branchOf, room: most - withWork.size + elsewhere.length });
}

/** A lane starts where its parent is, so all its jobs wait for what any of them needs from below. */
function placed(jobs: readonly Job[], branchOf: ReadonlyMap<string, string>, lanes: Lanes): Job[] {
  const ids = new Set(jobs.map(({ spec }) => spec.id));
  const byLane = new Map<string | undefined, Job[]>();
  for (const job of jobs)
    byLane.set(branchOf.get(job.spec.id), [...(byLane.get(branchOf.get(job.spec.id)) ?? []), job]);
  return lanes.flatMap(({ targetBranch: lane }) => {
    const own = byLane.get(lane) ?? [];
    const isOwn = (id: string): boolean => branchOf.get(id) === lane;
    const below = own.flatMap(({ spec }) => spec.needs.filter((need) => !isOwn(need)));
    return own.map((job) => ({
      ...job,
      lane,
      needs: [...new Set([...below, ...job.needs.filter(isOwn)])].filter((need) => ids.has(need)),
    }));
  });
}

/** With one pull request there is no reason `waiting`, so a warning says it. */
function withWaiting(plan: Plan, { specs }: Project, { waiting }: Arrangement, isEach: boolean): Plan {
  const held = plan.jobs.flatMap(({ spec: { id, path } }) => {
    const cause = waiting.get(id);
    return cause ? { id, spec: path, cause: `It waits: ${cause}.` } : [];
  });
  if (!isEach) {
    const skipped = held.map(({ id, spec }): SkippedUnit => ({ id, spec, reason: "not-ready" }));
    const warnings = held.map(({ spec, cause }) => `${spec} is left out. ${cause}`);
    return { ...plan, skipped: [...plan.skipped, ...skipped], warnings: [...plan.warnings, ...warnings] };
  }
  const unmet = new Set(plan.skipped.flatMap(({ id, reason }) => (reason === "finished" ? [] : id)));
  const byId = new Map(specs.specs.map((spec) => [spec.id, spec]));
  const skipped = plan.skipped.map((unit): SkippedUnit => {
    const spec = byId.get(unit.id);
    const isForOthers = ["skip", "not-ready"].includes(unit.reason) && spec && !spec.skip && !spec.state;
    const needs = isForOthers ? spec.needs.filter((need) => unmet.has(need)) : [];
    return needs.length > 0 ? { ...unit, reason: "waiting", cause: `It waits: it needs ${listOf(needs)}.` } : unit;
  });
  return { ...plan, skipped: [...skipped, ...held.map((unit): SkippedUnit => ({ ...unit, reason: "waiting" }))] };
}
