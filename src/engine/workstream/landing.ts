import type { Attention } from "../../common/attention.js";
import type { Problem } from "../../common/problem.js";
import { isAccepted, lastOf } from "../../common/story.js";
import { deleteBranch } from "../../git/refs.js";
import { isNamedIn } from "../../git/worktree/worktree.js";
import type { JobContext, WorkResult } from "../agent-calls/job-context.js";
import { amendWork, type Work, withEntries } from "../commits/checkpoint.js";
import { attentionIn, type Gathered, gatherEvidence } from "../evidence/gather-evidence.js";
import { refuseLoss, retire } from "../evidence/guard-results.js";
import { guardTests, undoCheat } from "../evidence/guard-tests.js";
import { createEvidenceDisplay, type EvidenceDisplay } from "../evidence/show-evidence.js";
import { heldProblem } from "../merge-queue/hold.js";
import type { PathLocks } from "../merge-queue/path-locks.js";
import type { MergeQueue, Verdict } from "../merge-queue/queue.js";
import { askToRenumber } from "../merge-queue/same-number.js";
import { type Candidate, checkWork } from "../screening/check-work.js";
import type { DiffSize } from "../state/state.js";
import { createMender, noteRefusal, resolve } from "./send-back.js";

/** A job, with the merge queue of its lane. */
export interface LandingContext extends JobContext {
  readonly queue: MergeQueue;
  readonly lockPaths: PathLocks;
}

/** Running a workstream again after one of these asks for another try, even with `repairs: 0`. */
const MENDABLE = ["verify", "conflict", "tests", "unmet", "needs-input"];

/** Offers finished work to the merge queue until it lands, with the agent mending what is sent back. */
export async function land(jobContext: LandingContext, finished: Work): Promise<WorkResult> {
  const { context, job } = jobContext;
  const { id } = job.spec;
  const tries = Math.max(context.settings.repairs, MENDABLE.includes(finished.checkpoint.stopped?.code ?? "") ? 1 : 0);
  const mend = createMender(jobContext, tries);
  const show = createEvidenceDisplay(jobContext);
  // Once it lands, a branch that a crash leaves behind must not look like work that is waiting.
  let work = finished.checkpoint.stopped
    ? await amendWork(context.repo.git, job.branch, finished, { stopped: undefined })
    : finished;
  let unlock: (() => void) | undefined;

  async function offer(candidate: Candidate): Promise<WorkResult> {
    const verdict = await jobContext.queue({ ...candidate, first: finished });
    unlock?.();
    if (verdict.kind === "landed") return finish(jobContext, work, verdict);
    if (verdict.kind === "held") {
      const attention = [...candidate.attention, ...verdict.attention];
      show.attention(attention);
      return hold(jobContext, work, attention, verdict.diff);
    }
    if (verdict.kind === "refused") return { work, problem: verdict.problem };
    if (verdict.kind === "red" || verdict.kind === "same-name") return sendBack(verdict.problem);
    if (verdict.kind === "lost") {
      const cheat = await refuseLoss(context, job, work, verdict.tests);
      return cheat ? sendBack(cheat) : offer(await retire(context, candidate, verdict));
    }
    if (verdict.kind === "conflict")
      context.emit({ type: "conflict.found", id, paths: verdict.paths.map(context.scrub) });
    context.emit({ type: "phase", id, phase: "waiting" });
    unlock = await jobContext.lockPaths(verdict.paths);
    // The queue counts these tries, and merges the work when they are used up.
    if (verdict.kind === "same-number") return createMender(jobContext, 1)(work, await askToRenumber(context, verdict));
    return resolve(jobContext, work, candidate, verdict, tries);
  }

  async function sendBack(objection: Problem): Promise<WorkResult> {
    unlock?.();
    if (objection.code === "verify" || objection.code === "setup") context.emit({ type: "rejected", id });
    // Whoever accepts work expects no agent to change it.
    if (lastOf(work.checkpoint.story, "accept", "call")?.kind === "accept" && !finished.checkpoint.stopped) {
      const advice = "It is not merged. Run again to have an agent mend it; it is then held again.";
      return { work, problem: { ...objection, message: `${objection.message} ${advice}` } };
    }
    // That its tests fail without the work says nothing while they fail with it.
    return mend({ ...work, checkpoint: { ...work.checkpoint, proof: undefined } }, objection);
  }

  try {
    for (;;) {
      const vetted = await vet(jobContext, work, show);
      work = vetted.work;
      const step: WorkResult =
        "candidate" in vetted
          ? await offer(vetted.candidate)
          : vetted.objection
            ? await sendBack(vetted.objection)
            : vetted;
      if (step.work && step.problem) show.facts(step.work.checkpoint);
      if (step.problem || !step.work) return step;
      work = step.work;
    }
  } finally {
    unlock?.();
  }
}

/** All that is checked before the queue: what the work may change, the tests, the judge and the proof. */
async function vet(
  jobContext: JobContext,
  unchecked: Work,
  show: EvidenceDisplay,
): Promise<Gathered | { readonly work: Work; readonly candidate: Candidate }> {
  const { context, job } = jobContext;
  show.facts(unchecked.checkpoint);
  const { attention: ofTests, firstAnswer, cheat } = await guardTests(jobContext, unchecked);
  const guarded = { ...unchecked, checkpoint: { ...unchecked.checkpoint, firstAnswer } };
  if (cheat) {
    noteRefusal(jobContext, cheat.problem);
    return { work: await undoCheat(jobContext, guarded, cheat), objection: cheat.problem };
  }
  const checked = await checkWork(context, job, guarded);
  if (!checked.ok) return { work: guarded, problem: checked.error };

  const gathered: Gathered = isAccepted(guarded.checkpoint.story)
    ? { work: guarded }
    : await gatherEvidence(jobContext, guarded, checked.value);
  const { checkpoint } = gathered.work;
  const all = [...checked.value.attention, ...ofTests, ...attentionIn(checkpoint, context.settings)];
  const attention = [...new Map(all.map((item) => [item.message, item])).values()];
  show.attention(attention);
  if (gathered.objection || gathered.problem) return gathered;
  return {
    work: gathered.work,
    candidate: { ...checked.value, checkpoint: { ...checkpoint, costUsd: jobContext.costUsd() }, attention },
  };
}

function hold({ context, job }: JobContext, work: Work, heldWith: Attention[], diff: DiffSize): WorkResult {
  context.emit({ type: "held", id: job.spec.id, diff });
  const held = withEntries(work, { kind: "held", text: "" });
  return { work: { ...held, checkpoint: { ...held.checkpoint, heldWith } }, problem: heldProblem(job.spec.id) };
}

async function finish(
  { context, job }: JobContext,
  work: Work,
  { commit, diff }: Extract<Verdict, { kind: "landed" }>,
): Promise<WorkResult> {
  context.emit({ type: "done", id: job.spec.id, commit, diff });
  // It is done, whatever comes of this. The branch stays if someone has switched or committed to it meanwhile.
  if (!isNamedIn(context.repo, ["HEAD"], job.branch))
    await deleteBranch(context.repo.git, job.branch, work.commit).catch(() => {});
  return {};
}
