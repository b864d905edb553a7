import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { readPlainFile } from "../common/files.js";
import { splitNul } from "./git.js";
import { privateRepoOf } from "./private-repo.js";
import type { Repository } from "./repository.js";
import { PLAIN_INDEX, withIndex } from "./trees.js";
import type { Worktree } from "./worktree.js";

/** A submodule that is checked out in a worktree, and the commit that the worktree's index points at. */
export interface Submodule {
  readonly path: string;
  readonly commit: string;
}

/** Whether `.gitmodules` in `folder` declares a submodule at `path`. */
export const isDeclared = (folder: string, path: string): boolean =>
  readPlainFile(join(folder, ".gitmodules"))
    .split("\n")
    .some((line) => /^\s*path\s*=\s*"?(.*?)"?\s*$/.exec(line)?.[1] === path);

/**
 * What a submodule holds that no commit of its parent can: changed files, or a commit that its remote lacks.
 * Its config may be an agent's, so its files are compared under the parent's.
 */
export async function findStranded(
  repo: Repository,
  worktree: Worktree,
  start: string,
  { path, commit }: Submodule,
): Promise<string[]> {
  const folder = join(worktree.path, path);
  const gitDir = gitDirOf(worktree, folder);
  if (!(await repo.git(["ls-tree", start, "--", path])).includes(commit)) {
    const args = ["for-each-ref", "--format=%(refname)", "--contains", commit, "refs/remotes", "refs/tags"];
    const published = await repo.git.attempt(args, { env: { GIT_DIR: gitDir, GIT_ALLOW_PROTOCOL: "none" } });
    if (published.stdout.length === 0) return [commit];
  }
  const env = {
    GIT_DIR: repo.commonDir,
    GIT_WORK_TREE: folder,
    GIT_ALTERNATE_OBJECT_DIRECTORIES: join(gitDir, "objects"),
  };
  if (!existsSync(env.GIT_ALTERNATE_OBJECT_DIRECTORIES)) return [];
  const git = repo.git.with({ cwd: folder, env, config: PLAIN_INDEX });
  return withIndex({ ...repo, git }, commit, async (own) =>
    splitNul(await own(["ls-files", "-z", "--modified", "--others", "--exclude-standard"])),
  );
}

function gitDirOf(worktree: Worktree, folder: string): string {
  const link = join(folder, ".git");
  if (statSync(link).isDirectory()) return link;
  const named = resolve(
    folder,
    readPlainFile(link)
      .replace(/^gitdir: /, "")
      .trim(),
  );
  return named.replace(privateRepoOf(worktree), worktree.gitDir);
}
