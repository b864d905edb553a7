import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { endsWith, type Git, GitError, splitNul } from "../git.js";
import type { Repository } from "../repository.js";
import { commitTree, readObjects, SCRATCH_PREFIX, treeIdOf } from "./objects.js";

// Reading and writing git's objects, with no checkout.

export interface TreeEntry {
  readonly mode: string;
  readonly id: string;
}

/** Without an entry, the path is removed. */
export interface TreeEdit {
  readonly path: string;
  readonly entry?: TreeEntry;
}

export interface Change {
  readonly path: string;
  readonly before?: TreeEntry;
  readonly after?: TreeEntry;
}

/** A commit for the target, signed if the user signs commits. That may wait for a passphrase until `signal` aborts. */
export function commitForTarget(
  repo: Repository,
  tree: string,
  parents: readonly string[],
  message: string,
  signal?: AbortSignal,
): Promise<string> {
  if (!repo.signsCommits) return commitTree(repo.git, tree, parents, message);
  const args = ["commit-tree", "-S", tree, ...parents.flatMap((parent) => ["-p", parent])];
  return repo.git(args, { input: `${message}\n`, signal });
}

/** `diff-tree` echoes the ids that it compares, and any line that is not ids. No path can hold this one. */
const END_OF_DIFF = "//end\n";

async function compare(git: Git, format: "--raw" | "--numstat", from: string, to: string): Promise<string[]> {
  const pair = `${await treeIdOf(git, from)} ${await treeIdOf(git, to)}\n`;
  const args = ["diff-tree", "--stdin", "-r", "-z", format, "--no-renames", "--ignore-submodules=none"];
  const reply = await git.ask(args, pair + END_OF_DIFF, endsWith(END_OF_DIFF));
  // Git goes on after a tree that it cannot read, and that must not pass for no change.
  if (reply.toString("latin1", 0, pair.length) !== pair) throw new GitError(args, `cannot compare ${pair}`);
  return splitNul(reply.toString("utf8", pair.length, reply.length - END_OF_DIFF.length));
}

/** Every path that differs between two trees. A rename is a removal and an addition. */
export async function diffTrees(git: Git, from: string, to: string): Promise<Change[]> {
  const fields = await compare(git, "--raw", from, to);
  const entry = (mode = "", id = ""): TreeEntry | undefined => (/^0+$/.test(mode) ? undefined : { mode, id });
  const changes: Change[] = [];
  for (let index = 0; index < fields.length; index += 2) {
    const [oldMode, newMode, oldId, newId] = (fields[index] ?? "").slice(1).split(" ");
    changes.push({ path: fields[index + 1] ?? "", before: entry(oldMode, oldId), after: entry(newMode, newId) });
  }
  return changes;
}

export const undo = ({ path, before }: Change): TreeEdit => ({ path, entry: before });
export const redo = ({ path, after }: Change): TreeEdit => ({ path, entry: after });

export interface LineCount {
  readonly path: string;
  readonly added: number;
  readonly removed: number;
}

/** Like `diffTrees`, but counting lines. A binary file counts none. */
export async function countChanges(git: Git, from: string, to: string): Promise<LineCount[]> {
  return (await compare(git, "--numstat", from, to)).map((line) => {
    const [added, removed, ...path] = line.split("\t");
    return { path: path.join("\t"), added: Number(added) || 0, removed: Number(removed) || 0 };
  });
}

/** The line of `update-index --index-info` that removes `path`. `anyId` gives the length of this repository's ids. */
export const removalLine = (path: string, anyId: string): string => `0 ${"0".repeat(anyId.length)}\t${path}\0`;

/** Runs `use` with an index of its own, which starts as `tree`. */
export async function withIndex<T>(repo: Repository, tree: string, use: (git: Git) => Promise<T>): Promise<T> {
  const file = join(repo.commonDir, SCRATCH_PREFIX + randomUUID());
  const git = repo.git.with({ env: { GIT_INDEX_FILE: file }, config: PLAIN_INDEX });
  try {
    await git(["read-tree", tree]);
    return await use(git);
  } finally {
    rmSync(file, { force: true });
  }
}

/** Arial's indexes hold the whole tree in one file, and take no file on trust. */
export const PLAIN_INDEX = [
  ["core.sparseCheckout", "false"],
  ["index.sparse", "false"],
  ["core.splitIndex", "false"],
  ["core.ignoreStat", "false"],
  ["core.untrackedCache", "false"],
] as const;

export interface TreeFile {
  readonly path: string;
  readonly id: string;
}

/** The files at or below `path` in a commit. */
export async function listFiles(git: Git, commit: string, path: string): Promise<TreeFile[]> {
  return splitNul(await git(["ls-tree", "-r", "-z", commit, "--", path])).flatMap((line) => {
    const [, id, file] = /^100\d+ blob (\w+)\t(.*)$/s.exec(line) ?? [];
    return id && file ? { id, path: file } : [];
  });
}

export async function readFiles(git: Git, files: readonly TreeFile[]): Promise<{ path: string; bytes: Buffer }[]> {
  const ids = files.map(({ id }) => id);
  const blobs = await readObjects(git, ids);
  return files.map(({ path }, index) => ({ path, bytes: blobs[index] ?? Buffer.alloc(0) }));
}
