import type { Problem } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import { fixesIn, lastOf } from "../../common/story.js";
import type { Incoming } from "../../git/merging/incoming.js";
import { refuseGit } from "../../git/repository.js";
import { type DroppedSpec, findDropped } from "../../specs/dropped.js";
import { confirmReceipt } from "../../specs/history.js";
import { hasLostReceipt, matchReceipts, type Receipt, readReceipts } from "../../specs/receipts.js";
import { type Spec, type TitledSpec, withTitle } from "../../specs/spec.js";
import type { Checkpoint, Work } from "../commits/checkpoint.js";
import type { Project } from "../project.js";
import type { SkippedUnit, WorkstreamState } from "../state/state.js";
import { baseMergeSpec } from "./base-merge.js";
import { type AgentChoice, chooseAgent } from "./choose-agent.js";
import { decide, select, warnOfFinishedLooks } from "./decide.js";
import { IMPLEMENTS, type JobKind, mergesBase } from "./job-kind.js";
import { createWorkFinder } from "./kept-work.js";
import { type Failure, failureOf, holdsOnlyFailure, parkedWith } from "./parking.js";
import { keepPublicNames } from "./public-names.js";
import { recordingWhereSafe } from "./recording.js";

/** One workstream, as planned. */
export interface Job {
  readonly kind: JobKind;
  readonly spec: TitledSpec;
  /** The target of the lane that it lands on. */
  readonly lane: string;
  readonly reason: WorkstreamState["reason"];
  readonly branch: string;
  /** The other jobs of this plan that must be on the target first. */
  readonly needs: readonly string[];
  readonly agent: AgentChoice;
  /** The receipt of an earlier version of the spec. */
  readonly receipt?: Receipt;
  /** What an earlier run left on its branch. */
  readonly kept?: Work;
  /** What it may not get past in this run, such as a question or a hold. No agent is called. */
  readonly awaits?: Problem;
  /** How it has failed in runs that nobody asked for, and whether that is what it `awaits` a person for. */
  readonly failure?: Failure;
  readonly isParked?: boolean;
  /** Plans it anew once its needs are done, where what it has to do depends on them. Nothing means nothing to do. */
  replan?(): Promise<Job | undefined>;
}

export interface Plan {
  /** Each after the jobs that it needs. */
  readonly jobs: readonly Job[];
  readonly upToDate: readonly string[];
  readonly skipped: readonly SkippedUnit[];
  readonly warnings: readonly string[];
  /** Branches whose work reached the target just before a run died. */
  readonly landedBranches: readonly string[];
}

/**
 * Decides what to run so that `tip`, the target's commit, implements every spec. The specs of `closed` pull requests
 * count as dropped. It changes nothing.
 */
