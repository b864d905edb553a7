import { editTree } from "../../git/content/edit-tree.js";
import { diffTrees, redo } from "../../git/content/trees.js";
import type { Incoming } from "../../git/merging/incoming.js";
import { mergeBase } from "../../git/refs.js";
import type { Repository } from "../../git/repository.js";
import { DROPPED_FOLDER } from "../../specs/dropped.js";
import { RECEIPTS_FOLDER } from "../../specs/receipts.js";
import type { Spec } from "../../specs/spec.js";
import type { Project } from "../project.js";

/** The workstream that brings the base into the target. No spec has this id: a name that starts so is not one. */
export const BASE_MERGE = "_base";

/** What an agent is told if merging `commit` needs one. Work on it is of no use for another commit. */
export const baseMergeSpec = ({ baseBranch, targetBranch }: Project, commit: string): Spec => ({
  id: BASE_MERGE,
  title: `Merge ${baseBranch} into ${targetBranch}`,
  path: baseBranch,
  text: `Bring in all that people have changed on ${baseBranch}, up to ${commit}. Keep that, and the work on ${targetBranch}, working together.`,
  hash: commit,
  needs: [],
  type: "chore",
  skip: false,
});

/** Whether a file says that a spec is done, or dropped. */
export const isRecord = (path: string): boolean =>
  [RECEIPTS_FOLDER, DROPPED_FOLDER].some((folder) => path.startsWith(`${folder}/`));

/** A tree with the receipts and the dropped specs that `tip` will hold once `commit` is merged into it. */
export async function withReceiptsOf(repo: Repository, tip: string, { commit, since }: Incoming): Promise<string> {
  const changes = await diffTrees(repo.git, since ?? (await mergeBase(repo.git, tip, commit)) ?? tip, commit);
  return editTree(repo, tip, changes.filter(({ path }) => isRecord(path)).map(redo));
}
