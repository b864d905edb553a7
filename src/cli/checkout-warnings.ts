import { listOf } from "../common/text.js";
import { ARIAL_FOLDER } from "../engine/project.js";
import { DEPENDENCIES, MANIFEST } from "../engine/worktrees/folder-kinds.js";
import { listUncommitted } from "../engine/worktrees/saving/checkout-watch.js";
import type { Repository } from "../git/repository.js";

/** Warns of the user's changes that no worktree will have. Of new files, only those that `setup` or `verify` rest on count. */
export async function unseenChanges(
  repo: Repository,
  isSpec = (path: string): boolean => path.endsWith(".md"),
): Promise<string | undefined> {
  const isNeeded = (path: string): boolean => (MANIFEST.test(path) || path === "Makefile") && !DEPENDENCIES.test(path);
  const unseen = (await listUncommitted(repo))
    .filter(({ path, kind }) => kind === "changed" || (kind === "new" && isNeeded(path)))
    .map(({ path }) => path)
    .filter((path) => !isSpec(path) && !path.startsWith(`${ARIAL_FOLDER}/`));
  if (unseen.length === 0) return undefined;
  return `Agents, setup and verify start from the last commit. They do not see your changes to ${listOf(unseen, 5)} until you "git add" and "git commit" them.`;
}
