import type { Problem } from "../../common/problem.js";
import { openQuestion } from "../../common/story.js";
import { workBranchName } from "../../engine/commits/checkpoint.js";
import { isBaseMerge } from "../../engine/plan/base-merge.js";
import type { Job } from "../../engine/plan/plan.js";
import { type KeptWork, listKeptWork } from "../../engine/plan/unmerged-work.js";
import type { Project } from "../../engine/project.js";
import type { RunState, WorkstreamState } from "../../engine/state/state.js";
import { splitNul } from "../../git/git.js";
import { isBlocked } from "../../report/describe.js";
import { isFollowUpId, isFollowUpPath } from "../../specs/follow-up.js";
import { sum, withWorkstreams } from "../combine.js";
import type { LanePlan, PullLane } from "../lane.js";
import type { News, Waiting } from "../report.js";
import { findDeletedSpecs } from "./deleted-specs.js";

/** Why a job's last try at its spec, as that is now, came to a stop. */
export function setbackOf({ awaits, failure, kept, spec }: Job): Problem | undefined {
  return awaits ?? failure?.problem ?? (kept?.checkpoint.specHash === spec.hash ? kept.checkpoint.stopped : undefined);
}

/** How the specs stand: `plan` has all that are not done, whether or not `state` has worked on them. */
export interface Standing {
  readonly project: Project;
  /** Nothing if the specs could not be read. */
  readonly plan?: LanePlan;
  readonly state: RunState;
  readonly refusal?: string;
}

/** All that a lane's pull request is to say. It is of the whole branch, however little of that this run has touched. */
export async function newsOf(lane: PullLane, standing: Standing): Promise<News> {
  const { project, plan, refusal } = standing;
  // What no lane has is the first one's to tell, unless each spec is to have its own.
  const home = project.settings["pull-requests"] === "each" && plan?.branchOf ? undefined : lane.home.targetBranch;
  const isHere = (id: string): boolean => (plan?.branchOf?.get(id) ?? home) === lane.targetBranch;
  const state = partOf(standing.state, lane, isHere);
  const waiting = await findWaiting(lane, standing, state, isHere);
  const waits = !lane.isRetargeted && plan?.waitingLanes?.get(lane.targetBranch);
  const unreadable = state.skipped.filter(({ reason }) => reason === "unreadable");
  const alerts = [
    ...(refusal ? [`The specs were not worked on. ${refusal.split("\n")[0]}`] : []),
    ...unreadable.map(({ spec }) => state.warnings.find((text) => text.includes(spec)) ?? `${spec} cannot be read.`),
    ...(waits ? [`This pull request waits: ${waits}.`] : []),
    ...(await findDeletedSpecs(project, lane)),
  ];
  // A review that could not be met is between its author and Arial. It does not make the specs' work unfinished.
  const isUnfinished =
    state.status === "running" ||
    unreadable.length > 0 ||
    state.workstreams.some(({ spec, status }) => status !== "done" && !isFollowUpPath(spec)) ||
    waiting.some(({ id, isNew }) => !isNew && !isFollowUpId(id));
  return {
    targetBranch: lane.targetBranch,
    state,
    waiting,
    alerts,
    isHeldBack: !!waits,
    isUnfinished: plan && isUnfinished,
  };
}

/** Trouble below it in a stack is not this lane's. */
const waitsForParent = ({ id, status }: WorkstreamState): boolean => isBaseMerge(id) && status === "pending";

/** The run as it bears on one lane. With one lane, that is all of it. */
function partOf(state: RunState, { baseBranch, targetBranch }: PullLane, isHere: (id: string) => boolean): RunState {
  const workstreams = state.workstreams.filter(({ target }) => (target ?? state.targetBranch) === targetBranch);
  const skipped = state.skipped.filter(({ id }) => isHere(id));
  const upToDate = state.upToDate.filter(isHere);
  const count = (one: RunState): number => one.workstreams.length + one.skipped.length + one.upToDate.length;
  const part = { ...state, baseBranch, targetBranch, workstreams, skipped, upToDate };
  if (targetBranch === state.targetBranch && count(part) === count(state)) return state;

  const isOver = workstreams.every(
    (one) => one.status !== "running" && (one.status !== "pending" || one.error || waitsForParent(one)),
  );
  const own: RunState = {
    ...part,
    status: isOver ? "done" : state.status,
    costUsd: sum(...workstreams.map(({ costUsd }) => costUsd)),
    budgetUsd: null,
    durationMs: Math.max(0, ...workstreams.map(({ durationMs }) => durationMs ?? 0)),
    warnings: state.warnings.filter((text) => [...workstreams, ...skipped].some(({ spec }) => text.includes(spec))),
  };
  return withWorkstreams(
    own,
    workstreams.filter((one) => !waitsForParent(one)),
  );
}

async function findWaiting(
  lane: PullLane,
  { project, plan, state: whole }: Standing,
  state: RunState,
  isHere: (id: string) => boolean,
): Promise<Waiting[]> {
  const told = new Map(state.workstreams.map((workstream) => [workstream.id, workstream]));
  const jobs = plan?.jobs ?? [];
  const ofPlan = jobs
    .filter((job) => job.lane === lane.targetBranch)
    .flatMap((job): Waiting[] => {
      const [{ id }, error] = [job.spec, setbackOf(job)];
      const workstream = told.get(id);
      // That it had to wait for another hides what it has asked.
      const isUntold = workstream ? isBlocked(workstream) && job.awaits : job.kind.isAuthored || error;
      return isUntold
        ? [{ id, error, question: openQuestion(job.kept?.checkpoint.story), isNew: !error && !job.kept }]
        : [];
    });

  const putOff = state.skipped.flatMap(({ id, cause }): Waiting[] =>
    cause ? [{ id, error: { code: "blocked", message: cause } }] : [],
  );
  const known = new Set([...whole.upToDate, ...[...whole.skipped, ...whole.workstreams].map(({ id }) => id)]);
  for (const { spec } of jobs) known.add(spec.id);
  const kept =
    lane.pull || lane.targetBranch === project.targetBranch
      ? await listKeptWork(project.repo.git, project.targetBranch)
      : [];
  const others = kept.filter(({ checkpoint }) => !known.has(checkpoint.id) && isHere(checkpoint.id));
  const isOfSpec = others.length > 0 ? await specFinder(project, lane.specsAt) : () => false;
  const ofOthers = others
    .filter(
      (work) => isOfSpec(work) || (isFollowUpId(work.checkpoint.id) && work.checkpoint.stopped?.code === "needs-input"),
    )
    .map(({ checkpoint: { id, stopped, story } }) => ({ id, error: stopped, question: openQuestion(story) }));
  return [...ofPlan, ...putOff, ...ofOthers];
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
