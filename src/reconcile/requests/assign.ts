import { fail, ok, type Result } from "../../common/result.js";
import { typed } from "../../common/text.js";
import type { Plan } from "../../engine/plan/plan.js";
import type { Project } from "../../engine/project.js";
import type { ReviewComment } from "../../forge/forge.js";
import { mergeBase } from "../../git/refs.js";
import type { Settings } from "../../settings/load.js";
import { changedSpecs } from "../../specs/changed.js";
import { findDropped } from "../../specs/dropped.js";
import { type FollowUp, followUpSpec } from "../../specs/follow-up.js";
import { issueId } from "../../specs/issue.js";
import { readReceipts } from "../../specs/receipts.js";
import type { SpecSet } from "../../specs/spec.js";
import type { PullLane } from "../lane.js";
import { orNoSpecs, type Workplace } from "../link.js";
import { ignored, postponed, refused, skipped, type Verdict } from "../report.js";
import type { Aim, Steering } from "./aim.js";
import { isPull, type OpenRequest } from "./conversation.js";
import { fixFollowUp, NOT_ARIALS, type Span, workstreamsOn } from "./follow-up.js";
import { readRepair } from "./red-ci.js";
import type { Request } from "./request.js";
import { readReview } from "./review.js";
import { isUntampered } from "./rights.js";
import { questionIn, recoverStories, storiesIn } from "./saved-stories.js";
import { findAim, findCarriedOut, takeCommand, workstreamIdOf } from "./steering.js";

/** Work for agents. */
export interface Assignment {
  readonly project: Project;
  readonly plan: Plan;
  /** What it is, where it has no spec file. */
  readonly followUp?: FollowUp;
  /** For a review, its inline comments. */
  readonly comments?: readonly ReviewComment[];
  /** The specs that have been told something, and cannot run yet. */
  readonly putBy?: readonly string[];
}

export interface Dropping {
  readonly project: Project;
  readonly lane: PullLane;
  readonly drop: readonly string[];
  readonly reason?: string;
}

type Assigned<T = Assignment> = Promise<Result<T, Verdict>>;

/** The work that a request comes to on its lane as that is now, or its answer if it comes to none. */
export async function assign(place: Workplace, lane: PullLane, request: OpenRequest): Assigned<Assignment | Dropping> {
  const { ask } = request;
  const span = { ...lane, basis: (await lane.parent?.target.tip()) ?? lane.basis, tip: await lane.target.tip() };
  if (ask.name === "label") return assignOwnSpecs(place, lane, span);
  if (ask.name === "run") return assignRun(place, lane, span, request, ask.ids);
  if (ask.name === "review" || ask.name === "ci" || ask.name === "help")
    return assignFollowUp(place, lane, span, request);

  // A commit names the request that it carries out. So none is done again, to newer work, even if its answer is lost.
  const earlier = await findCarriedOut(
    place,
    { ...span, tip: isPull(request.on) ? span.tip : await lane.wholeTip() },
    request.id,
  );
  if (earlier) return fail(skipped(`This was done already, in ${earlier.slice(0, 7)}.`));
  const read = await place.readSpecs(lane.isOwn ? lane.specsAt : span.tip);
  const specs = read.ok ? read.value : await backgroundSpecs(place, span);
  const aim = await findAim(place.projectOf(lane.home, specs), lane, span, request, ask);
  if (!aim.ok) return fail(ask.name === "drop" ? { kind: "help", text: aim.error } : refused(aim.error));
  const { ids } = aim.value;
  if (ask.name === "drop") {
    const holder = isPull(request.on) ? lane : ((await lane.laneOf(specs, ids[0] ?? "")) ?? lane);
    return ok({ project: place.projectOf(lane.home, specs), lane: holder, drop: ids, reason: ask.reason });
  }
  if (ids.length > 0) return assignCommand(place, lane, span, request, { specs, verb: ask.name, ...aim.value });
  if (ask.name === "retry") return assignRun(place, lane, span, request, []);
  return isPull(request.on)
    ? assignFollowUp(place, lane, span, request)
    : fail(refused('Begin with the id of a spec, as in "/arial fix <id> <text>".'));
}

