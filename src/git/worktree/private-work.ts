import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { lstatIfThere, readPlainFile } from "../../common/files.js";
import { removeSpecialFiles } from "../../common/special-files.js";
import { removalLine } from "../content/trees.js";
import { type Git, splitNul } from "../git.js";
import { branchRef } from "../refs.js";
import type { Repository } from "../repository.js";
import { copy, writeBareRepo } from "./private-repo.js";
import type { Worktree } from "./worktree.js";

// Reads what a child made of its private repository. Git is never run in that, for its config may name any command.
// What the child has broken is passed over: the files are still there.

export interface PrivateCommits {
  readonly head: string;
  /** The tip of the workstream's own branch. */
  readonly tip: string;
  /** The branch that `HEAD` is on, if it is on one. */
  readonly headRef?: string;
  /** Whether that branch has no commit yet. `head` is then the tip. */
  readonly isUnborn?: boolean;
  /** Each move of `HEAD`, oldest first. */
  readonly moves: readonly { readonly from: string; readonly to: string; readonly isAmend: boolean }[];
  /** The branches that the child made or moved besides, its stash entries, and as `HEAD` the commits that it left detached. */
  readonly others: readonly { readonly ref: string; readonly commit: string }[];
}

const OBJECT_ID = /^([0-9a-f]{40}|[0-9a-f]{64})$/;

/** Leaves nothing in the repository that leads elsewhere or blocks a reader. False if it is of no use. */
export function makeReadable({ gitDir }: Worktree): boolean {
  try {
    removeSpecialFiles(gitDir);
    return true;
  } catch {
    return false;
  }
}

/** Brings the child's commits into the real repository, under no ref. Nothing may be running in the worktree. */
export async function fetchPrivateCommits(
  repo: Repository,
  worktree: Worktree,
  start: string,
  branch: string,
): Promise<PrivateCommits> {
  if (!makeReadable(worktree)) return { head: start, tip: start, moves: [], others: [] };
  const read = (name: string): string => readPlainFile(join(worktree.gitDir, name)).trim();
  const packed = (ref: string): string | undefined =>
    read("packed-refs")
      .split("\n")
      .find((line) => line.endsWith(` ${ref}`))
      ?.split(" ")[0];
  const find = (ref: string): string | undefined => OBJECT_ID.exec(read(ref) || (packed(ref) ?? ""))?.[0];

  const headRef = /^ref: (refs\/\S+)$/.exec(read("HEAD"))?.[1];
  const tip = find(branchRef(branch)) ?? start;
  const head = find(headRef ?? "HEAD") ?? tip;
  const isUnborn = find(headRef ?? "HEAD") === undefined;
  const heads = join(worktree.gitDir, "refs/heads");
  const branches = (existsSync(heads) ? readdirSync(heads, { recursive: true, encoding: "utf8" }) : []).map(branchRef);
  const others = [
    ...branches.map((ref) => ({ ref, commit: read(ref) })),
    ...read("logs/refs/stash")
      .split("\n")
      .map((line) => ({ ref: "refs/stash", commit: line.split(" ")[1] ?? "" })),
    ...[...read("logs/HEAD").matchAll(/^(\w+) .*\tcheckout: moving from \1 /gm)].map(([, commit = ""]) => ({
      ref: "HEAD",
      commit,
    })),
  ].filter(({ commit }) => OBJECT_ID.test(commit) && ![start, tip, head].includes(commit));

  const moves = [
    ...read("logs/HEAD").matchAll(/^([0-9a-f]{40,64}) ([0-9a-f]{40,64}) .*?(\tcommit \(amend\).*)?$/gm),
  ].map(([, from = "", to = "", amend]) => ({ from, to, isAmend: amend !== undefined }));

  const take = (commits: readonly string[]): Promise<boolean> => fetchFrom(repo, worktree, start, commits);
  const found = { head, tip, headRef, isUnborn, moves, others };
  if (await take([head, tip, ...others.map(({ commit }) => commit)])) return found;
  return { ...found, head: (await take([head])) ? head : start, tip: (await take([tip])) ? tip : start, others: [] };
}

const CAREFUL_FETCH = [
  ["protocol.file.allow", "always"],
  ["protocol.version", "2"],
  ["fetch.fsckObjects", "true"],
  ["fetch.writeCommitGraph", "false"],
] as const;

/** A fetch works out each object's id from its content, so no object can pass for another. */
async function fetchFrom(
  repo: Repository,
  { gitDir }: Worktree,
  start: string,
  ids: readonly string[],
): Promise<boolean> {
  const wanted = [...new Set(ids)].filter((id) => id !== start);
  if (wanted.length === 0) return true;
  const source = `${gitDir}.objects`;
  writeBareRepo(source, start, [join(repo.commonDir, "objects"), join(gitDir, "objects")]);
  copy(join(repo.commonDir, "shallow"), join(source, "shallow"));
  const flags = ["--quiet", "--no-tags", "--no-write-fetch-head", "--no-recurse-submodules"];
  const { code } = await repo.git.attempt(["fetch", ...flags, source, ...wanted], { config: CAREFUL_FETCH });
  rmSync(source, { recursive: true });
  return code === 0;
}

/**
 * Makes Arial's index list what the child's does: that says which ignored files are wanted, and which conflicts are
 * settled. Git trusts the paths in an index file, and checks those that it is told. The entries come without their
 * blobs: they have no file times either, so the next `git add` reads the files. Call `makeReadable` first.
 */
export async function adoptIndex(worktree: Worktree, anyId: string): Promise<void> {
  const { git, gitDir, index } = worktree;
  const theirs = join(gitDir, "index");
  const stats = lstatIfThere(theirs);
  if (!stats?.isFile() || stats.size === 0 || readFileSync(theirs).equals(readFileSync(index))) return;
  const [before, after] = await Promise.all([readIndex(git), readIndex(git.with({ env: { GIT_INDEX_FILE: theirs } }))]);
  if (!before || !after) return;
  const pathOf = (line: string): string => line.slice(line.indexOf("\t") + 1);
  const changed = new Set([...without(before, after), ...without(after, before)].map(pathOf));
  if (changed.size === 0) return;
  const entries = after.filter((line) => changed.has(pathOf(line)));
  const removals = [...changed].map((path) => removalLine(path, anyId));
  await git.attempt(["update-index", "-z", "--index-info"], {
    input: [...removals, ...entries.map((line) => `${line.slice(2)}\0`)].join(""),
  });
  const sparse = entries.filter((line) => line.startsWith("S ")).map((line) => `${pathOf(line)}\0`);
  if (sparse.length > 0)
    await git.attempt(["update-index", "--skip-worktree", "-z", "--stdin"], { input: sparse.join("") });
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
