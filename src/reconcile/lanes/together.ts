import { sha256 } from "../../common/text.js";
import type { LaneChange } from "../../engine/plan/whole-tip.js";
import { standInCommit } from "../../git/content/objects.js";
import { diffTrees } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import { mergeOnto } from "../../git/merging/merge.js";

// Each pull request is green alone. This finds out whether they are green together, with few runs of `verify`.

export interface Conflict {
  readonly branches: readonly [string, string];
  readonly paths: readonly string[];
}

/** Each is one branch that fails `verify` on the base as it is now, or two that fail it together. */
export type Failures = readonly (readonly string[])[];

/** A search that takes more runs of `verify` than this has found enough to go on. */
const MOST_TRIALS = 30;

/** Names the files of a base and of a set of heads, and the command that they are held to. */
export const keyOf = ([base, ...heads]: readonly string[], verify: string): string =>
  sha256([verify, base, ...heads.sort()].join("\n")).slice(0, 16);

/** `chosen`, with all that they are stacked on, in the order of `all`. */
function withParents(all: readonly LaneChange[], chosen: readonly LaneChange[]): LaneChange[] {
  const names = new Set(chosen.map(({ branch }) => branch));
  for (const { branch, parent } of all.toReversed()) if (parent && names.has(branch)) names.add(parent);
  return all.filter(({ branch }) => names.has(branch));
}

/** The files of `base` with `changes` merged, less those that conflict, which are `left` out with what is on them. */
async function merge(git: Git, base: string, changes: readonly LaneChange[]) {
  let tree = `${base}^{tree}`;
  const left = new Map<string, readonly string[]>();
  for (const { branch, parent, since, tip } of changes) {
    if (parent && left.has(parent)) {
      left.set(branch, []);
      continue;
    }
    const merged = await mergeOnto(
      git,
      await standInCommit(git, tree, []),
      since,
      await standInCommit(git, tip, [since]),
    );
    if (merged.conflict) left.set(branch, merged.conflict.paths);
    else tree = merged.tree;
  }
  return { tree, left };
}

/** `changes` come after those that they are stacked on. */
export async function findConflicts(git: Git, base: string, changes: readonly LaneChange[]): Promise<Conflict[]> {
  const paths = await Promise.all(
    changes.map(async ({ since, tip }) => (await diffTrees(git, since, tip)).map(({ path }) => `${path}/`)),
  );
  const conflicts: Conflict[] = [];
  for (const [at, later] of changes.entries()) {
    for (const [before, earlier] of changes.slice(0, at).entries()) {
      const meets = paths[at]?.some((own) =>
        paths[before]?.some((other) => own.startsWith(other) || other.startsWith(own)),
      );
      const alone = withParents(changes, [later]);
      if (!meets || alone.includes(earlier)) continue;
      const found = (await merge(git, base, withParents(changes, [earlier, later]))).left.get(later.branch);
      if (found?.length && (await merge(git, base, alone)).left.size === 0)
        conflicts.push({ branches: [earlier.branch, later.branch], paths: found });
    }
  }
  return conflicts;
}

/** Tests all that can be merged at once, and searches only if that fails. `passes` is asked once for each commit. */
export async function findFailures(
  git: Git,
  base: string,
  changes: readonly LaneChange[],
  passes: (commit: string) => Promise<boolean>,
): Promise<Failures> {
  const results = new Map<string, boolean>();
  const found = new Map<string, string[]>();
  async function isGreen(some: readonly LaneChange[]): Promise<boolean> {
    const commit = await standInCommit(git, (await merge(git, base, withParents(changes, some))).tree, [base]);
    if (!results.has(commit) && results.size < MOST_TRIALS) results.set(commit, await passes(commit));
    return results.get(commit) ?? true;
  }

  /** How many from the start of `some` it takes to fail beside `fixed`, given that all do. */
  async function fewestThatFail(some: readonly LaneChange[], fixed: readonly LaneChange[]): Promise<number> {
    let [low, high] = [0, some.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (await isGreen([...some.slice(0, middle), ...fixed])) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  async function search(some: readonly LaneChange[]): Promise<void> {
    if (some.length === 0 || (await isGreen(some))) return;
    const count = await fewestThatFail(some, []);
    const last = some[count - 1];
    // A base that fails by itself says nothing against them.
    if (!last) return;
    const other = some[(await fewestThatFail(some.slice(0, count - 1), [last])) - 1];
    if (results.size >= MOST_TRIALS) return;
    const culprits = other ? [other, last] : [last];
    const names = culprits.map(({ branch }) => branch);
    found.set(names.join(), names);
    for (const culprit of culprits)
      await search(some.filter((change) => !withParents(changes, [change]).includes(culprit)));
  }

  // Those that conflict with another cannot be tested beside it. Each of them gets a round in which it goes first.
  const tested = new Set<LaneChange>();
  for (const first of changes) {
    if (tested.has(first)) continue;
    const { left } = await merge(git, base, [...new Set([...withParents(changes, [first]), ...changes])]);
    const round = changes.filter(({ branch }) => !left.has(branch));
    if (round.every((change) => tested.has(change))) continue;
    for (const change of round) tested.add(change);
    await search(round);
  }
  return [...found.values()];
}
