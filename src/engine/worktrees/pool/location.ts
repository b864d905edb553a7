import { accessSync, constants, existsSync, mkdirSync, realpathSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";
import { listIfThere, pathWithin, readIfThere, writeAtomically } from "../../../common/files.js";
import { removeIfEmpty, removeLargeFolder } from "../../../common/remove-folder.js";
import { fail, ok, type Result } from "../../../common/result.js";
import { sha256 } from "../../../common/text.js";
import type { Repository } from "../../../git/repository.js";
import { bindWorktree, type Worktree } from "../../../git/worktree/worktree.js";
import type { Project } from "../../project.js";
import { makeTemporaryFolder, removeTemporaryFolder } from "./own-folders.js";

// A worktree is at <folder>/<number of the checkout>/w<number>/<name of the checkout>, with what belongs to it beside
// it. A file in `.git` says where, so that it is found again whatever the settings and the default are by then.

// Test runners match their ignore patterns against the whole path, where `.worktrees` also matches "arial-worktrees",
// and `.arial` matches "/arial". No test would run, and anything would pass. So Arial adds no word that people ignore:
// hence this name with its capital, and a number in place of a hash, which could spell "e2e".
const DEFAULT_NAME = "Arial-desks";
/** Also by the name that earlier versions used. */
const DEFAULT_FOLDER = /^(Arial-desks|arial-worktrees)(-\d+)?$/;
const IGNORED_WORDS = /te?mp|cache|build|dist|out|target|lib|vendor|modules|test|e2e|coverage|worktree|arial/g;
const SHAPE = /\/[0-9a-f]{6}\/w\d+\/[^/]+$/;

/** The folder that holds the worktrees, or why there can be none. */
export function worktreesFolder({ repo, env, settings }: Pick<Project, "repo" | "env" | "settings">): Result<string> {
  const home = env.HOME && isAbsolute(env.HOME) ? env.HOME : undefined;
  if (settings.worktrees) {
    const folder = realPathOf(
      resolve(
        repo.root,
        settings.worktrees.replace(/^~(?=\/|$)/, () => home ?? "~"),
      ),
    );
    if (canMake(folder)) return ok(folder);
    return fail(`"worktrees" is ${folder}, where no folder can be made. Name a folder that you can write to.`);
  }
  // /tmp does not outlast a reboot, and some servers and tools pass over all that is below a hidden folder.
  const isFit = (folder: string): boolean =>
    !folder.includes("/.") && pathWithin(repo.root, folder) === undefined && canMake(folder) && isOwn(folder);
  const shared = [dirname(repo.root), "/var/tmp", "/tmp"].map((top) =>
    join(top, `${DEFAULT_NAME}-${process.getuid?.()}`),
  );
  const fit = [...(home && existsSync(home) ? [join(home, DEFAULT_NAME)] : []), ...shared]
    .map(realPathOf)
    .filter(isFit);
  // A word in the checkout's own path does not keep its tests from running.
  const addsNoWord = (folder: string): boolean =>
    (folder.match(IGNORED_WORDS) ?? []).every((word) => repo.root.includes(word));
  const found = fit.find(addsNoWord) ?? fit[0];
  return found
    ? ok(found)
    : fail('There is no place for the worktrees. Set "worktrees" to a folder that you can write to.');
}

const nearestExisting = (path: string): string => (existsSync(path) ? path : nearestExisting(dirname(path)));

function realPathOf(path: string): string {
  const existing = nearestExisting(path);
  return join(realpathSync(existing), relative(existing, path));
}

const isOwn = (folder: string): boolean =>
  [undefined, process.getuid?.()].includes(statSync(folder, { throwIfNoEntry: false })?.uid);

function canMake(folder: string): boolean {
  try {
    accessSync(`${nearestExisting(folder)}/.`, constants.W_OK | constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

const recordsIn = (gitDir: string): string => join(gitDir, "arial-worktrees");

/** Makes an empty worktree, with the lowest number that is free. */
export function claimWorktree(project: Project): Worktree {
  const { repo } = project;
  const folder = worktreesFolder(project);
  if (!folder.ok) throw Object.assign(new Error(folder.error), { code: "EACCES" });
  const parent = join(folder.value, sha256(repo.gitDir).replace(/\D/g, "").padEnd(6, "0").slice(0, 6));
  const taken = new Set([...listIfThere(parent), ...listIfThere(recordsIn(repo.gitDir))]);
  let number = 1;
  while (taken.has(`w${number}`)) number++;
  const worktree = bindWorktree(repo, join(parent, `w${number}`, basename(repo.root).replace(/^\.+/, "") || "project"));

  mkdirSync(recordsIn(repo.gitDir), { recursive: true });
  writeAtomically(join(recordsIn(repo.gitDir), worktree.name), worktree.path);
  mkdirSync(parent, { recursive: true, mode: 0o700 });
  mkdirSync(worktree.path, { recursive: true });
  writeFileSync(`${worktree.path}.owner`, repo.gitDir);
  makeTemporaryFolder(worktree, project.env);
  if (pathWithin(repo.root, parent) !== undefined) writeFileSync(join(dirname(worktree.path), ".gitignore"), "*\n");
  return worktree;
}

/** A number that no other worktree of the repository has at the same time. */
export const numberOf = ({ name }: Worktree): string => name.slice(1);

/** The worktrees that are on record. A copy of the repository has the records too, and must leave them to the original. */
export function recordedWorktrees(repo: Repository): Worktree[] {
  return listIfThere(recordsIn(repo.gitDir)).flatMap((name) => {
    const path = readIfThere(join(recordsIn(repo.gitDir), name)) ?? "";
    if (!SHAPE.test(path) || basename(dirname(path)) !== name) return [];
    const owner = readIfThere(`${path}.owner`) ?? repo.gitDir;
    return owner !== repo.gitDir && readIfThere(join(recordsIn(owner), name)) === path ? [] : bindWorktree(repo, path);
  });
}

export async function removeWorktree(repo: Repository, { name, path }: Worktree): Promise<void> {
  await removeTemporaryFolder({ path });
  await removeLargeFolder(dirname(path));
  rmSync(join(recordsIn(repo.gitDir), name), { force: true });
  const parent = dirname(dirname(path));
  const isDefault = DEFAULT_FOLDER.test(basename(dirname(parent)));
  for (const folder of [parent, ...(isDefault ? [dirname(parent)] : []), recordsIn(repo.gitDir)]) removeIfEmpty(folder);
}
