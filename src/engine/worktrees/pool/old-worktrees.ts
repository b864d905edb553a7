import { existsSync, mkdirSync, realpathSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { listIfThere, readIfThere } from "../../../common/files.js";
import { removeFolder, removeLargeFolder } from "../../../common/remove-folder.js";
import { branchRef, resolveCommit } from "../../../git/refs.js";
import type { Repository } from "../../../git/repository.js";
import { copy, writeBareRepo } from "../../../git/worktree/private-repo.js";
import { bindWorktree, type Worktree } from "../../../git/worktree/worktree.js";
import { filesOf } from "../../project.js";
import { type Lease, leasesFolder } from "./lease.js";

// Earlier versions made linked worktrees in `.arial/worktrees/`. One that crashed may have left work there.

/** The names that they used. Anything else in the folder is someone else's. */
const ENTRY = /^(\d+|verify)(\.[\w.]+)?$/;
/** Also where the repository has moved since. */
const PATH = /\/\.arial\/worktrees\/(\d+|verify)$/;

const folderOf = ({ root }: Repository): string => filesOf(root).worktrees;

/** Git's records of them in `.git/worktrees`, by name. */
function listRegistered(repo: Repository): Map<string, string> {
  // Git records real paths, and the folder may be a link to a larger disk.
  const real = existsSync(folderOf(repo)) ? realpathSync(folderOf(repo)) : folderOf(repo);
  const records = listIfThere(join(repo.commonDir, "worktrees")).flatMap((name): [string, string][] => {
    const record = join(repo.commonDir, "worktrees", name);
    const path = dirname(resolve(record, readIfThere(join(record, "gitdir"))?.trim() ?? ""));
    const isOurs = dirname(path) === real || (PATH.test(path) && !existsSync(path));
    return isOurs ? [[path.slice(dirname(path).length + 1), record]] : [];
  });
  return new Map(records);
}

export function oldWorktrees(repo: Repository): Worktree[] {
  const entries = [...listIfThere(folderOf(repo)), ...listIfThere(leasesFolder(repo)), ...listRegistered(repo).keys()];
  const names = new Set(entries.flatMap((entry) => ENTRY.exec(entry)?.[1] ?? []));
  return [...names].map((name) => bindWorktree(repo, join(folderOf(repo), name), name));
}

/** Gives an old worktree the private repository that says what its agent did, so that it is saved like any other. */
export async function convertOldWorktree(
  repo: Repository,
  worktree: Worktree,
  { branch, start }: Lease,
): Promise<void> {
  const { name, gitDir } = worktree;
  if (existsSync(gitDir)) return;
  const record = listRegistered(repo).get(name);
  const tip = (await resolveCommit(repo.git, branchRef(branch))) ?? start;
  const head = record && (await resolveCommit(repo.git, `worktrees/${record.slice(dirname(record).length + 1)}/HEAD`));
  const draft = `${gitDir}.draft`;
  await removeFolder(draft);
  if (record && existsSync(join(record, "arial-sandbox"))) {
    mkdirSync(dirname(gitDir), { recursive: true });
    symlinkSync(join(record, "arial-sandbox"), gitDir);
    return;
  }
  writeBareRepo(draft, head ?? tip, [join(repo.commonDir, "objects")]);
  writeFileSync(join(draft, "packed-refs"), `${tip} ${branchRef(branch)}\n`);
  if (record) copy(join(record, "index"), join(draft, "index"));
  renameSync(draft, gitDir);
}

export async function removeOldWorktree(repo: Repository, { name, path }: Worktree): Promise<void> {
  const record = listRegistered(repo).get(name);
  for (const entry of listIfThere(dirname(path)))
    if (ENTRY.exec(entry)?.[1] === name) await removeLargeFolder(join(dirname(path), entry));
  if (record) await removeFolder(record);
}
