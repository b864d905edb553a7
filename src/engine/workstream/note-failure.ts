import { type Problem, type ProblemCode, statusAfter } from "../../common/problem.js";
import { endOf, sha256 } from "../../common/text.js";
import { blankCheckpoint, saveWork, type Work } from "../commits/checkpoint.js";
import type { RunContext } from "../context.js";
import { askedAs } from "../plan/parking.js";
import type { Job } from "../plan/plan.js";

const MOST_OUTPUT_CHARS = 2000;
/** These say nothing against the spec. */
const NOT_ITS_OWN: readonly ProblemCode[] = ["auth", "git", "internal", "needs-input", "setup"];

/** Leaves out what differs from run to run: times, counts, ids, temporary folders, and the order of tests. */
function wayOf({ code, message, output = "" }: Problem): string {
  const steady = (line: string): string => line.replace(/\S+/g, (word) => (/\d|\/tmp/.test(word) ? "" : word)).trim();
  const lines = [message.split(/\.\s/)[0] ?? "", ...output.split("\n").slice(-20)];
  return sha256([code, ...[...new Set(lines.map(steady))].sort()].join("\n")).slice(0, 16);
}

/** Notes on the job's branch how a run that paid for it has failed. */
export async function noteFailure(context: RunContext, job: Job, work: Work | undefined): Promise<void> {
  const { spec, branch } = job;
  const { error, attempts = [] } = context.workstream(spec.id) ?? {};
  if (!error || statusAfter(error) !== "failed" || NOT_ITS_OWN.includes(error.code) || attempts.length === 0) return;
  if (!context.isUnasked && !work?.checkpoint.failure) return;

  const checkpoint = work?.checkpoint ?? blankCheckpoint(spec.id, context.keptFor, spec.hash);
  const way = wayOf(error);
  const runs = job.failure?.way === way ? job.failure.runs + 1 : 1;
  const problem = { ...error, output: error.output && endOf(context.scrub(error.output), MOST_OUTPUT_CHARS) };
  const failure = context.isUnasked ? { asked: askedAs(spec, checkpoint), way, runs, problem } : undefined;
  const base = work?.base ?? (await context.target.tip());
  await saveWork(context.repo.git, branch, base, `${work?.commit ?? base}^{tree}`, { ...checkpoint, failure });
}
