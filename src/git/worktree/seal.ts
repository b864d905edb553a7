import { existsSync, lstatSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { lstatIfThere, readPlainFile } from "../../common/files.js";
import { listOf } from "../../common/text.js";
import { type Git, splitNul } from "../git.js";

// A file that is missing from a worktree counts as deleted by its agent. That is true only of the worktree that was
// handed out, so each is sealed: by its `.git` file, by its private repository, and by a note of which folder it is.

interface Sealed {
  readonly path: string;
  readonly gitDir: string;
}

/** What is in the worktree's place says nothing of the work. */
export class LostWorktreeError extends Error {}

const linkTo = (gitDir: string): string => `gitdir: ${gitDir}\n`;
const folderId = (path: string): string => String(lstatSync(path, { bigint: true }).ino);

export function sealWorktree({ path, gitDir }: Sealed): void {
  rmSync(join(path, ".git"), { recursive: true, force: true });
  writeFileSync(join(path, ".git"), linkTo(gitDir));
  writeFileSync(`${path}.seal`, folderId(path));
}

/** Earlier versions made no note. One of their worktrees that still has its `.git` file is the one that they made. */
export function sealIfOlder(worktree: Sealed): void {
  const { path } = worktree;
  if (lstatIfThere(path)?.isDirectory() && !existsSync(`${path}.seal`) && readPlainFile(join(path, ".git")))
    sealWorktree(worktree);
}

/** How the seal is broken, if it is. Unless that `isTotal`, the folder may still hold the work: agents do remove `.git`. */
export function findDamage({ path, gitDir }: Sealed): { what: string; isTotal: boolean } | undefined {
  const stats = lstatIfThere(path);
  if (!stats) return { what: "was removed", isTotal: true };
  if (!stats.isDirectory())
    return { what: `was replaced by a ${stats.isSymbolicLink() ? "link" : "file"}`, isTotal: true };
  const isLinked = readPlainFile(join(path, ".git")) === linkTo(gitDir);
  if (readPlainFile(`${path}.seal`) !== folderId(path)) return { what: "was removed or replaced", isTotal: !isLinked };
  return isLinked && existsSync(gitDir) ? undefined : { what: "lost its .git", isTotal: false };
}

/** Throws unless this is the worktree that was handed out at `start`, or at least has all the files of that. */
export async function proveWorktree(git: Git, worktree: Sealed, start: string): Promise<void> {
  const damage = findDamage(worktree);
  if (!damage) return;
  const lost = `The worktree ${worktree.path} ${damage.what} while it was in use`;
  if (damage.isTotal) throw new LostWorktreeError(`${lost}.`);
  const files = splitNul(await git(["ls-tree", "-r", "-z", "--name-only", start]));
  const missing = files.filter((file) => !lstatIfThere(join(worktree.path, file)));
  if (missing.length > 0) throw new LostWorktreeError(`${lost}, and lacks ${listOf(missing, 3)}.`);
}
