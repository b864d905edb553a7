import { editTree } from "../../git/content/edit-tree.js";
import { diffTrees, undo } from "../../git/content/trees.js";
import { mergeOnto } from "../../git/merging/merge.js";
import { saveWork, type Work } from "../commits/checkpoint.js";
import type { RunContext } from "../context.js";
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
  if (!conflict) return saveWork(repo.git, job.branch, tip, merged, work.checkpoint);
  if (!job.kind.isAuthored || !conflict.paths.every((path) => isReserved(context, path))) return work;

  const isInConflict = ({ path }: { path: string }): boolean => conflict.paths.includes(path);
  const edited = await editTree(repo, merged, (await diffTrees(repo.git, tip, merged)).filter(isInConflict).map(undo));
  const { edits } = await readProgress(context, job.spec, work);
  const ticked = await withProgress(repo.git, edited, job.spec, edits.filter(isInConflict));
  return saveWork(repo.git, job.branch, tip, ticked, work.checkpoint);
}
