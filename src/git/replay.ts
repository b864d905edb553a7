import type { Commit } from "./commits.js";
import { editTree } from "./edit-tree.js";
import type { Git } from "./git.js";
import { mergeOnto } from "./merge.js";
import { treeIdOf } from "./objects.js";
import type { Repository } from "./repository.js";
import { diffTrees, redo } from "./trees.js";

const SAME_EVERYWHERE = Object.fromEntries(
  ["AUTHOR", "COMMITTER"].flatMap((role) => [
    [`GIT_${role}_DATE`, "2000-01-01T00:00:00Z"],
    [`GIT_${role}_NAME`, "Arial"],
    [`GIT_${role}_EMAIL`, "arial@localhost"],
  ]),
);

/** A commit that is never pushed, and has the same id on every machine. `files` is a tree or a commit. */
export function standInCommit(git: Git, files: string, parents: readonly string[]): Promise<string> {
  const args = ["commit-tree", "--no-gpg-sign", ...parents.flatMap((parent) => ["-p", parent]), "-m", "Stand-in"];
  return git([...args, `${files}^{tree}`], { env: SAME_EVERYWHERE });
}

/**
 * Makes `commits` anew on `onto`, with their authors and messages. Their conflicts are already settled in `goal`, a
 * commit, so a path that conflicts gets its content from there. Gives the last, which may still differ from `goal`.
 */
export async function replay(
  repo: Repository,
  commits: readonly Commit[],
  onto: string,
  goal: string,
): Promise<string> {
  const { git } = repo;
  const settled = new Set<string>();
  let top = onto;
  for (const { id, parents, author, email, date, message } of commits) {
    const parent = parents[0] ?? (await standInCommit(git, await emptyTree(git), []));
    const change = parents[0] ? id : await standInCommit(git, id, [parent]);
    const { tree, conflict } = await mergeOnto(git, top, parent, change);
    for (const path of conflict?.paths ?? []) settled.add(path);
    const edits = settled.size > 0 ? (await diffTrees(git, tree, goal)).filter(({ path }) => settled.has(path)) : [];
    const args = ["commit-tree", repo.signsCommits ? "-S" : "--no-gpg-sign", "-p", top];
    top = await git([...args, await editTree(repo, tree, edits.map(redo))], {
      input: message,
      env: { GIT_AUTHOR_NAME: author, GIT_AUTHOR_EMAIL: email, GIT_AUTHOR_DATE: date },
    });
  }
  return top;
}

const emptyTree = (git: Git): Promise<string> => git(["mktree"], { input: "" });

export const haveSameFiles = async (git: Git, a: string, b: string): Promise<boolean> =>
  (await treeIdOf(git, a)) === (await treeIdOf(git, b));
