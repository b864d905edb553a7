import { listOf } from "../common/text.js";
import { ARIAL_FOLDER, type Project } from "../engine/project.js";
import { splitNul } from "../git/git.js";
import { resolveCommit } from "../git/refs.js";

/** Warns of what a run and the user's own work may do to each other. The result is called after the run. */
export async function watchCheckout(
  { repo, specs }: Project,
  warn: (text: string) => void,
): Promise<() => Promise<void>> {
  const [status, stash] = await Promise.all([
    repo.git.attempt(["status", "-z", "--porcelain", "--no-renames", "--untracked-files=no", "--ignore-submodules"]),
    resolveCommit(repo.git, "refs/stash"),
  ]);
  const unseen = splitNul(status.stdout.toString())
    .map((line) => line.slice(3))
    .filter((path) => !specs.covers(path) && !path.startsWith(`${ARIAL_FOLDER}/`));
  if (unseen.length > 0)
    warn(`Agents start from the last commit. They do not see your changes to ${listOf(unseen, 5)}.`);

  return async () => {
    // All worktrees share one stash, so an agent's `git stash pop` takes the user's.
    if (!stash || (await repo.git.attempt(["rev-list", "--walk-reflogs", "refs/stash"])).stdout.includes(stash)) return;
    warn(
      `Your latest stash entry went away during the run. If that was not you, "git stash store ${stash}" brings it back.`,
    );
  };
}
