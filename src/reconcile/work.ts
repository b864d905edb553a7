import { fail, ok, type Result } from "../common/result.js";
import { type Drop, type DropRequest, dropText } from "../engine/drop/drop.js";
import type { Plan } from "../engine/plan/plan.js";
import { plannedState } from "../engine/plan/planned-state.js";
import type { Project } from "../engine/project.js";
import type { Publisher } from "../engine/session.js";
import type { RunState } from "../engine/state/state.js";
import { combineStates, withWorkstreams } from "./combine.js";
import { answerTo, type Decision, jobsToStart } from "./decide.js";
import { issueNewsOf } from "./issues/issue-news.js";
import { withIssues } from "./issues/issue-specs.js";
import type { Lanes, PullLane } from "./lane.js";
import { createOwnerFinder, type OwnerFinder } from "./lanes/owners.js";
import { createTogetherCheck, type TogetherCheck } from "./lanes/verify-together.js";
import { findHolders, wholeTipOf } from "./lanes/work-on-lanes.js";
import { noSpecs, orNoSpecs, type Workplace } from "./link.js";
import type { Observation } from "./observe.js";
import type { Publish } from "./publish.js";
import { makeRoomToAsk, untoldQuestions } from "./pull/ask.js";
import { findDeletedSpecs } from "./pull/deleted-specs.js";
import { newsOf, type Standing } from "./pull/news.js";
import { type Answer, ignored, postponed, type Report, refused, type Verdict } from "./report.js";
import { isSilent, outcomeOfReview } from "./requests/answers.js";
import { type Assignment, assign, type Dropping } from "./requests/assign.js";
import type { OpenRequest } from "./requests/conversation.js";
import { settleFollowUps } from "./requests/follow-up.js";
import { ALREADY_TRIED } from "./requests/red-ci.js";
import { recoverStories, type SavedStory, storiesOfKeptWork } from "./requests/saved-stories.js";
import { repliesTo } from "./requests/threads.js";
import { findBroken } from "./status/broken-specs.js";
import { monthCost } from "./status/month-cost.js";
import { standingsOf } from "./status/standings.js";

export interface Task extends Assignment {
  readonly lanes: readonly PullLane[];
  /** Without one, it is the specs'. */
  readonly request?: OpenRequest;
  readonly publisher: Publisher;
}

/** How a front end has the work done. A failure means that nothing was changed. */
export interface Worker {
  run(task: Task): Promise<Result<RunState>>;
  drop(request: DropRequest): Promise<Result<Drop>>;
  /** A job that runs no `verify` has this. It is called where a later one has to. */
  putOffVerify?(): void;
}

/** One run of the loop, and what it has come to so far. */
interface Round {
  readonly place: Workplace;
  readonly seen: Observation;
  readonly worker: Worker;
  readonly publish: Publish;
  readonly answers: Answer[];
  readonly ownersOf: OwnerFinder;
  readonly together: TogetherCheck;
  total?: RunState;
  begunAt?: number;
}

/** It buys nothing, whereas 0 would mean no limit. */
export const SPENT = 1e-9;

const NO_PLAN: Plan = { jobs: [], upToDate: [], skipped: [], warnings: [], landedBranches: [] };

/**
 * Carries out the requests one by one, each on what the one before has left, and then the specs. `publish` is told of
 * the way there. The report that this gives is the caller's to publish, once it has saved what is not pushed.
 */
export async function work(
  given: Workplace,
  seen: Observation,
  { answers, steps }: Decision,
  worker: Worker,
  publish: Publish,
): Promise<Report> {
  const [home] = seen.lanes;
  const place = seen.issues ? withIssues(given, seen.issues.texts, seen.issues.label) : given;
  const specs = seen.stories.length > 0 ? await place.readSpecs(home.specsAt) : undefined;
  if (specs?.ok) await recoverStories(place.projectOf(home, specs.value), await home.wholeTip(), seen.stories);

  const round: Round = {
    place,
    seen,
    worker,
    publish,
    answers: [...answers],
    ownersOf: createOwnerFinder(place, seen.lanes[0]),
    together: createTogetherCheck(place, seen.lanes, worker.putOffVerify),
  };
  for (const request of steps) {
    // What has not begun stays open as it is.
    if (place.signal.aborted) break;
    round.answers.push(await requestStep(round, request));
    await publish(reportOf(round));
  }
  if (!home.isOwn) return reportOf(round);

  const standing = await specsStep(round);
  const news = await finalNews(round, standing);
  const { state, refusal } = standing;
  for (const lane of seen.lanes) (await findDeletedSpecs(standing.project, lane)).forEach(place.warn);
  if (seen.specs === "asked") return reportOf(round, { ...news, state, refusal });
  // What is wrong with the specs is no failure of a run that was woken for something else.
  if (refusal) place.warn(refusal);
  const skipped = state.skipped.filter(({ reason }) => reason !== "unreadable");
  return reportOf(round, { state: withWorkstreams({ ...state, skipped }, state.workstreams), ...news });
}

