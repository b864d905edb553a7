import type { Problem } from "../../common/problem.js";
import { statusAfter } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import { isBaseMerge } from "../../engine/plan/base-merge.js";
import type { RunState } from "../../engine/state/state.js";
import type { Issue, Pull } from "../../forge/forge.js";
import { treeIdOf } from "../../git/content/objects.js";
import { commitForTarget } from "../../git/content/trees.js";
import { listCommits } from "../../git/history/commits.js";
import { branchRef, deleteBranch, isAncestor, resolveCommit } from "../../git/refs.js";
import { withWorkstreams } from "../../reconcile/combine.js";
import { closedText } from "../../reconcile/decide.js";
import type { PullLane } from "../../reconcile/lane.js";
import { openLanes } from "../../reconcile/lanes/open-lanes.js";
import { orNoSpecs } from "../../reconcile/link.js";
import type { Wake } from "../../reconcile/observe.js";
import { postponed, type Report, type SpecStanding, skipped, type Verdict } from "../../reconcile/report.js";
import { stageOf } from "../../reconcile/requests/answers.js";
import { readLedger } from "../../reconcile/requests/ledger.js";
import { findStatusIssue } from "../../reconcile/status/status-issue.js";
import type { ActionContext } from "../action-context.js";
import { type ArtifactContents, takeEvents, takeWork } from "../artifacts/contents.js";
import type { HandedLane } from "../artifacts/manifest.js";
import { receive } from "../artifacts/plan-artifact.js";
import { handOverArtifactName, listOwn, namesOf } from "../artifacts/transfer.js";
import { conclude, publisherOn, saveUnlessCancelled, stateShipment } from "../deliver.js";
import { closedFirst, isUnmoved, moved, NOT_VERIFIED, objectTo } from "../hand-over/check-commits.js";
import { handedBranch } from "../hand-over/hand-over.js";
import { type Ending, skip } from "../outcome.js";

const NOTHING_HANDED_OVER =
  'No job of this workflow run has handed anything over. See the log of the one with "hand-over: true".';

/** What has become of the commits that were handed over. */
interface Pushed {
  /** For each that is on its branch, its id there. */
  readonly commits: Map<string, string>;
  /** For each lane that did not take them all, why not. */
  readonly problems: Map<string, Problem>;
}

/**
 * Writes what a job of the same run has handed over. It runs no agent, `setup` or `verify`. Where it pushes, and what
 * it lets through, comes from its own event and settings.
 */
export async function publishHandedOver(step: ActionContext, wake: Wake): Promise<Result<Ending>> {
  const [lanes, ledger] = await Promise.all([openLanes(step, wake.scope), readLedger(step)]);
  if (!lanes.ok) return lanes;
  if (!ledger.ok) return ledger;
  const [home] = lanes.value;
  const contents = await receiveHandOver(step, home.targetBranch);
  if (!contents.ok) return contents;
  const handed = contents.value?.manifest.handOver;
  if (!contents.value || !handed) return wake.own ? fail(NOTHING_HANDED_OVER) : ok(skip(NOTHING_HANDED_OVER));
  const taken = await takeWork(
    step,
    contents.value,
    undefined,
    handed.lanes.map((_, index) => handedBranch(index)),
  );
  if (!taken.ok) return unusable(taken.error);
  takeEvents(step, contents.value);

  const pushed: Pushed = { commits: new Map(), problems: new Map() };
  for (const [index, work] of handed.lanes.entries()) {
    const known = lanes.value.find(({ targetBranch }) => targetBranch === work.targetBranch);
    const added =
      known || work.verified.length === 0 ? ok(known) : await home.addLane(work.targetBranch, work.baseBranch);
    if (!added.ok) return added;
    const lane = added.value;
    if (!lane && work.verified.length === 0) continue;
    const problem =
      lane?.baseBranch === work.baseBranch
        ? await pushLane(step, lane, work, index, pushed.commits)
        : moved(work.targetBranch);
    const gone = home.closedPulls.find(({ number }) => number === work.pull);
    if (problem) pushed.problems.set(work.targetBranch, gone ? closedFirst(gone) : problem);
  }

  const labelled =
    handed.report.issues?.length && step.settings.issues ? await step.forge.listIssues({ label: wake.label }) : ok([]);
  if (!labelled.ok) return labelled;
  const statusIssue = await findStatusIssue(step, home);
  const places = [
    statusIssue.issue,
    wake.own?.on,
    wake.issue,
    ...labelled.value,
    ...lanes.value.map(({ pull }) => pull),
    ...home.closedPulls,
  ].flatMap((on) => on ?? []);
  const isInScope = (number: number): boolean => places.some((on) => on.number === number);
  const answers = handed.report.answers.filter(({ on }) => isInScope(on));
  const issues = handed.report.issues?.filter(({ number }) => isInScope(number));
  const report = withClosed(asPushed({ ...handed.report, answers, issues }, pushed), places);
  const { keeping } = handed;
  if (pushed.commits.size > 0) await forgetPushed(step, home, report.state);
  const published = await publisherOn(
    step,
    { lanes: lanes.value, ledger: ledger.value, statusIssue },
    () => keeping,
  )(report);
  const own = wake.own && { ...wake.own.request, id: handed.own ?? wake.own.request.id };
  return ok(await conclude(step, report, { ...published, lanes: lanes.value, own, keeping }));
}

