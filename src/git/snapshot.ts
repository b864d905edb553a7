import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { mergeOnto } from "./merge.js";
import { treeIdOf } from "./objects.js";
import { adoptPrivateWork } from "./private-repo.js";
import { branchRef, isAncestor, mergeBase, resolveCommit } from "./refs.js";
import type { Repository } from "./repository.js";
import { type Snapshot, stageAll } from "./stage-all.js";
import { withIndex } from "./trees.js";
import { settleWorktree, type Worktree } from "./worktree.js";

/** The files in `folder`, going by `start` for what is tracked. It touches no index of a worktree. */
function snapshotFolder(repo: Repository, folder: string, start: string): Promise<Snapshot> {
  const env = { GIT_DIR: repo.commonDir, GIT_WORK_TREE: folder };
  return withIndex(repo, start, (git) => stageAll(git.with({ cwd: folder, env }), folder));
}

/**
 * All that was done in a worktree since it stood at `start`, as one tree: committed or not, and in whatever
 * state git was left there. Nothing may be running in it.
 */
export async function snapshotWork(
  repo: Repository,
  worktree: Worktree,
  start: string,
  branch?: string,
): Promise<Snapshot> {
  const { path, gitDir } = worktree;
  await adoptPrivateWork(repo, worktree, start, branch);
  const committed = (branch && (await resolveCommit(repo.git, branchRef(branch)))) || start;
  if (!existsSync(path))
    return { tree: await treeIdOf(repo.git, committed), unstaged: [], unmerged: [], submodules: [] };

  let files: Snapshot;
  let head: string | undefined;
  try {
    settleWorktree(worktree);
    if (!existsSync(join(gitDir, "index"))) await worktree.git(["read-tree", committed]);
    files = await stageAll(worktree.git, path);
    head = committed === start ? start : await resolveCommit(worktree.git, "HEAD");
  } catch {
    // Its index or its registration is broken, but the files are there.
    rmSync(join(gitDir, "index"), { force: true });
    return snapshotFolder(repo, path, committed);
  }
  if (!head || (await isAncestor(repo.git, committed, head))) return { ...files, isIndexed: true };

  // The agent committed on its branch and then left it. Both places may hold work.
  const fork = (await mergeBase(repo.git, committed, head)) ?? start;
  const { tree, conflict } = await mergeOnto(repo.git, files.tree, fork, committed);
  return { ...files, tree, unmerged: [...new Set([...files.unmerged, ...(conflict?.paths ?? [])])] };
}
