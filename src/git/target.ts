import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { lstatIfThere } from "../common/files.js";
import type { Problem } from "../common/problem.js";
import { listOf } from "../common/text.js";
import { diffTrees } from "./content/trees.js";
import { GitError, splitNul } from "./git.js";
import { branchRef, findBranch, resolveCommit } from "./refs.js";
import type { Repository } from "./repository.js";
import { isNamedIn } from "./worktree/worktree.js";

export type Advance =
  /** `remade` has the commits that reached it under another id, such as with GitHub's signature. */
  | { readonly kind: "advanced"; readonly remade?: ReadonlyMap<string, string> }
  /** Someone else moved the target first. */
  | { readonly kind: "moved" }
  /** With `byContent`, other commits might be let through. */
  | { readonly kind: "refused"; readonly problem: Problem; readonly byContent: boolean };

/** The branch that receives the commits, here or on a remote. */
export interface Target {
  /** Its commit now, which is in the local repository. */
  tip(): Promise<string>;
  /** Moves it from `from` to a descendant, and never over anyone's commit. */
  advance(from: string, to: string): Promise<Advance>;
  /** Where it only stands in for a remote branch, each commit that it was moved to. */
  readonly unpushed?: readonly string[];
}

/** A target that another job is to move in the same steps. */
export function unpushedTarget(start: string): Target {
  const unpushed: string[] = [];
  const tip = async (): Promise<string> => unpushed.at(-1) ?? start;
  async function advance(from: string, to: string): Promise<Advance> {
    if (from !== (await tip())) return { kind: "moved" };
    unpushed.push(to);
    return { kind: "advanced" };
  }
  return { tip, advance, unpushed };
}

const LOCK_RETRIES = 10;

/** A local branch, which is created at `start` if it is missing. A checkout of it moves along with it. */
export function localTarget(repo: Repository, name: string, start: string): Target {
  const { git } = repo;

  async function tip(): Promise<string> {
    const found = await resolveCommit(git, branchRef(name));
    if (found) return found;
    const created = await git.attempt(["update-ref", "-m", "arial", branchRef(name), start, ""]);
    const commit = await resolveCommit(git, branchRef(name));
    if (!commit) throw new GitError(["update-ref"], created.stderr);
    return commit;
  }

  async function advance(from: string, to: string, retries = LOCK_RETRIES): Promise<Advance> {
    const branch = await findBranch(git, name);
    if (branch?.commit !== from) return { kind: "moved" };
    if (isBeingRebased(repo, name)) return paused(`${name} is being rebased. Finish or abort the rebase`, false);

    const { checkout } = branch;
    const deleted = checkout ? await deletedFilesAmong(repo, checkout, from, to) : [];
    if (deleted.length > 0) return inTheWay(deleted);
    const { code, stderr } = checkout
      ? await git.attempt([...FAST_FORWARD, to], { cwd: checkout, config: [[`branch.${name}.mergeOptions`, ""]] })
      : await git.attempt(["update-ref", "-m", "arial", branchRef(name), to, from]);
    if (code === 0) return { kind: "advanced" };

    if ((await tip()) !== from) return { kind: "moved" };
    if (stderr.includes(".lock") && retries > 0) {
      // Editors run `git status` whenever a file changes, and hold the index for a moment.
      await sleep(100);
      return advance(from, to, retries - 1);
    }
    const paths = stderr.match(/(?<=^\t).+|(?<=working tree file ').+(?=')/gm);
    if (paths) return inTheWay(paths);
    if (!checkout || /No space left|quota exceeded/.test(stderr)) throw new GitError(["merge"], stderr);
    return paused(`git cannot update the checkout of ${name}: ${stderr.trim()}\nPut that right`, false);
  }

  return { tip, advance: (from, to) => advance(from, to) };
}

/** Git refuses this rather than touch a changed, staged, untracked or ignored file. */
const FAST_FORWARD = [
  "merge",
  "--quiet",
  "--ff-only",
  "--no-autostash",
  "--no-overwrite-ignore",
  "--no-verify-signatures",
];

function paused(advice: string, byContent: boolean): Advance {
  const message = `${advice}, then run again: the finished work merges without an agent.`;
  return { kind: "refused", problem: { code: "checkout", message }, byContent };
}

const inTheWay = (paths: readonly string[]): Advance =>
  paused(`Your uncommitted changes to ${listOf(paths)} are in the way. Commit, stash or move them`, true);

/** The one uncommitted change that git would undo without a word: it brings a deleted file back. */
async function deletedFilesAmong({ git }: Repository, cwd: string, from: string, to: string): Promise<string[]> {
  const missing = (await diffTrees(git, from, to))
    .filter(({ path, before, after }) => before && after && !lstatIfThere(join(cwd, path)))
    .map(({ path }) => path);
  if (missing.length === 0) return [];
  // A sparse checkout lacks files that nobody has deleted.
  const deleted = new Set(splitNul((await git.attempt(["ls-files", "-z", "--deleted"], { cwd })).stdout.toString()));
  return missing.filter((path) => deleted.has(path));
}

/** During a rebase the branch is checked out nowhere, and aborting it would drop what was added meanwhile. */
const isBeingRebased = (repo: Repository, name: string): boolean =>
  isNamedIn(repo, ["rebase-merge/head-name", "rebase-apply/head-name"], name);