const unusable = (cause: string): Result<never> =>
  fail(`What was handed over cannot be used: ${cause}. Re-run this job, or start a new run: the work is kept.`);

async function receiveHandOver(step: ActionContext, target: string): Promise<Result<ArtifactContents | undefined>> {
  const listed = await listOwn();
  if (!listed.ok) return listed;
  const artifact = listed.value.find(({ name }) => namesOf(handOverArtifactName(target)).includes(name));
  if (!artifact) return ok(undefined);
  const contents = await receive(step, artifact);
  return contents.ok ? contents : unusable(contents.error);
}

/** Pushes each verified commit in turn, as a single job would have, and adds those that arrive to `onBranch`. */
async function pushLane(
  step: ActionContext,
  lane: PullLane,
  work: HandedLane,
  index: number,
  onBranch: Map<string, string>,
): Promise<Problem | undefined> {
  const { repo, settings, signal } = step;
  const last = work.verified.at(-1);
  if (!last) return undefined;
  if ((await resolveCommit(repo.git, branchRef(handedBranch(index)))) !== last) return NOT_VERIFIED;
  const between = (from: string, to: string) => listCommits(repo.git, "--first-parent", to, `^${from}`, "--");
  const idNow = (commit: string): string => onBranch.get(commit) ?? commit;
  // This job is being run again.
  if (lane.head && (await isAncestor(repo.git, last, lane.head))) {
    for (const { id } of await between(work.start, last)) onBranch.set(id, id);
    return undefined;
  }
  if (!(await isUnmoved(repo.git, lane, { ...work, start: idNow(work.start) }))) return moved(lane.targetBranch);
  const checked = await lane.check();
  if (!checked.ok) return { code: "git", message: checked.error };

  const project = step.projectOf(lane, orNoSpecs(await step.readSpecs(lane.specsAt), settings.specs));
  let from = work.start;
  for (const to of work.verified) {
    const objection = await objectTo(project, lane, from, to, idNow);
    if (objection) return objection;
    // Signing or a rebase gives a commit another id and the same files, so those after it are only put on top.
    const tip = await lane.target.tip();
    let top = idNow(from);
    const made = new Map<string, string>();
    for (const {
      id,
      parents: [parent, ...merged],
      message,
    } of await between(from, to)) {
      const tree = await treeIdOf(repo.git, id);
      const isAsMade = parent === top && merged.every((other) => idNow(other) === other);
      top = isAsMade ? id : await commitForTarget(repo, tree, [top, ...merged.map(idNow)], message.trimEnd(), signal);
      made.set(id, top);
    }
    const advance = await lane.target.advance(tip, top);
    if (advance.kind !== "advanced") return advance.kind === "moved" ? moved(lane.targetBranch) : advance.problem;
    for (const [id, own] of made) onBranch.set(id, advance.remade?.get(own) ?? own);
    // Someone has pushed on top already, and the rest was not verified with that.
    if (to !== last && (await lane.target.tip()) !== onBranch.get(to)) return moved(lane.targetBranch);
    from = to;
  }
  return undefined;
}

