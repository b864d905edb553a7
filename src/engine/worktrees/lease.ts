import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import * as z from "zod";
import { parseJson, readIfThere, writeAtomically } from "../../common/files.js";
import type { Problem } from "../../common/problem.js";
import { listOf } from "../../common/text.js";
import { editTree } from "../../git/edit-tree.js";
import { branchRef, isAncestor, mergeBase, resolveCommit } from "../../git/refs.js";
import type { Repository } from "../../git/repository.js";
import { snapshotWork } from "../../git/snapshot.js";
import type { Snapshot } from "../../git/stage-all.js";
import { findStranded } from "../../git/submodules.js";
import { diffTrees, undo } from "../../git/trees.js";
import type { Worktree } from "../../git/worktree.js";
import { filesOf } from "../project.js";
import { checkpointSchema, saveWork, WORKSTREAM_BRANCH, type Work } from "../workstream/checkpoint.js";

// While an agent works, a file says whose work is in its worktree. Whoever finds that file, this run or the next
// after a crash, saves the work in the same way. A worktree with a lease is never removed.

const objectId = z.string().regex(/^[0-9a-f]{40,64}$/);

const leaseSchema = z.object({
  branch: z.string().regex(WORKSTREAM_BRANCH),
  /** The commit of the target that the work builds on. */
  base: objectId,
  /** The commit that was checked out: the base, or earlier work on it. */
  start: objectId,
  /** The worktree before the agent came: its tree, and the changes within its submodules. */
  prepared: z.object({ tree: objectId, stranded: z.array(z.string()) }).optional(),
  checkpoint: checkpointSchema,
});
export type Lease = Readonly<z.infer<typeof leaseSchema>>;

/** In `.git`, out of the reach of agents and of `git clean`. */
export const leasesFolder = ({ gitDir }: Repository): string => join(gitDir, "arial-leases");
const fileOf = (repo: Repository, worktreePath: string): string => join(leasesFolder(repo), basename(worktreePath));

export const hasLease = (repo: Repository, path: string): boolean => existsSync(fileOf(repo, path));
export const readLease = (repo: Repository, path: string): Lease | undefined =>
  parseJson(readIfThere(fileOf(repo, path)), leaseSchema);

export function writeLease(repo: Repository, path: string, lease: Lease): void {
  mkdirSync(leasesFolder(repo), { recursive: true });
  writeAtomically(fileOf(repo, path), JSON.stringify(lease));
}

export const endLease = (repo: Repository, path: string): void => rmSync(fileOf(repo, path), { force: true });

/** What differs from `start` before any agent has been here: the doing of `setup`, or of git's own conversions. */
export async function surveyPrepared(repo: Repository, worktree: Worktree, start: string): Promise<Lease["prepared"]> {
  const { tree, submodules } = await snapshotWork(repo, worktree, start);
  const stranded = await Promise.all(submodules.map((submodule) => findStranded(repo, worktree, start, submodule)));
  return { tree, stranded: stranded.flat() };
}

/** Commits what is in the worktree to the workstream's branch, and ends the lease. Work with a `flaw` is unfinished. */
export async function saveLeasedWork(
  repo: Repository,
  worktree: Worktree,
  lease: Lease,
): Promise<{ work: Work; flaw?: Problem; snapshot: Snapshot }> {
  const snapshot = await snapshotWork(repo, worktree, lease.start, lease.branch);
  const aside = await setSubmodulesAside(repo, worktree, lease, snapshot);
  const flaw = aside.flaw ?? flawOf(snapshot);
  const checkpoint = { ...lease.checkpoint, finished: lease.checkpoint.finished && !flaw };
  const tree = await withoutOthers(repo, snapshot.tree, lease, aside.paths);
  const work = await saveWork(repo.git, lease.branch, await baseOf(repo, lease), tree, checkpoint);
  endLease(repo, worktree.path);
  return { work, flaw, snapshot };
}

function flawOf({ unmerged, objection }: Snapshot): Problem | undefined {
  const advice = "Run again to have the agent put that right.";
  if (objection) return { code: "git", message: `git will not add one of the agent's files: ${objection}\n${advice}` };
  if (unmerged.length === 0) return undefined;
  return {
    code: "conflict",
    message: `The agent left a merge unfinished, with markers in ${listOf(unmerged)}. ${advice}`,
  };
}

/** A branch of this repository cannot hold what was done within a submodule, so those files are moved to safety. */
async function setSubmodulesAside(
  repo: Repository,
  worktree: Worktree,
  lease: Lease,
  { submodules }: Snapshot,
): Promise<{ paths: string[]; flaw?: Problem }> {
  const shelf = join(filesOf(repo.root).kept, `${basename(lease.branch)}-${Date.now()}`);
  const paths: string[] = [];
  for (const submodule of submodules) {
    const stranded = await findStranded(repo, worktree, lease.start, submodule);
    if (stranded.every((change) => lease.prepared?.stranded.includes(change))) continue;
    const [from, to] = [join(worktree.path, submodule.path), join(shelf, submodule.path)];
    mkdirSync(dirname(to), { recursive: true });
    renameSync(from, to);
    mkdirSync(from);
    paths.push(submodule.path);
  }
  if (paths.length === 0) return { paths };
  const message = `The agent made changes within the submodule ${listOf(paths)}, which a commit here cannot hold. Its files are in ${relative(repo.root, shelf)}. Make those changes in the submodule's own repository, then run again.`;
  return { paths, flaw: { code: "git", message } };
}

/** Undoes what was there before the agent and that it left as it was, and the pointers to `submodules`. */
async function withoutOthers(
  repo: Repository,
  tree: string,
  { start, prepared }: Lease,
  submodules: readonly string[],
): Promise<string> {
  const before = prepared ? await diffTrees(repo.git, start, prepared.tree) : [];
  if (before.length === 0 && submodules.length === 0) return tree;
  const byAgent = await diffTrees(repo.git, prepared?.tree ?? start, tree);
  const touched = new Set(byAgent.map(({ path }) => path));
  const others = [
    ...before.filter(({ path }) => !touched.has(path)),
    ...byAgent.filter(({ path }) => submodules.includes(path)),
  ];
  return editTree(repo, tree, others.map(undo));
}

/** An agent may have merged the target into its branch. What came with that is not its work. */
async function baseOf({ git }: Repository, { branch, base, start, checkpoint }: Lease): Promise<string> {
  const committed = await resolveCommit(git, branchRef(branch));
  const fork = committed && committed !== start && (await mergeBase(git, committed, branchRef(checkpoint.target)));
  return fork && (await isAncestor(git, base, fork)) ? fork : base;
}
