import type { Attention } from "../../common/attention.js";
import type { Problem } from "../../common/problem.js";
import { listOf } from "../../common/text.js";
import { editTree } from "../../git/content/edit-tree.js";
import { findLeaks } from "../../git/content/leaks.js";
import { commitTree, findId } from "../../git/content/objects.js";
import { type Change, diffTrees, redo } from "../../git/content/trees.js";
import { refuseProtected } from "../commits/protect.js";
import type { RunContext } from "../context.js";
import { isReserved } from "../screening/check-work.js";
import type { Trial } from "../worktrees/pool/clean-worktrees.js";

// A `verify` that rewrites files, as a formatter does, has passed on other files than the commit's. So its changes
// become part of the work, and that is verified in turn.

/** A commit passes as it is if it has no `problem` and needs no `mends`. With those, it does. */
export interface Settled {
  readonly problem?: Problem;
  readonly mends?: readonly Change[];
}

export interface Verifying {
  verify(commit: string): Promise<Trial>;
  /** Runs it once more, where the first result may be due to chance. */
  doubt(commit: string): Promise<Trial>;
  say(text: string): void;
}

/** `eslint --fix` and a formatter after it may need two passes to agree. */
const MOST_PASSES = 2;

const pathsOf = (changes: readonly Change[]): string[] => changes.map(({ path }) => path);

/** Gives the way to verify `commit`, which adds work to `tip`, until `verify` leaves its files alone. */
export function createSettler(context: RunContext): (tip: string, commit: string, how: Verifying) => Promise<Settled> {
  const { repo, emit, scrub } = context;
  /** The files whose changes are never taken. */
  const leftAlone = new Set<string>();

  function leaveAlone(changes: readonly Change[], why: string): void {
    const paths = pathsOf(changes).filter((path) => !leftAlone.has(path));
    if (paths.length === 0) return;
    for (const path of paths) leftAlone.add(path);
    const text = `"verify" changes ${listOf(paths, 5)}, ${why}, so that is not committed. Have it check files without writing them, or take them out of git.`;
    emit({ type: "run.warning", text: scrub(text) });
  }

  /** Of what `verify` did to `commit`, the part that Arial may commit. */
  async function takeable(commit: string, changed: readonly Change[]): Promise<Change[]> {
    const barred: Change[] = [];
    for (const change of changed) {
      const isBarred = isReserved(context, change.path) || refuseProtected(context, [change]);
      // `setup` has edited it first, if it was not as committed.
      if (isBarred || (await findId(repo.git, `${commit}:${change.path}`)) !== change.before?.id) barred.push(change);
    }
    leaveAlone(barred, "which Arial may not change");
    const deleted = changed.filter(({ after }) => !after);
    leaveAlone(deleted, "by deleting");
    return changed.filter(({ path }) => !leftAlone.has(path));
  }

  return async function settle(tip, commit, how): Promise<Settled> {
    let trial = await how.verify(commit);
    // Someone else may have deleted them, and the tests with them.
    if (trial.changed?.some(({ path, after }) => !after && !leftAlone.has(path))) trial = await how.doubt(commit);
    if (trial.problem || !trial.changed?.length) return { problem: trial.problem };

    const work = new Set(pathsOf(await diffTrees(repo.git, tip, commit)));
    const lacking = pathsOf(trial.changed.filter(({ path, after }) => !after && work.has(path)));
    if (lacking.length > 0) {
      const message = `verify deletes ${listOf(lacking, 5)}, so it did not pass on the work as it is.`;
      return { problem: { code: "verify", message } };
    }

    let mended = commit;
    for (let pass = 0; ; pass++) {
      const changes = await takeable(mended, trial.changed ?? []);
      if (changes.length === 0) return { mends: await diffTrees(repo.git, commit, mended) };
      const giveUp = (why: string): Promise<Settled> => {
        leaveAlone(changes, why);
        return settle(tip, commit, how);
      };
      if (pass === MOST_PASSES) return giveUp("anew each time");
      mended = await commitTree(repo.git, await editTree(repo, mended, changes.map(redo)), [tip], "As verify left it");
      if ((await findLeaks(repo.git, commit, mended, context.secrets)).length > 0) return giveUp("writing a secret");

      const list = listOf(pathsOf(changes), 5);
      how.say(`verify changed ${list}; verifying again with those changes`);
      trial = await how.verify(mended);
      if (!trial.problem) continue;
      if (!context.signal.aborted && !changes.some(({ path }) => work.has(path))) return giveUp("and then fails");
      const message = `verify changes ${list}. Once those changes are committed, ${trial.problem.message}`;
      return { problem: { ...trial.problem, message } };
    }
  };
}

/** `tree` with those of `mends` that fit its files, and what a reviewer is told of them. */
export async function applyMends(
  { repo }: RunContext,
  tree: string,
  mends: readonly Change[],
): Promise<{ tree: string; attention: Attention[] }> {
  let mended = tree;
  const paths = new Set<string>();
  for (const mend of mends) {
    if ((await findId(repo.git, `${mended}:${mend.path}`)) !== mend.before?.id) continue;
    mended = await editTree(repo, mended, [redo(mend)]);
    paths.add(mend.path);
  }
  const message = `verify changed ${listOf([...paths], 5)}. Those changes are committed with the work, which passes with them.`;
  return { tree: mended, attention: paths.size > 0 ? [{ code: "mended", message }] : [] };
}
