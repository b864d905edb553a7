import { cpSync, existsSync, lstatSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { listIfThere, readPlainFile } from "../../common/files.js";
import { branchRef } from "../refs.js";
import type { Repository } from "../repository.js";
import type { PrivateConfig } from "./private-config.js";
import { sealWorktree } from "./seal.js";

// No child writes the user's repository. Each use of a worktree gets one of its own, which borrows the real objects
// and starts with a copy of the refs. `private-work.ts` reads what became of it.

export interface WorktreePaths {
  readonly path: string;
  /** Its private repository. */
  readonly gitDir: string;
  /** Arial's own index of its files. */
  readonly index: string;
}

export interface Checkout {
  readonly commit: string;
  /** Without one, `HEAD` is detached. */
  readonly branch?: string;
  /** From `listRefs`. */
  readonly refs: string;
}

/** The refs that a clone would have, as the lines of `packed-refs`. The stash is the user's alone. */
export async function listRefs({ git }: Repository): Promise<string> {
  const refs = await git(["for-each-ref", "--format=%(objectname) %(refname)"]);
  return `${refs}\n`.replace(/^(\w+ refs\/(stash|(bisect|worktree|rewritten)\/.*))?\n/gm, "");
}

/** Replaces the worktree's private repository. Nothing may be running in the worktree. */
export function resetPrivateRepo(
  repo: Repository,
  worktree: WorktreePaths,
  { commit, branch, refs }: Checkout,
  config: Pick<PrivateConfig, "text" | "filterFiles">,
): void {
  const { gitDir } = worktree;
  // Submodules that `setup` fetched must last as long as their files.
  for (const name of listIfThere(gitDir))
    if (name !== "modules") rmSync(join(gitDir, name), { recursive: true, force: true });
  writeBareRepo(gitDir, commit, [join(repo.commonDir, "objects")], config.text);
  for (const name of ["hooks", "info"]) mkdirSync(join(gitDir, name));
  writeFileSync(join(gitDir, "packed-refs"), refs);
  if (branch) {
    mkdirSync(dirname(join(gitDir, branchRef(branch))), { recursive: true });
    writeFileSync(join(gitDir, branchRef(branch)), `${commit}\n`);
    writeFileSync(join(gitDir, "HEAD"), `ref: ${branchRef(branch)}\n`);
  }
  for (const name of ["shallow", "info/exclude", "info/attributes"])
    copy(join(repo.commonDir, name), join(gitDir, name));
  for (const name of config.filterFiles) copy(join(repo.gitDir, name), join(gitDir, name));
  shareIndex(worktree);
  sealWorktree(worktree);
}

/** The least that git takes for a repository, at `head`, with the objects of `borrowed`. */
export function writeBareRepo(folder: string, head: string, borrowed: readonly string[], config = ""): void {
  for (const name of ["refs", "objects/info"]) mkdirSync(join(folder, name), { recursive: true });
  const format = head.length === 64 ? "[extensions]\nobjectformat = sha256\n" : "";
  writeFileSync(join(folder, "config"), `[core]\nrepositoryformatversion = 1\n${format}${config}`);
  writeFileSync(join(folder, "objects/info/alternates"), `${borrowed.join("\n")}\n`);
  writeFileSync(join(folder, "HEAD"), `${head}\n`);
}

/** Gives the private repository Arial's index as it is now. */
export function shareIndex({ index, gitDir }: WorktreePaths): void {
  copy(index, `${index}.copy`);
  renameSync(`${index}.copy`, join(gitDir, "index"));
}

/** Git goes by an index's own time to tell which files it must read again. */
export function copy(from: string, to: string): void {
  if (existsSync(from)) cpSync(from, to, { preserveTimestamps: true, dereference: true, recursive: true });
}

/** Moves the copy of a branch, as the real one has moved. One that a child has checked out or moved is left to it. */
export function followBranch({ gitDir }: WorktreePaths, branch: string, commit: string): void {
  const [ref, packed] = [branchRef(branch), join(gitDir, "packed-refs")];
  if (!lstatSync(gitDir, { throwIfNoEntry: false })?.isDirectory()) return;
  if (readPlainFile(join(gitDir, "HEAD")).trim() === `ref: ${ref}`) return;
  const refs = readPlainFile(packed);
  const end = refs.indexOf(` ${ref}\n`);
  if (end < commit.length) return;
  // Written beside the repository, where no confined child can have put a link.
  writeFileSync(`${gitDir}.refs`, refs.slice(0, end - commit.length) + commit + refs.slice(end));
  renameSync(`${gitDir}.refs`, packed);
}