function reportOf({ place, seen, answers, total }: Round, more: Partial<Report> = {}): Report {
  const state = total ?? plannedState(place.projectOf(seen.lanes[0], noSpecs(place.settings.specs)), NO_PLAN);
  return { startedAt: seen.startedAt, state, answers: [...answers], news: [], ...more };
}

/** What the pull requests and the issues are to say. */
async function gatherNews(round: Round, standing: Standing): Promise<Pick<Report, "news" | "issues">> {
  const { place, seen, answers } = round;
  const stories = await storiesOfKeptWork(standing.project);
  const told = [...seen.stories, ...answers.flatMap((answer) => answer.stories ?? [])];
  const news = await Promise.all(
    seen.lanes.map(async (lane) => {
      const questions = untoldQuestions(lane, standing, stories, told);
      await makeRoomToAsk(
        place,
        standing.project,
        lane,
        questions.map(({ id }) => id),
      );
      return { ...(await newsOf(lane, standing)), questions };
    }),
  );
  return { news, issues: await issueNewsOf(seen.lanes[0], seen.issues?.all ?? [], standing, stories) };
}

/** At the end there is also how the lanes fare together, and how every spec stands. */
async function finalNews(round: Round, standing: Standing): Promise<Pick<Report, "news" | "issues" | "status">> {
  const { place, seen, worker } = round;
  const { project, plan } = standing;
  const gathered = await gatherNews(round, standing);
  const together = await round.together.byLane(project);
  const news = gathered.news.map((one) => ({ ...one, together: together.get(one.targetBranch) }));
  const { found, issue } = seen.statusIssue;
  if (!plan || !(found || project.settings["pull-requests"] === "each")) return { ...gathered, news };
  const isWhole = found !== undefined && project.settings.only.length === 0;
  const broken =
    isWhole && found.ok
      ? await findBroken(place, project, seen.lanes[0].specsAt, issue?.body, worker.putOffVerify)
      : undefined;
  const specs = await standingsOf(standing, round.ownersOf);
  return { ...gathered, news, status: { isWhole, specs, cost: monthCost(project), broken } };
}

const withTotal = ({ total }: Round, state: RunState): RunState => (total ? combineStates(total, state) : state);

/** All steps share one budget and one deadline. */
async function run(round: Round, task: Task): Promise<Result<RunState>> {
  const { settings, now } = task.project;
  const elapsed = round.begunAt === undefined ? 0 : now() - round.begunAt;
  round.begunAt ??= now();
  const { "budget-usd": budget, deadline } = settings;
  const left = {
    "budget-usd": budget && Math.max(budget - (round.total?.costUsd ?? 0), SPENT),
    deadline: deadline && Math.max(deadline - elapsed, 1),
  };
  const specs = task.plan.jobs.flatMap(({ spec, kind }) => (kind.isAuthored && !task.followUp ? spec : []));
  const owners = await round.ownersOf(specs);
  // What a review costs is borne by the owner of the work that it is about.
  const [followUp] = task.followUp ? task.plan.jobs : [];
  if (followUp) owners.set(followUp.spec.id, await ownersOfLane(round, followUp.lane));
  return round.worker.run({ ...task, project: { ...task.project, owners, settings: { ...settings, ...left } } });
}

async function ownersOfLane({ place, seen, ownersOf }: Round, branch: string): Promise<readonly string[]> {
  const lane = seen.lanes.find(({ targetBranch }) => targetBranch === branch);
  const specs = lane && seen.statusIssue.found && (await place.readSpecs(lane.specsAt));
  if (!lane || !specs?.ok) return [];
  const holders = await findHolders(place.repo, await wholeTipOf(place.repo, seen.lanes), specs.value);
  return [
    ...new Set([...(await ownersOf(specs.value.specs.filter(({ id }) => holders.get(id) === branch))).values()].flat()),
  ];
}

async function requestStep(round: Round, request: OpenRequest): Promise<Answer> {
  const { place, seen, answers } = round;
  const lane = seen.lanes.find(({ pull }) => pull?.number === request.on.number) ?? seen.lanes[0];
  if (answers.some(({ ids, verdict }) => ids.includes(request.id) && !isSilent(verdict)))
    return answerTo(request, ignored(ALREADY_TRIED));
  const assigned = await assign(place, lane, request);
  if (!assigned.ok) return answerTo(request, assigned.error);
  if ("drop" in assigned.value) return drop(round, request, assigned.value);

  const { project, plan, comments = [], putBy = [] } = assigned.value;
  async function answerWith(verdict: Verdict): Promise<Answer> {
    const outcome = outcomeOfReview(verdict);
    const threads = outcome && (await repliesTo(place.repo.git, comments, outcome));
    const stories = await storiesOf(round, project, [...plan.jobs.map(({ spec }) => spec.id), ...putBy]);
    return { ...answerTo(request, verdict), stories, threads };
  }
  const tell = async (state: RunState) =>
    round.publish(reportOf(round, { answers: [...answers, await answerWith({ kind: "ran", state })] }));
  async function check(planned: RunState): Promise<Result<void>> {
    const checked = await lane.check(plan);
    const problem = checked.ok ? (await tell(planned)).problem : checked.error;
    return problem ? fail(problem) : ok();
  }
  const ran = await run(round, { ...assigned.value, lanes: seen.lanes, request, publisher: { check, tell } });
  // Nobody has asked for a repair, so Arial speaks of a refusal only where it has already said that it begins.
  if (!ran.ok) return answerWith(postponed(ran.error, request.ask.name === "ci"));
  const { state, declined } = settleFollowUps(ran.value);
  round.total = withTotal(round, state);
  return answerWith(declined ?? { kind: "ran", state });
}

