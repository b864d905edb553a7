import { type Problem, statusAfter } from "../../common/problem.js";
import { openQuestion } from "../../common/story.js";
import { sha256 } from "../../common/text.js";
import { failureOf, parkedWith } from "../../engine/plan/parking.js";
import type { Job } from "../../engine/plan/plan.js";
import { listKeptWork } from "../../engine/plan/unmerged-work.js";
import type { RunState, SkippedUnit } from "../../engine/state/state.js";
import type { Spec } from "../../specs/spec.js";
import type { OwnerFinder } from "../lanes/owners.js";
import { type Standing, setbackOf } from "../pull/news.js";
import type { SpecStanding } from "../report.js";

type Told = Pick<SpecStanding, "kind" | "text"> & {
  /** Whether it came to that in this run. */
  readonly isNews?: boolean;
};

/** How each spec stands that is not merged. Where its owner has yet to hear of that, it says who to tell. */
export async function standingsOf({ project, plan, state }: Standing, ownersOf: OwnerFinder): Promise<SpecStanding[]> {
  if (!plan) return [];
  const jobs = new Map(plan.jobs.map((job) => [job.spec.id, job]));
  const skipped = new Map(state.skipped.map((unit) => [unit.id, unit]));
  const worked = new Map(state.workstreams.map((workstream) => [workstream.id, workstream]));
  const hasFailed = state.workstreams.some(({ status }) => status === "failed");
  const kept = hasFailed ? await listKeptWork(project.repo.git, project.targetBranch) : [];

  function tell(spec: Spec): Told | undefined {
    const { id } = spec;
    const [workstream, job, unit] = [worked.get(id), jobs.get(id), skipped.get(id)];
    const isNews = workstream !== undefined && workstream.attempts.length > 0;
    if (workstream?.status === "done") return { kind: "open", text: "", isNews: true };
    if (workstream?.question) return { kind: "asking", text: workstream.question, isNews };
    const parked =
      workstream &&
      parkedWith(
        spec,
        failureOf(
          spec,
          kept.find(({ branch }) => branch === workstream.branch),
        ),
      );
    if (parked) return { kind: "parked", text: parked.message, isNews };
    if (workstream || job) return ofUnfinished(workstream?.error ?? (job && setbackOf(job)), job);
    if (unit) return ofSkipped(spec, unit, state);
    const branch = plan?.branchOf?.get(id);
    const waits = branch && plan?.waitingLanes?.get(branch);
    return branch ? { kind: "open", text: waits ? `It waits: ${waits}.` : "" } : undefined;
  }

  const all = project.specs.specs.flatMap((spec) => {
    const told = tell(spec);
    return told ? { spec, branch: plan.branchOf?.get(spec.id), ...told } : [];
  });
  // A group's pull request is ready for all its owners when the last of its work is in.
  const finished = new Set(all.flatMap(({ kind, isNews, branch }) => (kind === "open" && isNews ? branch : [])));
  const toTell = all.filter(({ kind, isNews, branch }) => isNews || (kind === "open" && finished.has(branch)));
  const owners = await ownersOf(project.settings["pull-requests"] === "each" ? toTell.map(({ spec }) => spec) : []);
  return all.map(({ spec: { id, hash }, branch, kind, text }) => {
    const to = owners.get(id) ?? [];
    const key = sha256([id, hash, kind, kind === "asking" ? text : ""].join("\n")).slice(0, 12);
    return { id, branch, kind, text, mention: to.length > 0 ? { to: [...to], key } : undefined };
  });
}

function ofUnfinished(problem: Problem | undefined | null, job?: Job): Told {
  if (job?.isParked) return { kind: "parked", text: problem?.message ?? "" };
  if (problem?.code === "needs-input")
    return { kind: "asking", text: openQuestion(job?.kept?.checkpoint.story) ?? problem.message };
  const kind = problem && statusAfter(problem) === "failed" ? "failed" : "waiting";
  return { kind, text: problem?.message ?? "It waits for the next run." };
}

function ofSkipped(
  { flaw, obstacle, skip }: Spec,
  { reason, cause, spec }: SkippedUnit,
  { warnings }: RunState,
): Told | undefined {
  const text = cause ?? flaw ?? obstacle ?? warnings.find((warning) => warning.startsWith(`${spec} `));
  if (reason === "finished") return undefined;
  if (reason === "parked" || reason === "waiting" || reason === "dropped") return { kind: reason, text: text ?? "" };
  return { kind: "idle", text: text ?? (skip ? 'It has "skip: true".' : "Its status says that it is not ready.") };
}
