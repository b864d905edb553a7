import { editTree } from "../content/edit-tree.js";
import { commitTree } from "../content/objects.js";
import { type Change, countChanges, diffTrees, redo, undo } from "../content/trees.js";
import { type Git, splitNul } from "../git.js";
import { mergeOnto } from "../merging/merge.js";
import { branchRef, isAncestor, mergeBase } from "../refs.js";
import type { PrivateCommits } from "../worktree/private-work.js";

// An agent may check out, reset or rebase to any commit. What differs between that and the commit that it was given
// is not its work, and taking it for that would undo what others have landed.

/** The change from the commit `base` of the target to `tree`. */
export interface Placed {
  readonly base: string;
  readonly tree: string;
}

export interface Given {
  /** The commit of the target that the agent was to build on. */
  readonly base: string;
  /** The commit that was checked out: the base, or earlier work on it. */
  readonly start: string;
  readonly branch: string;
  /** A commit of the target that is no older than any that the agent has seen. */
  readonly target: string;
}

/** What the agent did, wherever it did it. `left` is the tree that it left. `unmerged` paths have markers. */
export async function locateWork(
  git: Git,
  given: Given,
  { head, tip, headRef, isUnborn, moves }: PrivateCommits,
  left: string,
): Promise<Placed & { unmerged: readonly string[] }> {
  const { base, start, branch } = given;
  const isOrphan = isUnborn || (head !== start && !(await mergeBase(git, head, start)));
  const files = isOrphan ? await refill(git, start, left) : left;
  const told = { ...given, moves };
  const here = await place(git, told, head, files, headRef === branchRef(branch));
  if (tip === base || (await isAncestor(git, tip, head))) return { ...here, unmerged: [] };

  // It left its branch, and both places may hold work.
  const there = await place(git, told, tip, tip, true);
  if (tip === start && (await overlap(git, here, there))) return { ...here, unmerged: [] };
  const fork = await mergeBase(git, tip, head);
  if (fork && !(await isAncestor(git, fork, given.target))) {
    const { tree, conflict } = await mergeOnto(git, files, fork, tip);
    return { ...(await place(git, told, head, tree, true)), unmerged: conflict?.paths ?? [] };
  }
  const [older, newer] = (await isAncestor(git, here.base, there.base)) ? [here, there] : [there, here];
  const { tree, conflict } = await apply(git, older, newer.tree);
  return { base: newer.base, tree, unmerged: conflict?.paths ?? [] };
}

/** `git switch --orphan` empties the worktree, as does a branch with a history of its own. That deletes nothing. */
async function refill(git: Git, start: string, tree: string): Promise<string> {
  const gone = (await diffTrees(git, start, tree)).filter(({ after }) => !after);
  const all = splitNul(await git(["ls-tree", "-r", "-z", "--name-only", start]));
  return gone.length * 2 > all.length ? editTree({ git }, tree, gone.map(undo)) : tree;
}

const apply = async (git: Git, { base, tree }: Placed, onto: string): ReturnType<typeof mergeOnto> =>
  mergeOnto(git, onto, base, await commitTree(git, tree, [base], "work"));

/** Earlier work whose files the agent has again was carried along, as by an amendment or a cherry-pick. */
async function overlap(git: Git, a: Placed, b: Placed): Promise<boolean> {
  const paths = new Set((await diffTrees(git, a.base, a.tree)).map(({ path }) => path));
  return (await diffTrees(git, b.base, b.tree)).every(({ path }) => paths.has(path));
}

type Told = Given & Pick<PrivateCommits, "moves">;

/** The work in `tree`, which was made at `head`. */
async function place(git: Git, given: Told, head: string, tree: string, isOwnBranch: boolean): Promise<Placed> {
  const { base } = given;
  const origin = head === given.start ? base : await originOf(git, given, head, isOwnBranch);
  if (origin === base) return { base, tree };

  const fork = (await mergeBase(git, origin, given.target)) ?? base;
  const isNewer = await isAncestor(git, base, origin);
  const taken = await takenAlong(git, base, origin, tree, isNewer);
  if (taken.isAll && isNewer && fork === origin) return { base: origin, tree };
  const started = await commitTree(git, await editTree({ git }, base, taken.changes.map(redo)), [], "origin");
  const moved = await apply(git, { base: started, tree }, base);
  if (!moved.conflict) return { base, tree: moved.tree };
  // From the older commit the merge queue meets the same conflict, and has it resolved.
  const older = (await mergeBase(git, fork, base)) ?? base;
  const own = fork === origin ? undefined : await apply(git, { base: started, tree }, older);
  return { base: older, tree: own && !own.conflict ? own.tree : tree };
}