/** The stories of some workstreams as they are now. One that a comment has, and that is over, is empty. */
async function storiesOf({ seen, answers }: Round, project: Project, ids: readonly string[]): Promise<SavedStory[]> {
  const told = [...seen.stories, ...answers.flatMap(({ stories = [] }) => stories)];
  const kept = await storiesOfKeptWork(project);
  return ids.flatMap(
    (id) =>
      kept.find((one) => one.id === id) ?? (told.some((one) => one.id === id) ? { id, specHash: "", story: [] } : []),
  );
}

async function drop(
  round: Round,
  request: OpenRequest,
  { project, lane, drop: ids, reason }: Dropping,
): Promise<Answer> {
  const { signal, warn } = round.place;
  const checked = await lane.check();
  if (!checked.ok) return answerTo(request, postponed(checked.error));
  const { target, basis: base, baseBranch, targetBranch } = lane;
  const where = { project, target, base, branches: { baseBranch, targetBranch } };
  const dropped = await round.worker.drop({ ...where, ids, reason, request: request.id, signal, warn });
  if (!dropped.ok) return answerTo(request, (signal.aborted ? postponed : refused)(dropped.error));
  const verdict = { kind: "done", text: dropText(dropped.value, targetBranch), commit: dropped.value.commit } as const;
  return { ...answerTo(request, verdict), stories: await storiesOf(round, project, dropped.value.ids) };
}

/** The lanes that stand on one which an earlier step has moved. */
async function stackedOnMoved(lanes: Lanes): Promise<string[]> {
  const stacked: string[] = [];
  for (const { targetBranch, parent } of lanes) {
    if (parent && (stacked.includes(parent.targetBranch) || (await parent.target.tip()) !== parent.start))
      stacked.push(targetBranch);
  }
  return stacked;
}

/** The last step. Even where it starts nothing, its plan says how the specs stand. */
async function specsStep(round: Round): Promise<Standing> {
  const { place, seen, total } = round;
  const { lanes } = seen;
  const [lane] = lanes;
  const specs = await place.readSpecs(lane.specsAt);
  const chosen = seen.specs === "asked" ? {} : { force: false };
  const project = {
    ...place.projectOf(lane, orNoSpecs(specs, place.settings.specs), chosen),
    isUnasked: place.isUnasked,
  };
  const idle = (plan: Plan): RunState => withTotal(round, plannedState(project, { ...plan, jobs: [] }));
  const failing = specs.ok && seen.specs !== "none" ? await round.together.failing(project) : [];
  const whole = specs.ok ? await lane.planFor(project, { catchesUp: true, failing, started: seen.started }) : specs;
  if (!whole.ok) return { project, state: idle(NO_PLAN), refusal: whole.error };

  const standing = { project, plan: whole.value };
  const plan = {
    ...whole.value,
    jobs: jobsToStart(whole.value.jobs, seen.specs, total?.workstreams ?? [], await stackedOnMoved(lanes)),
  };
  if (plan.jobs.length === 0 && (total || seen.specs !== "asked")) return { ...standing, state: idle(plan) };
  async function tell(now: RunState): Promise<unknown> {
    const state = withTotal(round, now);
    const { news, issues } = await gatherNews(round, { ...standing, state });
    const worked = news.filter((one) => one.state.workstreams.length > 0);
    return round.publish(reportOf(round, { news: worked, issues, state }));
  }
  async function check(planned: RunState): Promise<Result<void>> {
    const checked = await lane.check(plan);
    if (!checked.ok || !seen.issues) return checked;
    // Whoever labelled an issue waits to see that work has begun.
    const state = withTotal(round, planned);
    const issues = await issueNewsOf(lane, seen.issues.all, { ...standing, state }, await storiesOfKeptWork(project));
    const { problem } = await round.publish(reportOf(round, { state, issues }));
    return problem ? fail(problem) : ok();
  }
  const ran = await run(round, { project, plan, lanes, publisher: { check, tell } });
  return ran.ok
    ? { ...standing, state: withTotal(round, ran.value) }
    : { ...standing, state: idle(plan), refusal: ran.error };
}
