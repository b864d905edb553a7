import { listOf } from "../../common/text.js";
import { editTree } from "../../git/content/edit-tree.js";
import { diffTrees, redo } from "../../git/content/trees.js";
import { splitNul } from "../../git/git.js";
import { snapshotWork } from "../../git/worktree/snapshot.js";
import { layConflict } from "../../git/worktree/worktree.js";
import { callAgent, type JobContext, MENDING, setUp, type WorkResult } from "../agent-calls/job-context.js";
import { type EarlierTries, resolvePrompt } from "../agent-calls/prompts/resolve.js";
import { type Checkpoint, saveWork, type Work, withEntries } from "../commits/checkpoint.js";
import type { RunContext } from "../context.js";
import { refuseCheatingResolution } from "../evidence/guard-tests.js";
import { mergeByGit } from "../merge-queue/merge-work.js";
import { type Candidate, isReserved } from "../screening/check-work.js";
import { withProgress } from "../screening/write-progress.js";
import { readClosingMessage } from "../story/closing-message.js";
import { readArrivals, readStory } from "../story/read-story.js";
import { leaveOutLitter } from "../worktrees/saving/left-out.js";
import { afterTurn, setbackOf } from "./record-answer.js";
import { type Resolution, refuseAnswer, takeResolution } from "./take-resolution.js";

/**
 * Has the agent resolve the conflicts between `candidate` and the target's tip. The branch moves only to a
 * complete answer.
 */
export function resolveConflicts(
  jobContext: JobContext,
  work: Work,
  candidate: Candidate,
  tries: EarlierTries,
): Promise<WorkResult | undefined> {
  const { context, job, signal } = jobContext;
  const { repo, emit } = context;
  const { id } = job.spec;
  return jobContext.pool.withSlot(MENDING, signal, async (slot): Promise<WorkResult> => {
    const tip = await context.target.tip();
    const { tree: marked, conflict } = await mergeByGit(context, tip, candidate);
    if (!conflict) return { work };

    // `setup` comes first: it cannot be expected to work on files with markers.
    const worktree = await slot.checkout(tip);
    const unready = await setUp(jobContext, worktree);
    if (unready) return { work, problem: unready };
    await layConflict(worktree, marked, conflict);
    const before = context.settings.setup
      ? await worktree.git(["ls-files", "-z", "--others", "--exclude-standard"])
      : "";

    emit({ type: "phase", id, phase: "resolve" });
    const arrivals = await readArrivals(context, candidate.base, tip, conflict.paths);
    const prompt = resolvePrompt(context, await readStory(context, job, tip, work), conflict, arrivals, tries);
    const { problem, message = "" } = await callAgent(jobContext, { task: "resolve", prompt, place: { worktree } });
    if (problem) return { work, problem };
    const said = readClosingMessage(message, prompt);
    const found = setbackOf({
      message: context.scrub(`It conflicts with ${context.targetBranch} in ${listOf(conflict.paths)}.`),
    });
    const called = withEntries(work, found, { kind: "call", text: "resolve" });
    if (said.question !== undefined && job.kind.mayAsk) {
      // Nothing is taken from this answer, so its account would be of a change that is not there.
      const checkpoint = afterTurn("resolve", called.checkpoint, { account: "", question: said.question });
      return { work: { ...work, checkpoint }, problem: checkpoint.stopped };
    }

    const bySetup = new Set(splitNul(before));
    const answer = await snapshotWork(repo, worktree, tip);
    // Whoever is told to make `verify` pass may change whatever that takes, as in a repair.
    const mayChangeAll = context.settings.verify !== undefined;
    const lease = { branch: job.branch, base: tip, start: tip, checkpoint: work.checkpoint };
    const files = { base: marked, tree: answer.tree, ignored: [], bySetup: [], specText: job.spec.text };
    const tidied = mayChangeAll ? await leaveOutLitter(repo, worktree, lease, files) : answer;
    const changes = (await diffTrees(repo.git, marked, tidied.tree)).filter(({ path }) => !bySetup.has(path));
    const taken = await takeResolution(repo.git, conflict, {
      marked,
      tip,
      changes,
      unstaged: answer.unstaged,
      mayChangeAll,
    });
    // A dropped test is the graver fault, so it is looked for in an answer that is refused anyway, too.
    const offered = taken.ok
      ? taken.value.tree
      : await editTree(repo, marked, changes.filter(({ path }) => conflict.paths.includes(path)).map(redo));
    const cheat = await refuseCheatingResolution(jobContext, work, tip, offered);
    if (cheat) return { work, problem: cheat };
    if (!taken.ok) return { work, problem: { ...taken.error, message: context.scrub(taken.error.message) } };
    const checkpoint = afterTurn("resolve", called.checkpoint, { ...said, question: undefined });
    return keepResolution(context, work, candidate, checkpoint, { ...taken.value, tip, paths: conflict.paths });
  });
}

/** Makes the resolution the workstream's work, unless nothing of the workstream is left in it. */
async function keepResolution(
  context: RunContext,
  work: Work,
  candidate: Candidate,
  checkpoint: Checkpoint,
  {
    tip,
    tree,
    paths,
    leftOut,
    beyond,
    thinned,
  }: Resolution & { readonly tip: string; readonly paths: readonly string[] },
): Promise<WorkResult> {
  const { repo, emit, scrub } = context;
  const { job } = candidate;
  const { id } = job.spec;
  const remains = (await diffTrees(repo.git, tip, tree)).some(({ path }) => !isReserved(context, path));
  if (job.kind.isAuthored && !remains) {
    const fault = `kept only the target's side, so nothing is left of this workstream. If the target has it all, adopt it with "arial plan --mark-done --only ${id}"`;
    return { work, problem: refuseAnswer(fault) };
  }

  if (leftOut.length > 0) {
    const text = `The resolver's changes to ${listOf(leftOut)} are left out: they had no conflict.`;
    emit({ type: "note", id, text: scrub(text) });
  }
  emit({ type: "conflict.resolved", id, paths: paths.map(scrub) });
  const also = beyond.length > 0 ? ` It also changed ${listOf(beyond)}.` : "";
  const lacking = thinned.length > 0 ? ` Some of this workstream's lines are gone from ${listOf(thinned)}.` : "";
  const message = scrub(`An agent resolved conflicts in ${listOf(paths)}.${also}${lacking}`);
  const { resolved, attention = [] } = work.checkpoint;
  const recorded = await withProgress(repo.git, tree, candidate.job.spec, candidate.progress);
  return {
    work: await saveWork(repo.git, job.branch, tip, recorded, {
      ...checkpoint,
      ...(beyond.length > 0 && { judgement: undefined, proof: undefined }),
      resolved: [...new Set([...resolved, ...paths.map(scrub)])],
      attention: [...attention.filter((item) => item.message !== message), { code: "resolved", message }],
      stopped: undefined,
    }),
  };
}
