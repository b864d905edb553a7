import { type Change, diffTrees } from "../content/trees.js";
import type { Git } from "../git.js";
import type { Worktree } from "./worktree.js";

/** The committed files as they are now, if any has been written since the index was. */
async function stageWritten({ git }: Worktree): Promise<string | undefined> {
  const input = await git(["diff-files", "-z", "--name-only", "--ignore-submodules"]);
  if (!input) return undefined;
  await git(["update-index", "--remove", "-z", "--stdin"], { input });
  return git(["write-tree"]);
}

/** Notes how the files of `commit` are in the worktree. The result tells what has become of them since. */
export async function watchFiles(git: Git, worktree: Worktree, commit: string): Promise<() => Promise<Change[]>> {
  const before = (await stageWritten(worktree)) ?? commit;
  return async () => diffTrees(git, before, (await stageWritten(worktree)) ?? before);
}