/** The report as it is true now: only what was pushed is done. */
function asPushed(report: Report, { commits, problems }: Pushed): Report {
  const problemOn = (target: string): Problem => problems.get(target) ?? [...problems.values()][0] ?? NOT_VERIFIED;
  function stateOf(state: RunState): RunState {
    const workstreams = state.workstreams.map((workstream) => {
      if (workstream.status !== "done") return workstream;
      const commit = commits.get(workstream.commit ?? "");
      // A lane of a stack may have found nothing to take in.
      if (!commit && isBaseMerge(workstream.id) && !problems.has(workstream.target ?? state.targetBranch))
        return workstream;
      if (commit) return { ...workstream, commit };
      const error = problemOn(workstream.target ?? state.targetBranch);
      return { ...workstream, status: statusAfter(error), error, commit: null, kept: "finished" as const };
    });
    return withWorkstreams(state, workstreams);
  }
  function verdictOf(verdict: Verdict): Verdict {
    if (verdict.kind === "ran") return { ...verdict, state: stateOf(verdict.state) };
    if (verdict.kind !== "done" || !verdict.commit) return verdict;
    const commit = commits.get(verdict.commit);
    if (!commit) return postponed(problemOn(report.state.targetBranch).message);
    return { ...verdict, commit, text: verdict.text.replace(verdict.commit.slice(0, 7), commit.slice(0, 7)) };
  }
  const state = stateOf(report.state);
  function standingOf(spec: SpecStanding): SpecStanding {
    const error = spec.kind === "open" && state.workstreams.find(({ id }) => id === spec.id)?.error;
    if (!error) return spec;
    return {
      ...spec,
      kind: statusAfter(error) === "failed" ? "failed" : "waiting",
      text: error.message,
      mention: undefined,
    };
  }
  return {
    ...report,
    state,
    status: report.status && { ...report.status, specs: report.status.specs.map(standingOf) },
    answers: report.answers.map((answer) => ({ ...answer, verdict: verdictOf(answer.verdict) })),
    news: report.news.map((news) => ({
      ...news,
      state: stateOf(news.state),
      isUnfinished: problems.has(news.targetBranch) || news.isUnfinished,
    })),
  };
}

/** No later run works for what was closed meanwhile, so its requests end here, and their work waits for nothing. */
function withClosed(report: Report, places: readonly (Issue | Pull)[]): Report {
  const lapsed = new Set<string>();
  const answers = report.answers.map((answer) => {
    const { verdict } = answer;
    const on = places.find(({ number, isOpen }) => number === answer.on && !isOpen);
    if (!on || stageOf(verdict) !== "started") return answer;
    for (const { id, status } of verdict.kind === "ran" ? verdict.state.workstreams : [])
      if (status !== "done") lapsed.add(id);
    const text = `${closedText(on)} That came before this was pushed. If you still want it, put it in a spec.`;
    return { ...answer, verdict: skipped(text) };
  });
  const workstreams = report.state.workstreams.filter(({ id }) => !lapsed.has(id));
  return { ...report, answers, state: withWorkstreams(report.state, workstreams) };
}

/** The saved state still has all the work as waiting. A newer one leaves out what has been pushed. */
async function forgetPushed(step: ActionContext, home: PullLane, state: RunState): Promise<void> {
  const done = state.workstreams.filter(({ status }) => status === "done");
  if (done.length === 0) return;
  for (const { branch } of done) await deleteBranch(step.repo.git, branch).catch(() => {});
  await saveUnlessCancelled(step, stateShipment(step, home), state);
}
