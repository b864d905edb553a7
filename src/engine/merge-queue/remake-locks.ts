import { basename, dirname, join } from "node:path";
import { startTimeLimit } from "../../common/time-limit.js";
import { editTree } from "../../git/content/edit-tree.js";
import { commitTree, writeObject } from "../../git/content/objects.js";
import { diffTrees, redo } from "../../git/content/trees.js";
import { snapshotWork } from "../../git/worktree/snapshot.js";
import { joinFile } from "../../join/join-file.js";
import { lockToolOf } from "../../join/lock-files.js";
import type { RunContext } from "../context.js";
import type { Candidate } from "../screening/check-work.js";

/** A file that both sides changed. It has no `base` if both made it. */
export interface ConflictedFile {
  readonly path: string;
  readonly mode: string;
  readonly base?: Buffer;
  readonly ours: Buffer;
  readonly theirs: Buffer;
}

/** `tree`, which has the joined manifests, with each of `locks` made again by its tool. Nothing if a tool fails. */
export async function remakeLocks(
  context: RunContext,
  top: string,
  candidate: Candidate,
  tree: string,
  locks: readonly ConflictedFile[],
): Promise<string | undefined> {
  const { repo, signal, emit, scrub } = context;
  const { id } = candidate.job.spec;
  const changed = (await diffTrees(repo.git, candidate.base, candidate.commit)).map(({ path }) => basename(path));
  const seeds = [];
  for (const lock of locks) {
    const seed = await seedOf(lock, changed, signal);
    if (!seed) return undefined;
    seeds.push({ path: lock.path, entry: { mode: lock.mode, id: await writeObject(repo.git, "blob", seed) } });
  }
  const commit = await commitTree(repo.git, await editTree(repo, tree, seeds), [top], "joined");

  // `setup` cannot be expected to work before the lock file is right.
  const made = await context.clean.use({ commit, logId: id, signal, setUp: false }, async ({ worktree, run }) => {
    for (const { path, ours } of locks) {
      const tool = lockToolOf(path)?.command(ours.toString());
      const folder = dirname(path) === "." ? "" : `cd './${dirname(path).replaceAll("'", "'\\''")}' && `;
      emit({ type: "output", id, text: scrub(`--- making ${path} again`) });
      const problem = await run({ name: `Making ${path} again`, command: `${folder}${tool}`, code: "conflict" });
      if (!problem) continue;
      if (!signal.aborted) emit({ type: "note", id, text: scrub(`${problem.message} That leaves it to the agent.`) });
      return undefined;
    }
    return (await snapshotWork(repo, worktree, commit)).tree;
  });
  if (!made.ok || !made.value) return undefined;

  // Go keeps part of its lock in go.mod. Whatever else a tool wrote is no part of the work.
  const taken = locks.flatMap(({ path }) =>
    basename(path) === "go.sum" ? [path, join(dirname(path), "go.mod")] : path,
  );
  const changes = (await diffTrees(repo.git, commit, made.value)).filter(({ path }) => taken.includes(path));
  return changes.every(({ after }) => after) ? editTree(repo, commit, changes.map(redo)) : undefined;
}

/** What the tool starts from. Both sides' entries keep the versions that each was tested with. */
async function seedOf(
  { path, base, ours, theirs }: ConflictedFile,
  changedNames: readonly string[],
  signal: AbortSignal,
): Promise<Buffer | undefined> {
  if (basename(path) === "go.sum") {
    const sums = new Set(`${ours}\n${theirs}`.split(/\r?\n/).filter(Boolean));
    return Buffer.from(`${[...sums].sort().join("\n")}\n`);
  }
  // A change to the lock file alone, such as an update, cannot be had again from a manifest.
  const isInManifest = changedNames.includes(lockToolOf(path)?.manifest ?? "");
  const joined = await startTimeLimit(signal)(() => joinFile(path, base, ours, theirs));
  return (joined.ok ? joined.value?.bytes : undefined) ?? (isInManifest ? ours : undefined);
}
