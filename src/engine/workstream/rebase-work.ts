import { editTree } from "../../git/content/edit-tree.js";
import { diffTrees, undo } from "../../git/content/trees.js";
import { mergeOnto } from "../../git/merging/merge.js";
import { type Checkpoint, saveWork, type Work } from "../commits/checkpoint.js";
import type { RunContext } from "../context.js";
import { examineMerged } from "../merge-queue/same-name.js";
import type { Job } from "../plan/plan.js";
import { isReserved } from "../screening/check-work.js";
import { readProgress } from "../screening/progress.js";
import { withProgress } from "../screening/write-progress.js";

/**
 * The same change on top of `tip`; or as it is, if the two conflict. An edit of the spec is no conflict: the work's
 * ticks are written into the edited files.
 */
export async function rebaseWork(context: RunContext, job: Job, work: Work, tip: string): Promise<Work> {
  if (work.base === tip) return work;
  const { repo } = context;
  const { tree: merged, conflict } = await mergeOnto(repo.git, tip, work.base, work.commit);
  const save = async (tree: string): Promise<Work> =>
    saveWork(repo.git, job.branch, tip, tree, await withFindings(context, work, tip, tree));
  if (!conflict) return save(merged);
  if (!job.kind.isAuthored || !conflict.paths.every((path) => isReserved(context, path))) return work;

  const isInConflict = ({ path }: { path: string }): boolean => conflict.paths.includes(path);
  const edited = await editTree(repo, merged, (await diffTrees(repo.git, tip, merged)).filter(isInConflict).map(undo));
  const { edits } = await readProgress(context, job.spec, work);
  return save(await withProgress(repo.git, edited, job.spec, edits.filter(isInConflict)));
}

/** Afterwards nobody can tell which side wrote what, so the checkpoint keeps what is wrong with the merge. */
async function withFindings(context: RunContext, work: Work, tip: string, tree: string): Promise<Checkpoint> {
  const merged = { tree, joined: [], attention: [] };
  const found = await examineMerged(context, tip, work, merged, { told: [], mayJoin: false });
  const attention = [...(work.checkpoint.attention ?? []), ...(found.ok ? found.value : found.error).attention];
  return {
    ...work.checkpoint,
    attention: attention.length > 0 ? attention : undefined,
    twice: found.ok ? undefined : found.error.clashes.map(({ path, name }) => ({ path, name: context.scrub(name) })),
  };
}
