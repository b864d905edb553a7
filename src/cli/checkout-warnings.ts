import { listOf } from "../common/text.js";
import { ARIAL_FOLDER, type Project } from "../engine/project.js";
import { listUncommitted } from "../engine/worktrees/checkout-watch.js";

/** Warns of the user's changes that a run will not see. */
export async function warnOfUnseenChanges({ repo, specs }: Project, warn: (text: string) => void): Promise<void> {
  const unseen = (await listUncommitted(repo))
    .filter(({ path, isTracked }) => isTracked && !specs.covers(path) && !path.startsWith(`${ARIAL_FOLDER}/`))
    .map(({ path }) => path);
  if (unseen.length > 0)
    warn(`Agents start from the last commit. They do not see your changes to ${listOf(unseen, 5)}.`);
}