/** The newest commit below `head` that is not the agent's: one of the target, or of a branch that it switched to. */
async function originOf(
  git: Git,
  { base, start, target, moves }: Told,
  head: string,
  isOwnBranch: boolean,
): Promise<string> {
  const fork = await mergeBase(git, head, target);
  const unrelated = fork || (await isAncestor(git, start, head)) ? undefined : await lastKnown(git, head, target);
  if (unrelated) return unrelated;
  // An amended commit has the files of one that is not below it, and an orphan has none below it at all.
  for (const { from, to, isAmend } of moves.toReversed()) {
    const origin = fork
      ? isAmend && (await isAncestor(git, to, head)) && from
      : (await isAncestor(git, to, target))
        ? to
        : from;
    if (origin && (await isAncestor(git, origin, target)) && (await isAncestor(git, fork ?? origin, origin)))
      return origin;
  }
  const amended = fork ? undefined : await amendedRoot(git, head, target);
  if (amended) return amended;
  // A rewritten target no longer has the base.
  const onTarget = fork && !((await isAncestor(git, fork, base)) && (await isAncestor(git, base, head))) ? fork : base;
  if (isOwnBranch && (await isAncestor(git, start, head))) return onTarget;
  const below = await lastKnown(git, head, target);
  return below && !(await isAncestor(git, below, onTarget)) ? below : onTarget;
}

/** The target's first commit, if `head` begins with an amended copy. That keeps its author and time, and needs no reflog. */
async function amendedRoot(git: Git, head: string, target: string): Promise<string | undefined> {
  const rootsOf = async (commit: string): Promise<string[][]> =>
    (await git(["log", "--max-parents=0", "--format=%H %at:%ae", commit, "--"]))
      .split("\n")
      .map((line) => line.split(" "));
  const own = new Set((await rootsOf(head)).map(([, stamp]) => stamp));
  return (await rootsOf(target)).find(([, stamp]) => own.has(stamp))?.[0];
}

/** The newest commit from `head` down that one of the user's refs has. */
async function lastKnown(git: Git, head: string, target: string): Promise<string | undefined> {
  const known = ["--exclude=arial[/-]*", "--branches", "--tags", "--remotes", target];
  const own = await git(["rev-list", "--first-parent", "--parents", head, "--not", ...known, "--"]);
  return own ? own.split("\n").at(-1)?.split(" ")[1] : head;
}

/**
 * Which of the changes from `base` to `origin` the files in `tree` went through. `git reset --soft` moves `HEAD` and no
 * file, so only their content tells. In doubt a file comes from the older commit, which can undo nothing.
 */
async function takenAlong(
  git: Git,
  base: string,
  origin: string,
  tree: string,
  isNewer: boolean,
): Promise<{ changes: Change[]; isAll: boolean }> {
  const distancesFrom = async (commit: string): Promise<Map<string, number>> =>
    new Map((await countChanges(git, commit, tree)).map(({ path, added, removed }) => [path, 1 + added + removed]));
  const [fromBase, fromOrigin] = [await distancesFrom(base), await distancesFrom(origin)];
  const changes = await diffTrees(git, base, origin);
  const stayed = changes.filter(({ path }) => !fromBase.has(path)).length;
  const moved = changes.filter(({ path }) => !fromOrigin.has(path)).length;
  if (moved >= stayed && (moved > 0 || !isNewer)) return { changes, isAll: true };
  const isCloser = ({ path }: Change): boolean => (fromOrigin.get(path) ?? 0) < (fromBase.get(path) ?? 0);
  return { changes: changes.filter(isCloser), isAll: false };
}
