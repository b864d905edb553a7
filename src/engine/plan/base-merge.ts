import type { Spec } from "../../specs/spec.js";
import type { Project } from "../project.js";

/** The workstream that brings the base into the target. No spec has this id: a name that starts so is not one. */
export const BASE_MERGE = "_base";

/** Where a run has several lanes, their ids go on as their branches' names do: `_base--cart`. */
export const isBaseMerge = (id: string): boolean => id === BASE_MERGE || id.startsWith(`${BASE_MERGE}--`);

/** What an agent is told if merging `commit` needs one. Work on it is of no use for another commit. */
export const baseMergeSpec = (
  id: string,
  { baseBranch, targetBranch }: Pick<Project, "baseBranch" | "targetBranch">,
  commit: string,
): Spec => ({
  id,
  title: `Merge ${baseBranch} into ${targetBranch}`,
  path: id === BASE_MERGE ? baseBranch : `${baseBranch}...${targetBranch}`,
  text: `Bring in all that people have changed on ${baseBranch}, up to ${commit}. Keep that, and the work on ${targetBranch}, working together.`,
  hash: commit,
  needs: [],
  type: "chore",
  skip: false,
});
