import type { Problem } from "../../common/problem.js";
import type { Job, Plan } from "../../engine/plan/plan.js";
import type { Project } from "../../engine/project.js";
import type { RunState } from "../../engine/state/state.js";
import { workBranchName } from "../../engine/workstream/checkpoint.js";
import { type KeptWork, listKeptWork } from "../../engine/workstream/unmerged-work.js";
import { splitNul } from "../../git/git.js";
import { isBlocked } from "../../report/describe.js";
import { isFollowUpId, isFollowUpPath } from "../../specs/follow-up.js";
import type { PullLane } from "../lane.js";
import type { News, Waiting } from "../report.js";
import { findDeletedSpecs } from "./deleted-specs.js";

/** Why a job's last try at its spec, as that is now, came to a stop. */
export function setbackOf({ awaits, kept, spec }: Job): Problem | undefined {
  return awaits ?? (kept?.checkpoint.specHash === spec.hash ? kept.checkpoint.stopped : undefined);
}

/** How the specs stand: `plan` has all that are not done, whether or not `state` has worked on them. */
export interface Standing {
  readonly project: Project;
  /** Nothing if the specs could not be read. */
  readonly plan?: Plan;
  readonly state: RunState;
  readonly refusal?: string;
}

/** All that a lane's pull request is to say. It is of the whole branch, however little of that this run has touched. */
export async function newsOf(lane: PullLane, { project, plan, state, refusal }: Standing): Promise<News> {
  const waiting = await findWaiting(lane, project, plan, state);
  const unreadable = state.skipped.filter(({ reason }) => reason === "unreadable");
  const alerts = [
    ...(refusal ? [`The specs were not worked on. ${refusal.split("\n")[0]}`] : []),
    ...unreadable.map(({ spec }) => state.warnings.find((text) => text.includes(spec)) ?? `${spec} cannot be read.`),
    ...(await findDeletedSpecs(project, lane.specsAt, await lane.target.tip())),
  ];
  // A review that could not be met is between its author and Arial. It does not make the specs' work unfinished.
  const isUnfinished =
    state.status === "running" ||
    unreadable.length > 0 ||
    state.workstreams.some(({ spec, status }) => status !== "done" && !isFollowUpPath(spec)) ||
    waiting.some(({ id }) => !isFollowUpId(id));
  return { targetBranch: lane.targetBranch, state, waiting, alerts, isUnfinished: plan && isUnfinished };
}

async function findWaiting(lane: PullLane, project: Project, plan: Plan | undefined, state: RunState) {
  const told = new Map(state.workstreams.map((workstream) => [workstream.id, workstream]));
  const jobs = plan?.jobs ?? [];
  const ofPlan = jobs.flatMap((job): Waiting[] => {
    const [{ id }, error] = [job.spec, setbackOf(job)];
    const workstream = told.get(id);
    // That it had to wait for another hides what it has asked.
    const isUntold = workstream ? isBlocked(workstream) && job.awaits : job.kind.isAuthored || error;
    return isUntold ? [{ id, error }] : [];
  });

  const known = new Set([...state.upToDate, ...state.skipped.map(({ id }) => id), ...told.keys()]);
  for (const { spec } of jobs) known.add(spec.id);
  const kept = await listKeptWork(project.repo.git, project.targetBranch);
  const others = kept.filter(({ checkpoint }) => !known.has(checkpoint.id));
  const isOfSpec = others.length > 0 ? await specFinder(project, lane.specsAt) : () => false;
  const ofOthers = others
    .filter(
      (work) => isOfSpec(work) || (isFollowUpId(work.checkpoint.id) && work.checkpoint.stopped?.code === "needs-input"),
    )
    .map(({ checkpoint: { id, stopped } }) => ({ id, error: stopped }));
  return [...ofPlan, ...ofOthers];
}

/** Tells the work of a spec that `only` or a narrower `specs` left out of this run from that of one which is gone. */
async function specFinder({ repo, specs, targetBranch }: Project, base: string): Promise<(work: KeptWork) => boolean> {
  const committed = splitNul(await repo.git(["ls-tree", "-r", "-t", "-z", "--name-only", base]));
  const paths = [...specs.specs.map(({ path }) => path), ...committed.map((path) => path.normalize())];
  // A workstream's branch is named after its spec's path.
  return ({ branch, checkpoint: { id } }) =>
    paths.some(
      (path) =>
        path.toLowerCase().includes(id.toLowerCase()) && branch.endsWith(workBranchName(id, path, targetBranch)),
    );
}
