import type { Attention } from "../../common/attention.js";
import { abortProblem, type Problem } from "../../common/problem.js";
import { sha256 } from "../../common/text.js";
import { diffTrees } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import type { Settings } from "../../settings/load.js";
import { isCiRepair } from "../../specs/follow-up.js";
import type { JobContext } from "../agent-calls/job-context.js";
import { amendWork, type Checkpoint, testNamesIn, type Work } from "../commits/checkpoint.js";
import type { Candidate } from "../screening/check-work.js";
import { judge, objectionIn } from "./judge.js";
import { prove } from "./prove.js";
import { tryCommit, tryForChance, tryTarget } from "./trial-verify.js";

/** The work with what was found saved on its branch. An `objection` is for its agent to meet; a `problem` stops it. */
export interface Gathered {
  readonly work: Work;
  readonly objection?: Problem;
  readonly problem?: Problem;
}

/** Judges and proves the work, as far as the settings ask and it has not been done. */
export async function gatherEvidence(jobContext: JobContext, work: Work, candidate: Candidate): Promise<Gathered> {
  const { context, job } = jobContext;
  const { settings, repo } = context;
  if (!job.kind.isAuthored) return { work };
  const judged = settings.judge ? await withJudgement(jobContext, work, candidate) : { work };
  const isWanted = settings.prove && !isCiRepair(job.spec) && !work.checkpoint.proof;
  if (judged.objection || judged.problem || !isWanted) return judged;

  const proof = await prove(context, candidate);
  if (context.signal.aborted) return { ...judged, problem: abortProblem(context.signal) };
  context.emit({ type: "proved", id: job.spec.id, proof: proof.result, tests: testNamesIn(proof) });
  return { work: await amendWork(repo.git, job.branch, judged.work, { proof }) };
}

async function withJudgement(jobContext: JobContext, work: Work, candidate: Candidate): Promise<Gathered> {
  const { context, job, signal } = jobContext;
  const { git } = context.repo;
  const known = work.checkpoint.judgement;
  if (known) return { work, objection: objectionIn(known) };

  const { failure, isVerified } = signal.aborted ? UNTRIED : await tryFirst(jobContext, candidate);
  if (signal.aborted) return { work, problem: abortProblem(signal) };
  if (failure) return { work, objection: failure };
  const judged = await fingerprintOf(git, work);
  const answer = await judge(jobContext, work, candidate, isVerified);
  if (!answer.ok) return { work, problem: answer.error };
  const judgement = answer.value;
  const saved = await amendWork(git, job.branch, work, { judgement, judged });
  const objection = objectionIn(judgement);
  context.emit({ type: "judged", id: job.spec.id, passed: !objection, requirements: judgement.requirements });
  return { work: saved, objection };
}

interface FirstTry {
  readonly isVerified: boolean;
  readonly failure?: Problem;
}

const UNTRIED: FirstTry = { isVerified: false };

/** A judge is not paid for work that needs a repair first. What may be due to chance or the target is the queue's to settle. */
async function tryFirst({ context, job }: JobContext, { base, commit }: Candidate): Promise<FirstTry> {
  if (!context.settings.verify) return UNTRIED;
  const { id } = job.spec;
  context.emit({ type: "phase", id, phase: "verify" });
  const first = await tryCommit(context, commit, id, "running verify before the judge is asked");
  if (!first.problem) return { isVerified: true };
  if (await tryTarget(context, base, id, first.problem)) return UNTRIED;
  const { problem } = await tryForChance(context, commit, id, first.problem);
  return { isVerified: !problem, failure: problem };
}

const fingerprintOf = async (git: Git, { base, commit }: Work): Promise<string> =>
  sha256(JSON.stringify((await diffTrees(git, base, commit)).map(({ path, after }) => [path, after]))).slice(0, 16);

/** An answer that has changed nothing keeps its judgement: asking again would only be another throw of the dice. */
export async function keepJudgement(git: Git, branch: string, before: Work, work: Work): Promise<Work> {
  const { judgement, judged } = before.checkpoint;
  const isSame = judgement && !work.checkpoint.judgement && judged === (await fingerprintOf(git, work));
  return isSame ? amendWork(git, branch, work, { judgement }) : work;
}

/** What the proof and the judgement give a reviewer to look at. */
export function attentionIn({ proof, judgement }: Checkpoint, settings: Settings): Attention[] {
  const minor = settings.judge ? (judgement?.findings.filter(({ severity }) => severity === "minor") ?? []) : [];
  return [
    ...(proof?.doubt ? [{ code: "unproven", message: proof.doubt } as const] : []),
    ...minor.map(({ text }): Attention => ({ code: "finding", message: text })),
  ];
}
