import { cpSync, lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import type { Attention } from "../../../common/attention.js";
import type { Problem } from "../../../common/problem.js";
import { removeFolder } from "../../../common/remove-folder.js";
import { listOf } from "../../../common/text.js";
import { writeObject } from "../../../git/content/objects.js";
import { diffTrees } from "../../../git/content/trees.js";
import { isAncestor, mergeBase, resolveCommit } from "../../../git/refs.js";
import type { Repository } from "../../../git/repository.js";
import type { PrivateCommits } from "../../../git/worktree/private-work.js";
import type { Snapshot } from "../../../git/worktree/stage-all.js";
import { findStranded } from "../../../git/worktree/submodules.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import { createArialFolder, filesOf } from "../../project.js";
import type { Lease } from "../pool/lease.js";

// What an agent made that its commit cannot or should not hold goes to `.arial/kept/`, for the worktree is removed.

function shelfFor({ root }: Repository, { branch }: Lease): string {
  createArialFolder(root);
  return join(filesOf(root).kept, `${basename(branch)}-${Date.now()}`);
}

/** Gives the path of the patch within the checkout. */
export function keepPatch(repo: Repository, lease: Lease, name: string, patch: Buffer): string {
  const shelf = shelfFor(repo, lease);
  mkdirSync(shelf, { recursive: true });
  writeFileSync(join(shelf, `${name}.patch`), patch);
  return relative(repo.root, join(shelf, `${name}.patch`));
}

/** A branch of this repository cannot hold what was done within a submodule. */
export async function setSubmodulesAside(
  repo: Repository,
  worktree: Worktree,
  lease: Lease,
  { submodules }: Snapshot,
): Promise<{ paths: string[]; flaw?: Problem }> {
  let shelf = "";
  const paths: string[] = [];
  for (const submodule of submodules) {
    const stranded = await findStranded(repo, worktree, lease.start, submodule);
    if (stranded.every((change) => lease.prepared?.stranded.includes(change))) continue;
    shelf ||= shelfFor(repo, lease);
    const from = join(worktree.path, submodule.path);
    // The two may be on different disks. Its `.git` would lead nowhere, or to the agent's config.
    const filter = (path: string): boolean => basename(path) !== ".git" && isCopyable(path);
    cpSync(from, join(shelf, submodule.path), { recursive: true, verbatimSymlinks: true, filter });
    await removeFolder(from);
    mkdirSync(from);
    paths.push(submodule.path);
  }
  if (paths.length === 0) return { paths };
  const message = `The agent made changes within the submodule ${listOf(paths)}, which a commit here cannot hold. Its files are in ${relative(repo.root, shelf)}. Make those changes in the submodule's own repository, then run again.`;
  return { paths, flaw: { code: "git", message } };
}

function isCopyable(path: string): boolean {
  const stats = lstatSync(path);
  return stats.isFile() || stats.isDirectory() || stats.isSymbolicLink();
}

/** Saves, as patches, the changes that the agent left in a stash or on another branch, and that `files` lacks. */
export async function setStraysAside(
  repo: Repository,
  lease: Lease,
  { head, tip, others }: PrivateCommits,
  files: string,
  target: string,
): Promise<Attention[]> {
  const { git } = repo;
  const attention: Attention[] = [];
  for (const [index, { ref, commit }] of others.entries()) {
    const isStash = ref === "refs/stash";
    if (commit === (await resolveCommit(git, ref))) continue;
    // A commit that was only looked at, or that was given a branch later.
    const isNamed = async (): Promise<boolean> =>
      others.some((other) => other.ref !== ref && other.commit === commit) ||
      (await git(["rev-list", "-n1", commit, "--not", "--all", "--"])) === "";
    if (ref === "HEAD" && (await isNamed())) continue;
    if ((await Promise.all([head, tip, target].map((kept) => isAncestor(git, commit, kept)))).includes(true)) continue;
    const from = isStash ? `${commit}^` : await mergeBase(git, commit, head);
    // A stash keeps new files in a commit of their own.
    const untracked = isStash ? await resolveCommit(git, `${commit}^3`) : undefined;
    const pairs = [
      [from ?? lease.start, commit],
      ...(untracked ? [[await writeObject(git, "tree", ""), untracked]] : []),
    ];
    const paths: string[] = [];
    const patches: Buffer[] = [];
    for (const [before = "", after = ""] of pairs) {
      const lacking = new Set((await diffTrees(git, after, files)).map(({ path }) => path));
      paths.push(...(await diffTrees(git, before, after)).map(({ path }) => path).filter((path) => lacking.has(path)));
      patches.push((await git.attempt(["diff-tree", "-p", "--binary", before, after])).stdout);
    }
    if (paths.length === 0) continue;
    const file = keepPatch(repo, lease, String(index + 1), Buffer.concat(patches));
    const where = isStash
      ? "in a stash"
      : ref === "HEAD"
        ? "on no branch"
        : ref.replace("refs/heads/", "on the branch ");
    const message = `The agent left changes to ${listOf(paths, 5)} ${where}, so they are left out. They are in ${file}.`;
    attention.push({ code: "left-out", message });
  }
  return attention;
}
