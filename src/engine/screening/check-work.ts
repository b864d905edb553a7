import { reportsAmong } from "../../checks/reports/report-files.js";
import type { Attention } from "../../common/attention.js";
import type { TestId } from "../../common/evidence.js";
import type { Problem } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import { editTree } from "../../git/content/edit-tree.js";
import { findLeaks } from "../../git/content/leaks.js";
import { commitTree, readObjects } from "../../git/content/objects.js";
import { type Change, diffTrees, undo } from "../../git/content/trees.js";
import type { Checkpoint, Work } from "../commits/checkpoint.js";
import { refuseProtected } from "../commits/protect.js";
import type { RunContext } from "../context.js";
import { isFixOfMerged, type Job } from "../plan/plan.js";
import { ARIAL_FOLDER } from "../project.js";
import { findMassDeletion } from "./deletes-most.js";
import { leftOutNote, openTasksAttention, type ProgressEdit, readProgress } from "./progress.js";
import { findUndone } from "./undoes.js";

/** The part of some work that may be merged: the change from `base` to `commit`. */
export interface Candidate {
  readonly job: Job;
  readonly base: string;
  readonly commit: string;
  readonly checkpoint: Checkpoint;
  /** All that is known so far that a reviewer should look at. */
  readonly attention: readonly Attention[];
  /** The ticks, status and notes, which are not in `commit`. */
  readonly progress?: readonly ProgressEdit[];
  /** The work before it was first sent back, which may have put it on a newer tip. */
  readonly first?: Pick<Candidate, "base" | "commit">;
  /** The tests that it may do without, and those of them that go from each receipt. */
  readonly retires?: readonly TestId[];
  readonly ends?: readonly { readonly file: string; readonly tests: readonly TestId[] }[];
}

export const isReserved = ({ specs }: RunContext, path: string): boolean =>
  path.split("/")[0]?.toLowerCase() === ARIAL_FOLDER || specs.covers(path);

/** Leaves out what is not an agent's to change, and refuses work that may not be merged at all. */
export async function checkWork(context: RunContext, job: Job, work: Work): Promise<Result<Candidate, Problem>> {
  const { repo } = context;
  const { base } = work;
  let { commit } = work;
  let changes = await diffTrees(repo.git, base, commit);
  const progress = await readProgress(context, job.spec, work);
  const { incoming } = job.kind;
  if (incoming) {
    // What the merged branch brings is people's work.
    const added = new Set((await diffTrees(repo.git, incoming.commit, commit)).map(({ path }) => path));
    changes = changes.filter(({ path }) => added.has(path));
  } else {
    const reserved = changes.filter(({ path }) => isReserved(context, path));
    // Work that was rescued, or that a resolver has made, may still hold a report.
    const unwanted = new Set([
      ...reserved,
      ...(await reportsAmong(repo.git, changes, context.settings["test-report"])),
    ]);
    changes = changes.filter((change) => !unwanted.has(change));
    const note = await leftOutNote(repo.git, job.spec, work, reserved, progress);
    if (note) context.emit({ type: "note", id: job.spec.id, text: context.scrub(note) });
    if (unwanted.size > 0) {
      commit = await commitTree(repo.git, await editTree(repo, commit, [...unwanted].map(undo)), [base], "screened");
    }
    const isNew = job.reason === "new" && job.spec.state !== "finished";
    const mustChange = (isNew || isFixOfMerged(job, work.checkpoint)) && work.checkpoint.resolved.length === 0;
    if (changes.length === 0 && mustChange) return fail(noChanges(job, work));
  }

  const leaks = await findLeaks(repo.git, incoming?.commit ?? base, commit, context.secrets);
  if (leaks.length > 0) {
    const message = `The work contains the value of ${listOf(leaks)}, so it is not merged. Run again to have the agent remove it, and consider changing the secret. If it is no secret, run Arial without that variable.`;
    return fail({ code: "secret", message });
  }
  const refusal = refuseProtected(context, changes);
  if (refusal) return fail(refusal);

  const { checkpoint } = work;
  const { id } = job.spec;
  const isOfThisRun = (other: string): boolean => context.plan.jobs.some(({ spec }) => spec.id === other);
  const undone = incoming ? [] : await findUndone(repo.git, id, base, changes, isOfThisRun);
  const deletion = await findMassDeletion(repo.git, base, changes, job.spec.text, (path) => isReserved(context, path));
  const outside = await pointOutOwners(context, job, changes);
  const attention = [
    ...deletion,
    ...undone,
    ...outside,
    // They were pointed out when the spec was merged.
    ...(isFixOfMerged(job, checkpoint) ? [] : openTasksAttention(progress)),
    ...(incoming ? pointOutRepair(checkpoint) : []),
    ...(checkpoint.attention ?? []),
  ].map((item) => ({
    ...item,
    message: context.scrub(item.message),
  }));
  return ok({ job, base, commit, checkpoint, attention, progress: progress.edits });
}

/** Nobody expects new code in a merge. */
const pointOutRepair = ({ story = [] }: Checkpoint): Attention[] =>
  story.some(({ kind, text }) => kind === "call" && text === "repair")
    ? [{ code: "mended", message: "The branch failed verify with its base, and an agent repaired that in this merge." }]
    : [];

async function pointOutOwners(context: RunContext, { spec }: Job, changes: readonly Change[]): Promise<Attention[]> {
  const owners = context.settings["pull-requests"] === "each" ? context.owners?.get(spec.id) : undefined;
  if (!owners?.length) return [];
  const { CODEOWNERS_FILES, findOutsideOwner } = await import("../../checks/code-owners.js");
  const names = CODEOWNERS_FILES.map((path) => `${context.baseCommit ?? "HEAD"}:${path}`);
  const file = (await readObjects(context.repo.git, names)).find(Boolean);
  return findOutsideOwner(
    file?.toString() ?? "",
    owners,
    changes.map(({ path }) => path),
  );
}

function noChanges({ spec, reason }: Job, { checkpoint }: Work): Problem {
  const leftOut = (checkpoint.attention ?? []).filter(({ code }) => code === "left-out").map(({ message }) => message);
  const advice =
    reason === "forced"
      ? 'The merged work stays as it is. Read its reply, and say more in another "fix".'
      : `Make the spec more specific; or, if it is already implemented, adopt it with "arial plan --mark-done --only ${spec.id}".`;
  const what =
    leftOut.length > 0
      ? `The agent changed nothing that can be committed. ${leftOut.join(" ")}`
      : "The agent changed nothing, or only files that git ignores.";
  return { code: "no-changes", message: `${what} ${advice}`, output: checkpoint.message };
}