/** Arial's own branch may lack the base's newest specs, but those have no work on it either. */
const backgroundSpecs = async (place: Workplace, { tip }: Span): Promise<SpecSet> =>
  orNoSpecs(await place.readSpecs(tip), place.settings.specs);

async function assignRun(
  place: Workplace,
  lane: PullLane,
  span: Span,
  { on }: OpenRequest,
  ids: readonly string[],
): Assigned {
  if (!lane.isOwn && ids.length === 0) return assignOwnSpecs(place, lane, span);
  const specs = await place.readSpecs(lane.isOwn ? lane.specsAt : span.tip);
  if (!specs.ok) return fail(refused(specs.error));
  const about = specs.value.specs.flatMap(({ id }) => (!isPull(on) && id === issueId(on.number) ? id : []));
  const only = ids.length > 0 ? [...ids] : about;
  if (only.length > 0) return assignSpecs(place, lane, specs.value, { only, unnamed: [] });
  const all = await assignSpecs(place, lane, specs.value, {});
  return all.ok && isPull(on) ? ok({ ...all.value, plan: onlyFor(lane, all.value.plan) }) : all;
}

interface Command extends Aim {
  readonly verb: Exclude<Steering["name"], "drop">;
  readonly specs: SpecSet;
}

/** An `answer`, a `fix` or a `retry` for some workstreams. One of them may be an earlier review or comment. */
async function assignCommand(
  place: Workplace,
  lane: PullLane,
  span: Span,
  request: OpenRequest,
  command: Command,
): Assigned {
  const { verb, ids, specs } = command;
  const origin = ids.length === 1 && request.failed.find((other) => workstreamIdOf(other) === ids[0]);
  if (origin) {
    const isGenuine = await isUntampered(place.forge, origin.comment);
    if (!isGenuine.ok) return fail(postponed(isGenuine.error));
    if (!isGenuine.value) return fail(refused(`Someone who cannot push has edited ${origin.id}. Ask for it anew.`));
    return assignFollowUp(place, lane, span, request, origin, (project) =>
      takeCommand(project, span.tip, request, verb, command),
    );
  }
  const taken = await takeCommand(place.projectOf(lane.home, specs), await lane.wholeTip(), request, verb, command);
  if (!taken.ok) return fail(refused(taken.error));
  const assigned = await assignSpecs(place, lane, specs, { only: taken.value, unnamed: taken.value, force: false });
  if (!assigned.ok || verb === "retry") return assigned;
  const { plan } = assigned.value;
  const putBy = taken.value.filter((id) => plan.skipped.some((unit) => unit.id === id));
  const warnings = [...plan.warnings, ...putBy.map((id) => `The ${verb} for ${id} is kept until that can run.`)];
  return ok({ ...assigned.value, putBy, plan: { ...plan, warnings } });
}

async function assignSpecs(place: Workplace, lane: PullLane, specs: SpecSet, chosen: Partial<Settings>): Assigned {
  const project = place.projectOf(lane.home, specs, chosen);
  const plan = await lane.planFor(project, { catchesUp: true });
  return plan.ok ? ok({ project, plan: plan.value }) : fail(refused(plan.error));
}

/** A command without ids is about the pull request that it is on. */
function onlyFor({ targetBranch }: PullLane, plan: Plan): Plan {
  const own = plan.jobs.filter(({ lane }) => lane === targetBranch);
  const wanted = new Set(own.map(({ spec }) => spec.id));
  for (const { spec, needs } of plan.jobs.toReversed())
    if (wanted.has(spec.id)) for (const need of needs) wanted.add(need);
  return { ...plan, jobs: plan.jobs.filter(({ spec }) => wanted.has(spec.id)) };
}

