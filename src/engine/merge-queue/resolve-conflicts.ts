import type { Problem } from "../../common/problem.js";
import { listOf } from "../../common/text.js";
import { editTree } from "../../git/edit-tree.js";
import { splitNul } from "../../git/git.js";
import { type Conflict, mergeOnto, pathsWithMarkers } from "../../git/merge.js";
import { snapshotWork } from "../../git/snapshot.js";
import { type Change, diffTrees, redo } from "../../git/trees.js";
import { workstreamTrailer } from "../../git/workstream-trailer.js";
import { layConflict } from "../../git/worktree.js";
import { type OtherSide, resolvePrompt } from "../agent-calls/prompts/sections.js";
import type { RunContext } from "../context.js";
import type { Candidate } from "../workstream/check-work.js";
import { saveWork, type Work } from "../workstream/checkpoint.js";
import { callAgent, type JobContext, MENDING, setUp, type WorkResult } from "../workstream/job-context.js";

/**
 * Has the agent resolve the conflicts between `candidate` and the target's tip. The branch moves only to a
 * complete answer. `refusal` says what was wrong with the last one.
 */
export function resolveConflicts(
  jobContext: JobContext,
  work: Work,
  candidate: Candidate,
  refusal?: string,
): Promise<WorkResult | undefined> {
  const { context, job, signal } = jobContext;
  const { repo, emit } = context;
  const { id } = job.spec;
  return jobContext.pool.withSlot(MENDING, signal, async (slot): Promise<WorkResult> => {
    const tip = await context.target.tip();
    const { tree: marked, conflict } = await mergeOnto(repo.git, tip, candidate.base, candidate.commit);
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
    const prompt = resolvePrompt(
      context,
      job,
      conflict,
      await otherSide(context, candidate.base, tip, conflict),
      refusal,
    );
    const { problem } = await callAgent(jobContext, { task: "resolve", prompt, place: { worktree } });
    if (problem) return { work, problem };

    const bySetup = new Set(splitNul(before));
    const answer = await snapshotWork(repo, worktree, tip);
    const changes = (await diffTrees(repo.git, marked, answer.tree)).filter(({ path }) => !bySetup.has(path));
    const isTaken = takenFrom(conflict);
    const tree = await editTree(repo, marked, changes.filter(isTaken).map(redo));
    const unresolved = await pathsWithMarkers(repo.git, tree, conflict.stages);
    if (unresolved.length > 0) return { work, problem: unsettled("left conflict markers in", unresolved) };
    // Where there are no markers git leaves the target's version, so doing nothing would drop the workstream's.
    const touched = new Set(changes.map(({ path }) => path));
    const ignored = answer.unstaged.filter((path) => !touched.has(path) && isContested(conflict, path));
    if (ignored.length > 0) return { work, problem: unsettled('neither changed nor staged ("git add")', ignored) };

    const dropped = changes.filter((change) => !isTaken(change)).map(({ path }) => path);
    if (dropped.length > 0) {
      emit({
        type: "note",
        id,
        text: context.scrub(`The resolver's changes to ${listOf(dropped)} are left out: they had no conflict.`),
      });
    }
    const paths = conflict.paths.map(context.scrub);
    emit({ type: "conflict.resolved", id, paths });
    const resolved = [...new Set([...work.checkpoint.resolved, ...paths])];
    return {
      work: await saveWork(repo.git, job.branch, tip, tree, { ...work.checkpoint, resolved, stopped: undefined }),
    };
  });
}

const unsettled = (fault: string, paths: readonly string[]): Problem => ({
  code: "conflict",
  message: `The agent ${fault} ${listOf(paths)}.`,
});

/** Whether the target has its own version of `path`, and the workstream changed or deleted that very path. */
function isContested({ stages }: Conflict, path: string): boolean {
  const own = stages.filter((stage) => stage.path === path);
  return own.length > 1 && own.some(({ stage }) => stage === 2);
}

/** Only conflicted paths, so that a resolver cannot undo merged work. A file that a folder displaced needs a new name. */
function takenFrom({ paths, messages }: Conflict): (change: Change) => boolean {
  const conflicted = new Set(paths);
  const needsNewName = messages.some((message) => /file\/directory|distinct types/.test(message));
  return ({ path, before }) => conflicted.has(path) || (needsNewName && !before);
}

const MOST_COMMITS = 10;
const MOST_PATHS = 200;

async function otherSide(
  { repo, specs }: RunContext,
  base: string,
  tip: string,
  { paths }: Conflict,
): Promise<OtherSide> {
  const args = [
    "log",
    "-z",
    `--max-count=${MOST_COMMITS}`,
    "--format=%B",
    `${base}..${tip}`,
    "--",
    ...paths.slice(0, MOST_PATHS),
  ];
  const messages = splitNul((await repo.git.attempt(args)).stdout.toString()).map((message) => message.split("\n"));
  const lines = new Set(messages.flat());
  return {
    subjects: messages.map(([subject = ""]) => subject),
    specs: specs.specs.filter(({ id }) => lines.has(workstreamTrailer(id))),
  };
}
