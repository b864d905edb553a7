import { fail, ok, type Result } from "../../common/result.js";
import type { Plan } from "../../engine/plan/plan.js";
import type { Project } from "../../engine/project.js";
import { listCommits } from "../../git/history/commits.js";
import { requestsIn } from "../../git/history/story-trailers.js";
import { mergeBase } from "../../git/refs.js";
import type { Settings } from "../../settings/load.js";
import { changedSpecs } from "../../specs/changed.js";
import { findDropped } from "../../specs/dropped.js";
import { type FollowUp, followUpSpec } from "../../specs/follow-up.js";
import { readReceipts } from "../../specs/receipts.js";
import type { SpecSet } from "../../specs/spec.js";
import type { PullLane } from "../lane.js";
import { orNoSpecs, type Workplace } from "../link.js";
import type { OpenRequest } from "../observe.js";
import { ignored, postponed, refused, skipped, type Verdict } from "../report.js";
import { fixFollowUp, NOT_ARIALS, type Span, workstreamsOn } from "./follow-up.js";
import { readRepair } from "./red-ci.js";
import { readReview } from "./review.js";

/** Work for agents. */
export interface Assignment {
  readonly project: Project;
  readonly plan: Plan;
  /** What it is, where it has no spec file. */
  readonly followUp?: FollowUp;
}

export interface Dropping {
  readonly project: Project;
  readonly drop: readonly string[];
}

type Assigned<T = Assignment> = Promise<Result<T, Verdict>>;

/** The work that a request comes to on its lane as that is now, or its answer if it comes to none. */
export async function assign(place: Workplace, lane: PullLane, request: OpenRequest): Assigned<Assignment | Dropping> {
  const { ask } = request;
  const span = { ...lane, basis: (await lane.parent?.target.tip()) ?? lane.basis, tip: await lane.target.tip() };
  if (ask.name === "label") return assignOwnSpecs(place, lane, span);
  if (ask.name === "run") {
    if (!lane.isOwn && ask.ids.length === 0) return assignOwnSpecs(place, lane, span);
    const specs = await place.readSpecs(lane.isOwn ? lane.specsAt : span.tip);
    if (!specs.ok) return fail(refused(specs.error));
    if (ask.ids.length > 0) return assignSpecs(place, lane, specs.value, { only: [...ask.ids], unnamed: [] });
    const all = await assignSpecs(place, lane, specs.value, {});
    return all.ok ? ok({ ...all.value, plan: onlyFor(lane, all.value.plan) }) : all;
  }

  // Arial's own branch may lack the base's newest specs, but those have no work on it either.
  const specs = orNoSpecs(await place.readSpecs(span.tip), place.settings.specs);
  if (ask.name === "drop") return assignDrop(place, lane, span, request, { specs, ids: ask.ids });
  const followUp = await readFollowUp(place, span, request, specs);
  return followUp.ok ? assignFollowUp(place, lane, request, specs, followUp.value) : followUp;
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

/** A drop's commit names its request. So it is never done again, to newer work, even if its answer is lost. */
async function assignDrop(
  place: Workplace,
  lane: PullLane,
  { basis, tip }: Span,
  { id }: OpenRequest,
  { specs, ids }: { specs: SpecSet; ids: readonly string[] },
): Assigned<Dropping> {
  const commits = await listCommits(place.repo.git, tip, `^${basis}`, "--");
  const earlier = commits.find(({ message }) => requestsIn(message).includes(id));
  if (earlier) return fail(skipped(`This was dropped already, in ${earlier.id.slice(0, 7)}.`));
  return ok({ project: place.projectOf(lane, specs), drop: ids });
}

async function readFollowUp(place: Workplace, span: Span, request: OpenRequest, specs: SpecSet): Assigned<FollowUp> {
  const { ask, comment, pull } = request;
  if (ask.name === "fix" && comment) return ok(await fixFollowUp(place.repo.git, span, comment, ask.text, specs.specs));
  if ((await workstreamsOn(place.repo.git, span)).length === 0) return fail(ignored(NOT_ARIALS));
  if (ask.name === "ci") return readRepair(place, span, ask.run, specs.specs);
  if (ask.name !== "review") throw new Error(`"${ask.name}" is no follow-up`);
  const review = await readReview(place, span, { number: pull.number, review: ask.review }, specs.specs);
  return review.ok ? review : fail(postponed(review.error));
}

/** Makes a review, a comment or a failed workflow the one workstream of a run, unless its receipt shows that it was. */
async function assignFollowUp(
  place: Workplace,
  lane: PullLane,
  { isOld }: OpenRequest,
  specs: SpecSet,
  followUp: FollowUp,
): Assigned {
  const receipts = await readReceipts(place.repo.git, await lane.target.tip());
  if (!receipts.ok) return fail(postponed(receipts.error));
  const spec = followUpSpec(followUp);
  if (receipts.value.some(({ hash }) => hash === spec.hash)) {
    const text = `This ${followUp.kind === "ci" ? "workflow run" : followUp.kind} has been handled.`;
    return fail((isOld ? ignored : skipped)(text));
  }
  const project = place.projectOf(lane.home, { ...specs, specs: [spec] }, { only: [], force: false });
  const plan = await lane.planFor(project, { catchesUp: false });
  return plan.ok ? ok({ project, plan: plan.value, followUp }) : fail(postponed(plan.error));
}
