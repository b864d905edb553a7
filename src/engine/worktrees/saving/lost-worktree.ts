import { existsSync, realpathSync, rmSync } from "node:fs";
import type { Problem } from "../../../common/problem.js";
import { treeIdOf } from "../../../git/content/objects.js";
import { locateWork } from "../../../git/history/work-origin.js";
import type { Repository } from "../../../git/repository.js";
import type { PrivateCommits } from "../../../git/worktree/private-work.js";
import type { LostWorktreeError } from "../../../git/worktree/seal.js";
import { stageAll } from "../../../git/worktree/stage-all.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import { findCheckpoint, saveWork, type Work } from "../../commits/checkpoint.js";
import { problemOf } from "../../exceptions.js";
import type { Lease } from "../pool/lease.js";
import { keepPatch } from "./set-aside.js";

/** Of a worktree that is lost, the branch gets only what was committed: earlier work, and the agent's own commits. */
export async function saveLostWork(
  repo: Repository,
  worktree: Worktree,
  lease: Lease & { readonly target: string },
  commits: PrivateCommits,
  error: LostWorktreeError,
): Promise<{ work: Work; flaw: Problem }> {
  const { git } = repo;
  const { branch, base, start, target } = lease;
  const earlier = start === base ? undefined : await findCheckpoint(git, start, target);
  const placed = await locateWork(git, lease, commits, await treeIdOf(git, commits.head));
  // The call's account and its conversation are of files that are gone.
  const checkpoint = {
    ...(earlier?.checkpoint ?? { ...lease.checkpoint, message: undefined, stopped: undefined }),
    conversation: undefined,
    finished: earlier?.checkpoint.finished === true && commits.head === start,
  };
  const patch = await keepRemains(repo, worktree, lease, commits.head).catch(() => undefined);
  if (patch) error.message += ` What was written there is in ${patch}.`;
  return { work: await saveWork(git, branch, placed.base, placed.tree, checkpoint), flaw: problemOf(error) };
}

/** Keeps, as a patch on `head`, the new and changed files in the worktree's place. What a link leads to is someone else's. */
async function keepRemains(repo: Repository, worktree: Worktree, lease: Lease, head: string) {
  if (!existsSync(worktree.path) || realpathSync(worktree.path) !== worktree.path) return undefined;
  for (const file of [worktree.index, `${worktree.index}.lock`]) rmSync(file, { force: true });
  await worktree.git(["read-tree", head]);
  const { tree } = await stageAll(worktree);
  const { stdout } = await repo.git.attempt(["diff-tree", "-p", "--binary", "--diff-filter=d", head, tree]);
  return stdout.length > 0 ? keepPatch(repo, lease, "remains", stdout) : undefined;
}
