import type { Problem } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import { editTree } from "../../git/content/edit-tree.js";
import { readLines } from "../../git/content/line-counts.js";
import { readObjects } from "../../git/content/objects.js";
import { type Change, redo, type TreeEdit } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import type { Conflict } from "../../git/merging/merge.js";
import { faultOf, linesGivenUp, type ResolvedFile } from "./check-resolution.js";

/** What a resolver did to `marked`, the tree of git's merge. */
export interface ResolverAnswer {
  readonly marked: string;
  /** The target's commit that the work was merged onto. */
  readonly tip: string;
  readonly changes: readonly Change[];
  /** The paths that are still in conflict in its index. */
  readonly unstaged: readonly string[];
  /** Whether its changes to paths that had no conflict count. */
  readonly mayChangeAll: boolean;
}

export interface Resolution {
  readonly tree: string;
  /** Paths that the resolver changed, and that had no conflict: those that count, and those that do not. */
  readonly beyond: readonly string[];
  readonly leftOut: readonly string[];
  /** Paths in which it did without lines of the workstream's own. */
  readonly thinned: readonly string[];
}

export const refuseAnswer = (fault: string): Problem => ({ code: "conflict", message: `The agent ${fault}.` });

/** Takes from an answer what settles `conflict`, unless it leaves some of that open or loses what git had merged. */
export async function takeResolution(
  git: Git,
  conflict: Conflict,
  { marked, tip, changes, unstaged, mayChangeAll }: ResolverAnswer,
): Promise<Result<Resolution, Problem>> {
  const isTaken = takenFrom(conflict);
  const edits = changes
    .filter((change) => mayChangeAll || isTaken(change))
    .map((change) => withMergedMode(conflict, change));
  const tree = await editTree({ git }, marked, edits);

  const thinned: string[] = [];
  for (const path of new Set(conflict.stages.map((stage) => stage.path))) {
    const file = await readResolved(git, conflict, path, [marked, tree]);
    const fault = file && faultOf(file);
    if (fault) return fail(refuseAnswer(fault));
    if (file && linesGivenUp(file) > 0) thinned.push(path);
  }
  // Where there are no markers git leaves one side's version, so doing nothing would drop the other's.
  const touched = new Set(changes.map(({ path }) => path));
  const ignored = conflict.groups
    .filter((group) => !group.some((path) => touched.has(path)))
    .flatMap((group) => group.filter((path) => unstaged.includes(path)));
  if (ignored.length > 0)
    return fail(refuseAnswer(`neither changed nor staged ("git add") ${listOf([...new Set(ignored)])}`));

  const others = changes.filter((change) => !isTaken(change)).map(({ path }) => path);
  if (!mayChangeAll) return ok({ tree, beyond: [], leftOut: others, thinned });
  for (const path of others) {
    const [base = [], theirs = [], answer = []] = await linesIn(git, [tip, marked, tree], path);
    if (linesGivenUp({ path, base, theirs, answer }) > 0) thinned.push(path);
  }
  return ok({ tree, beyond: others, leftOut: [], thinned });
}

/** The lines of `path` in each of the trees. Git cannot be asked for a name with a line break in it. */
async function linesIn(git: Git, trees: readonly string[], path: string): Promise<(string[] | undefined)[]> {
  const names = path.includes("\n") ? [] : trees.map((tree) => `${tree}:${path}`);
  return (await readObjects(git, names)).map((bytes) => bytes?.toString().split(/\r?\n/));
}

/** The conflicted paths. A file that a folder displaced needs a new name. */
function takenFrom({ paths, messages }: Conflict): (change: Change) => boolean {
  const conflicted = new Set(paths);
  const needsNewName = messages.some((message) => /file\/directory|distinct types/.test(message));
  return ({ path, before }) => conflicted.has(path) || (needsNewName && !before);
}

/** One side made the file executable, which was no conflict, and starting from the other's version would undo it. */
function withMergedMode({ stages }: Conflict, change: Change): TreeEdit {
  const { path, before, after } = change;
  const modes = stages.filter((stage) => stage.path === path).map(({ mode }) => mode);
  const isMerged = modes.length === 3 && modes[1] !== modes[2] && modes.every((mode) => mode.startsWith("100"));
  return isMerged && before && after?.mode.startsWith("100")
    ? { path, entry: { ...after, mode: before.mode } }
    : redo(change);
}

/** Nothing unless both sides have `path`, as text. */
async function readResolved(
  git: Git,
  { stages }: Conflict,
  path: string,
  trees: readonly [marked: string, answer: string],
): Promise<ResolvedFile | undefined> {
  const [old, left, right] = [1, 2, 3].map((number) =>
    stages.find((side) => side.path === path && side.stage === number),
  );
  const [base, ours, theirs] = await Promise.all([old, left, right].map((side) => readLines(git, side)));
  if (!ours || !theirs || path.includes("\n")) return undefined;
  const [marked = [], answer = []] = await linesIn(git, trees, path);
  // Two renames of one file leave its merged text, with any markers, as each side's version.
  if (!left || !right) {
    const isTwin = stages.some((side) => side.path !== path && side.stage > 1 && side.id === (left ?? right)?.id);
    const [own, other] = isTwin ? [[], []] : [ours, theirs];
    return { path, base, ours: own, theirs: other, marked, answer, isOneSided: true };
  }
  return { path, base: old && base, ours, theirs, marked, answer };
}
