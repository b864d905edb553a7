import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { readPlainFile } from "../../common/files.js";
import { PLAIN_INDEX, withIndex } from "../content/trees.js";
import { splitNul } from "../git.js";
import type { Repository } from "../repository.js";
import type { Worktree } from "./worktree.js";

/** A submodule that is checked out in a worktree, and the commit that the worktree's index points at. */
export interface Submodule {
  readonly path: string;
  readonly commit: string;
}

/** The paths at which `.gitmodules` in `folder` declares a submodule. */
export const declaredIn = (folder: string): string[] =>
  readPlainFile(join(folder, ".gitmodules"))
    .split("\n")
    .flatMap((line) => /^path\s*=\s*"?(.*?)"?$/s.exec(line.trim())?.[1] ?? []);

export const isDeclared = (folder: string, path: string): boolean => declaredIn(folder).includes(path);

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
  const gitDir = gitDirOf(folder);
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

function gitDirOf(folder: string): string {
  const link = join(folder, ".git");
  if (statSync(link).isDirectory()) return link;
  const named = readPlainFile(link).replace(/^gitdir: /, "");
  return resolve(folder, named.trim());
}