export async function planRun(project: Project, tip: string, closed?: readonly DroppedSpec[]): Promise<Result<Plan>> {
  const { repo, settings, specs, targetBranch } = project;
  const selected = select(specs.specs, settings.only);
  if (!selected.ok) return selected;
  const { chosen, named } = selected.value;
  await keepPublicNames(project);
  const [receipts, findWork] = await Promise.all([
    readReceipts(repo.git, tip, specs.specs),
    createWorkFinder(project, tip),
  ]);
  if (!receipts.ok) return receipts;
  const matched = matchReceipts(specs, receipts.value);
  const droppedAs = findDropped(repo.git, tip, specs, [...named], closed);
  const recording = recordingWhereSafe(project);

  const jobs = new Map<string, Job>();
  const lane = targetBranch;
  const skipped = new Map<string, SkippedUnit>();
  const upToDate: string[] = [];
  const landedBranches: string[] = [];
  const warnings = [...specs.warnings];
  for (const spec of chosen) {
    const receipt = await confirmReceipt(repo.git, tip, spec, matched.get(spec));
    let { branch, kept, isLanded, checkout } = await findWork(spec, receipt);
    if (isLanded && !checkout) landedBranches.push(branch);

    const isNamed = named.has(spec.id);
    const isForced = settings.force && (named.size === 0 || isNamed);
    const story = kept?.checkpoint.story;
    const decision = await decide(spec, {
      receipt,
      isNamed,
      // A person who asks for something about merged or dropped work wants it to run again.
      isForced:
        isForced ||
        (receipt?.hash === spec.hash &&
          kept?.checkpoint.specHash === spec.hash &&
          lastOf(story, "answer", "fix", "held") !== undefined),
      skipped,
      droppedAs: lastOf(story, "retry", "answer", "held") ? async () => undefined : droppedAs,
    });
    if (decision.kind === "up-to-date") upToDate.push(spec.id);
    else if (decision.kind === "skipped") {
      skipped.set(spec.id, { id: spec.id, spec: spec.path, reason: decision.reason });
      if (decision.warning && !warnings.includes(decision.warning)) warnings.push(decision.warning);
    } else {
      // Work on an edit holds only the difference, and would pass for the whole.
      if (kept && !receipt && (await hasLostReceipt(repo.git, spec, kept.base, tip))) {
        warnings.push(
          `${spec.id} starts over: its kept work (${kept.commit.slice(0, 7)}) builds on an earlier version's, which ${targetBranch} no longer has.`,
        );
        kept = undefined;
      }
      const needs = [...new Set([...spec.needs, ...(spec.follows ?? [])])].filter((need) => jobs.has(need));
      const agent = chooseAgent(spec, settings);
      const titled = await withTitle(await recording(spec));
      const isInsistedOn = isForced || (isNamed && !settings.unnamed?.includes(spec.id));
      jobs.set(spec.id, {
        kind: IMPLEMENTS,
        spec: titled,
        lane,
        reason: decision.reason,
        branch,
        needs,
        agent,
        receipt,
        ...(await pastOf(project, spec, kept, isInsistedOn)),
      });
    }
  }
  warnings.push(...warnOfFinishedLooks([...jobs.values()]));
  const refusal = jobs.size > 0 && (await refuseGit(repo.git));
  if (refusal) return fail(refusal);
  return ok({ jobs: [...jobs.values()], upToDate, skipped: [...skipped.values()], warnings, landedBranches });
}

/** The job that brings `incoming` into a lane, under the workstream's `id`. */
export async function planBaseMerge(
  project: Project,
  tip: string,
  id: string,
  lane: Pick<Project, "baseBranch" | "targetBranch">,
  incoming: Incoming,
): Promise<Job> {
  const spec = await withTitle(baseMergeSpec(id, lane, incoming.commit));
  const { branch, kept } = await (await createWorkFinder(project, tip))(spec);
  const past = await pastOf(project, spec, kept?.checkpoint.specHash === spec.hash ? kept : undefined, false);
  const agent = chooseAgent(spec, project.settings);
  return {
    kind: mergesBase(incoming),
    spec,
    lane: lane.targetBranch,
    reason: "new",
    branch,
    needs: [],
    agent,
    ...past,
  };
}

/** What earlier runs have left for a job. */
async function pastOf(
  { repo, isUnasked }: Project,
  spec: Spec,
  found: Work | undefined,
  isInsistedOn: boolean,
): Promise<Pick<Job, "kept" | "awaits" | "failure" | "isParked">> {
  const failure = failureOf(spec, found);
  const parked = isUnasked ? parkedWith(spec, failure) : undefined;
  const kept = found && (await holdsOnlyFailure(repo.git, found)) ? undefined : found;
  const awaits = awaitedFor(kept, spec, isInsistedOn);
  return { kept, failure, awaits: awaits ?? parked, isParked: !awaits && parked !== undefined };
}

/** An agent would only ask the same of the same spec again, unless a person insists on another try. */
function awaitedFor(kept: Work | undefined, spec: Spec, isInsistedOn: boolean): Problem | undefined {
  const { stopped, specHash } = kept?.checkpoint ?? {};
  const isAwaited = stopped?.code === "held" || (stopped?.code === "needs-input" && !isInsistedOn);
  return isAwaited && specHash === spec.hash ? stopped : undefined;
}

/** Whether the work only changes, at a person's request, what is merged for the spec as it is now. */
export const isFixOfMerged = ({ reason }: Job, { story }: Checkpoint): boolean =>
  reason === "forced" && fixesIn(story).length > 0;

/** Whether no agent has to implement the job any more. */
export const isImplemented = ({ spec, kind }: Job, work: Work | undefined): boolean =>
  !kind.isAuthored || (work?.checkpoint.finished === true && work.checkpoint.specHash === spec.hash);
