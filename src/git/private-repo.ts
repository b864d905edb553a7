import { cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { removeSpecialFiles } from "../common/special-files.js";
import { type Git, splitNul } from "./git.js";
import { branchRef, setBranch } from "./refs.js";
import type { Repository } from "./repository.js";
import { removalLine } from "./trees.js";
import { removeFolder, type Worktree } from "./worktree.js";

// A confined child never writes the real repository. It gets one of its own, which borrows the real objects and
// starts with a copy of the refs and of its worktree's index. Only its branch, HEAD and index are taken back.

/** In the worktree's git folder, so that it goes when the worktree is settled or removed. */
export const privateRepoOf = ({ gitDir }: Worktree): string => join(gitDir, "arial-sandbox");

/** Replaces the worktree's private repository. `config` is the text of its config file, less the format. */
export async function createPrivateRepo(
  repo: Repository,
  worktree: Worktree,
  config: string,
  branch?: string,
): Promise<void> {
  const folder = privateRepoOf(worktree);
  const [head, refs] = await Promise.all([
    worktree.git(["rev-parse", "HEAD"]),
    repo.git(["for-each-ref", "--format=%(objectname) %(refname)"]),
    removeFolder(folder),
  ]);
  for (const name of ["refs", "hooks", "info"]) mkdirSync(join(folder, name), { recursive: true });
  writeFrame(repo, folder, head, config);
  writeFileSync(join(folder, "packed-refs"), refs && `${refs}\n`);
  writeFileSync(join(folder, "HEAD"), `${branch ? `ref: ${branchRef(branch)}` : head}\n`);
  const copy = (from: string, name: string): void => {
    // Git goes by the index's own time to tell which files it must read again.
    const options = { preserveTimestamps: true, dereference: true };
    if (existsSync(join(from, name))) cpSync(join(from, name), join(folder, name), options);
  };
  copy(worktree.gitDir, "index");
  for (const name of ["shallow", "info/exclude", "info/attributes"]) copy(repo.commonDir, name);
}

/** Writes all that tells git what to run and where to look. `anyId` gives the length of this repository's ids. */
function writeFrame(repo: Repository, folder: string, anyId: string, config = ""): void {
  for (const name of ["config", "commondir", "objects/info"])
    rmSync(join(folder, name), { recursive: true, force: true });
  const format = anyId.length === 64 ? "[extensions]\nobjectformat = sha256\n" : "";
  writeFileSync(join(folder, "config"), `[core]\nrepositoryformatversion = 1\n${format}${config}`);
  mkdirSync(join(folder, "objects/info"), { recursive: true });
  writeFileSync(join(folder, "objects/info/alternates"), `${join(repo.commonDir, "objects")}\n`);
}

/**
 * Makes the real branch, HEAD and index what a confined child made of its own, if there was one. Nothing may be
 * running in the worktree. What the child has broken is passed over: the files are still there.
 */
export async function adoptPrivateWork(
  repo: Repository,
  worktree: Worktree,
  start: string,
  branch?: string,
): Promise<void> {
  const folder = privateRepoOf(worktree);
  if (!existsSync(folder)) return;
  try {
    removeSpecialFiles(folder);
    writeFrame(repo, folder, start);
  } catch {
    return;
  }
  const own = worktree.git.with({ env: { GIT_DIR: folder } });
  if (branch) await adoptCommits(repo, worktree, own, start, branch);
  if (existsSync(join(folder, "index"))) await adoptIndex(worktree.git, own, start);
  else rmSync(join(worktree.gitDir, "index"), { force: true });
}

const CAREFUL_FETCH = [
  ["protocol.file.allow", "always"],
  ["protocol.version", "2"],
  ["fetch.fsckObjects", "true"],
  ["fetch.writeCommitGraph", "false"],
] as const;

async function adoptCommits(
  repo: Repository,
  worktree: Worktree,
  own: Git,
  start: string,
  branch: string,
): Promise<void> {
  // Unlike `resolveCommit`, this leaves no git running in the repository, and takes a broken one for an empty one.
  const find = async (name: string): Promise<string | undefined> =>
    (await own.attempt(["rev-parse", "--verify", "--quiet", `${name}^{commit}`])).stdout.toString().trim() || undefined;
  const [tip, head] = await Promise.all([find(branchRef(branch)), find("HEAD")]);
  if (!tip || tip === start) return;
  // A fetch works out each object's id from its content, so no object can pass for another.
  const flags = ["--quiet", "--no-tags", "--no-write-fetch-head", "--no-recurse-submodules"];
  const fetched = await repo.git.attempt(["fetch", ...flags, privateRepoOf(worktree), tip, head ?? tip], {
    config: CAREFUL_FETCH,
  });
  if (fetched.code !== 0) return;
  await setBranch(repo.git, branch, tip);
  await worktree.git.attempt(["update-ref", "--no-deref", "HEAD", head ?? tip]);
}

/**
 * Git trusts the paths in an index file, and checks those that it is told. The entries come without their blobs:
 * they have no file times either, so the next `git add` reads the files.
 */
async function adoptIndex(real: Git, own: Git, anyId: string): Promise<void> {
  const [before, after] = await Promise.all([readIndex(real), readIndex(own)]);
  if (!before || !after) return;
  const pathOf = (line: string): string => line.slice(line.indexOf("\t") + 1);
  const changed = new Set([...without(before, after), ...without(after, before)].map(pathOf));
  if (changed.size === 0) return;
  const entries = after.filter((line) => changed.has(pathOf(line)));
  const removals = [...changed].map((path) => removalLine(path, anyId));
  await real.attempt(["update-index", "-z", "--index-info"], {
    input: [...removals, ...entries.map((line) => `${line.slice(2)}\0`)].join(""),
  });
  const sparse = entries.filter((line) => line.startsWith("S ")).map((line) => `${pathOf(line)}\0`);
  if (sparse.length > 0)
    await real.attempt(["update-index", "--skip-worktree", "-z", "--stdin"], { input: sparse.join("") });
}

/** Each line is a letter (S for a file that a sparse checkout leaves out), a mode, an id, a stage and a path. */
async function readIndex(git: Git): Promise<string[] | undefined> {
  const { code, stdout } = await git.attempt(["ls-files", "-z", "-t", "--stage"]);
  return code === 0 ? splitNul(stdout.toString()) : undefined;
}

function without(lines: readonly string[], others: readonly string[]): string[] {
  const known = new Set(others);
  return lines.filter((line) => !known.has(line));
}
