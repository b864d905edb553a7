import { lastOf } from "../../common/story.js";
import { diffTrees } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import { type Branch, findBranch, isAncestor } from "../../git/refs.js";
import { findCheckpoint, WORKSTREAM_BRANCH } from "../commits/checkpoint.js";
import { hasLanded, listArialBranches } from "./kept-work.js";

export interface LeftBranch extends Branch {
  readonly holdsWork: boolean;
}

/**
 * The workstream branches in the repository. A name proves nothing: a branch is Arial's if it has a checkpoint,
 * or if it is among `planned`, the branches of the last run, which a crash can leave without one.
 */
export async function findLeftBranches(
  git: Git,
  planned: readonly string[],
  plannedTarget?: string,
): Promise<LeftBranch[]> {
  const found: LeftBranch[] = [];
  for (const branch of await listArialBranches(git)) {
    const saved = await findCheckpoint(git, branch.commit);
    const isOwn = saved && WORKSTREAM_BRANCH.test(branch.name);
    if (!isOwn && !planned.includes(branch.name)) continue;
    const target = saved?.checkpoint.target ?? plannedTarget;
    const tip = target && (await findBranch(git, target))?.commit;
    const hasWords = lastOf(saved?.checkpoint.story, "question", "answer", "fix", "retry") !== undefined;
    const isEmpty = saved && !hasWords && (await diffTrees(git, saved.base, branch.commit)).length === 0;
    const isMerged =
      tip &&
      ((await isAncestor(git, branch.commit, tip)) ||
        (saved?.commit === branch.commit && (await hasLanded(git, saved, tip))));
    found.push({ ...branch, holdsWork: !isEmpty && !isMerged });
  }
  return found;
}
