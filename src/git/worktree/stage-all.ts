import { existsSync, lstatSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { readPlainFile } from "../../common/files.js";
import { type Git, splitNul } from "../git.js";
import { isDeclared, type Submodule } from "./submodules.js";
import { listUntracked, type Worktree } from "./worktree.js";

export interface Snapshot {
  readonly tree: string;
  /** The conflicted paths that nobody has staged. */
  readonly unstaged: readonly string[];
  /** Those among them that still have markers. */
  readonly unmerged: readonly string[];
  /** Why git would not add a file. It is in the tree all the same, byte for byte. */
  readonly objection?: string;
  readonly submodules: readonly Submodule[];
  /** What is in the folder and not in `tree`. A folder that has nothing else stands for its content. */
  readonly ignored: readonly string[];
  /** Whether `tree` has files that a sparse checkout left out. */
  readonly isSparse?: boolean;
}

const nulList = (paths: readonly string[]): { input: string } => ({ input: paths.map((path) => `${path}\0`).join("") });

/** `git add --all`, for a folder in which anything may have happened. */
export async function stageAll(worktree: Worktree): Promise<Snapshot> {
  const { git, path: folder } = worktree;
  // Each line is a letter, a mode, an id, a stage and a path. The letter is lower case or S for a file that git was
  // told not to look at, and M for an unmerged one.
  const listed = splitNul(await git(["ls-files", "-z", "-v", "--stage"]));
  const pathsOf = (pattern: RegExp): string[] =>
    listed.filter((line) => pattern.test(line)).map((line) => line.slice(line.indexOf("\t") + 1));

  // A sparse checkout removed these; the agent did not.
  const absent = new Set(pathsOf(/^[sS] /).filter((path) => !existsSync(join(folder, path))));
  const unwatched = pathsOf(/^[a-zS] /).filter((path) => !absent.has(path));
  if (unwatched.length > 0) {
    await git(["update-index", "--no-assume-unchanged", "-z", "--stdin"], nulList(unwatched));
    await git(["update-index", "--no-skip-worktree", "-z", "--stdin"], nulList(unwatched));
  }

  const linked = pathsOf(/^. 160000 /).filter((path) => isRepositoryWithin(folder, path));
  const declared = linked.filter((path) => isDeclared(folder, path));
  await flatten(
    git,
    folder,
    linked.filter((path) => !declared.includes(path)),
  );
  const objection = await (declared.length > 0 ? addAround(git, folder, declared) : add(git, folder));
  const unstaged = [...new Set(pathsOf(/^M /))];
  const unmerged = unstaged.filter((path) => hasMarkers(join(folder, path)));
  const submodules = await Promise.all(
    declared.map(async (path) => ({ path, commit: await git(["rev-parse", `:0:${path}`]) })),
  );
  const [tree, ignored] = await Promise.all([git(["write-tree"]), listUntracked(worktree)]);
  return { tree, unstaged, unmerged, objection, submodules, ignored, isSparse: absent.size > 0 };
}

/** Scaffolding tools start repositories of their own. Git would record a pointer to each, and none of its files. */
async function flatten(git: Git, folder: string, paths: readonly string[]): Promise<void> {
  if (paths.length === 0) return;
  for (const path of paths) rmSync(join(folder, path, ".git"), { recursive: true, force: true });
  await git(["update-index", "--force-remove", "-z", "--stdin"], nulList(paths));
}

/** Adds every file. Returns git's objection to one, if a filter or an encoding has any. */
async function add(git: Git, folder: string): Promise<string | undefined> {
  const { code, stderr } = await git.attempt(["add", "--all"]);
  // It warns of a new repository within this one, or refuses it. Looking for those beforehand takes as long as adding.
  if (code === 0 && stderr === "") return undefined;
  const listed = splitNul(await git(["ls-files", "-z", "--stage", "--others", "--exclude-standard"]));
  const nested = listed
    .flatMap((line) => /^160000 [^\t]+\t(.*)$|^(.*)\/$/s.exec(line)?.slice(1).join("") ?? [])
    .filter((path) => isRepositoryWithin(folder, path) && !isDeclared(folder, path));
  await flatten(git, folder, nested);
  if (nested.length > 0) return add(git, folder);
  return code === 0 ? undefined : addOneByOne(git, folder);
}

/** One file that git refuses makes it add none. Such a file goes in byte for byte. */
async function addOneByOne(git: Git, folder: string): Promise<string | undefined> {
  let objection: string | undefined;
  for (const path of splitNul(await git(["ls-files", "-z", "--modified", "--others", "--exclude-standard"]))) {
    const { code, stderr } = await git.attempt(["add", "--", path]);
    if (code === 0) continue;
    objection ??= stderr.trim();
    const mode = lstatSync(join(folder, path)).mode & 0o100 ? "100755" : "100644";
    const id = await git(["hash-object", "-w", "--no-filters", "--", path]);
    await git(["update-index", "--add", "--cacheinfo", `${mode},${id},${path}`]);
  }
  return objection;
}

/** `git add` would run git in each submodule, and so whatever commands an agent has put in its config. */
async function addAround(git: Git, folder: string, submodules: readonly string[]): Promise<string | undefined> {
  await git.attempt(["update-index", "-z", "--stdin"], nulList(submodules));
  await git(["update-index", "--assume-unchanged", "-z", "--stdin"], nulList(submodules));
  const objection = await add(git, folder);
  await git.attempt(["update-index", "--no-assume-unchanged", "-z", "--stdin"], nulList(submodules));
  return objection;
}

/** Not through a link: what lies behind one is not the worktree's, and may be the user's own repository. */
const isRepositoryWithin = (folder: string, path: string): boolean =>
  existsSync(join(folder, path, ".git")) && realpathSync(join(folder, path)) === join(realpathSync(folder), path);

const hasMarkers = (file: string): boolean => /^<{7} /m.test(readPlainFile(file));