/** The specs that the pull request adds or changes. */
async function assignOwnSpecs(place: Workplace, lane: PullLane, { basis, tip }: Span): Assigned {
  const { repo, settings } = place;
  const specs = await place.readSpecs(tip);
  if (!specs.ok) return fail(refused(specs.error));
  const fork = (await mergeBase(repo.git, basis, tip)) ?? basis;
  const changed = await changedSpecs(repo.git, specs.value.specs, fork, tip);
  const own = changed.filter(({ id }) => settings.only.length === 0 || settings.only.includes(id));
  if (own.length === 0) return fail(skipped(`This pull request adds or changes no spec in ${settings.specs}.`));
  // Naming a dropped spec would bring it back, and nobody has named these.
  const dropped = await Promise.all(own.map(findDropped(repo.git, tip, specs.value, settings.only)));
  const only = own.filter((_, index) => !dropped[index]).map(({ id }) => id);
  if (only.length === 0) return fail(skipped('Its specs are dropped. Edit one, or name it with "/arial run <id>".'));
  return assignSpecs(place, lane, specs.value, { only, unnamed: settings.only.length > 0 ? [] : only });
}

async function readFollowUp(
  place: Workplace,
  span: Span,
  number: number,
  { ask, comment }: Request,
  { specs }: SpecSet,
): Assigned<Pick<Assignment, "comments"> & { followUp: FollowUp }> {
  if (ask.name === "fix" && comment)
    return ok({ followUp: await fixFollowUp(place.repo.git, span, comment, ask.text, specs) });
  if (!span.isOwn && (await workstreamsOn(place.repo.git, span)).length === 0) return fail(ignored(NOT_ARIALS));
  if (ask.name === "ci") {
    const repair = await readRepair(place, span, ask.run, specs);
    return repair.ok ? ok({ followUp: repair.value }) : repair;
  }
  if (ask.name !== "review") throw new Error(`"${ask.name}" is no follow-up`);
  const review = await readReview(place, span, { number, review: ask.review }, specs);
  return review.ok ? review : fail(postponed(review.error));
}

/**
 * Makes `origin`, a review, a comment or a failed workflow, the one workstream of a run, unless its receipt shows that
 * it was. Where a later `request` goes on with it, `steer` writes that into its story.
 */
async function assignFollowUp(
  place: Workplace,
  lane: PullLane,
  span: Span,
  request: OpenRequest,
  origin: Request = request,
  steer?: (project: Project) => Promise<Result<unknown>>,
): Assigned {
  const specs = await backgroundSpecs(place, span);
  const read = await readFollowUp(place, span, request.on.number, origin, specs);
  // Whoever gave a command waits for an answer, even where a red run would get none.
  if (!read.ok) return fail(steer && "isSilent" in read.error ? { ...read.error, isSilent: false } : read.error);
  const receipts = await readReceipts(place.repo.git, span.tip);
  if (!receipts.ok) return fail(postponed(receipts.error));
  const { kind } = read.value.followUp;
  const spec = followUpSpec(read.value.followUp);
  if (receipts.value.some(({ hash }) => hash === spec.hash))
    return fail((request.isOld ? ignored : skipped)(`This ${kind === "ci" ? "workflow run" : kind} has been handled.`));

  const own = place.projectOf(lane.home, { ...specs, specs: [spec] }, { only: [], force: false });
  const project = { ...own, rereadSpecs: undefined };
  const stories = storiesIn(request.markers);
  await recoverStories(project, span.tip, stories);
  const steered = await steer?.(project);
  if (steered && !steered.ok) return fail(refused(steered.error));
  const plan = await lane.planFor(project, { catchesUp: false });
  if (!plan.ok) return fail(postponed(plan.error));
  const warnings = stories
    .filter((saved) => saved.id !== spec.id && questionIn(saved))
    .map(({ id }) => `This does not answer the question of ${id}. "/arial answer ${typed(id)} <text>" does.`);
  return ok({ ...read.value, project, plan: { ...plan.value, warnings: [...plan.value.warnings, ...warnings] } });
}
