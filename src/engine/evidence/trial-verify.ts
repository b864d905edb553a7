import type { Problem } from "../../common/problem.js";
import { clip, oneLine } from "../../common/text.js";
import { treeIdOf } from "../../git/content/objects.js";
import { firstFailure } from "../../process/failure-first.js";
import type { RunContext } from "../context.js";
import type { Trial } from "../worktrees/pool/clean-worktrees.js";

// The one place from which a run starts `verify`: once for each tree, and once more to test for a flake.

async function runVerify(context: RunContext, commit: string, id: string, what: Purpose): Promise<Trial> {
  const { signal, emit } = context;
  if (what.text) emit({ type: "step", id, text: context.scrub(what.text) });
  const startedAt = context.now();
  const ran = await context.clean.use({ commit, logId: id, signal }, (clean) => clean.verify());
  const trial = ran.ok ? ran.value : { problem: ran.error };
  if (what.ids && !signal.aborted)
    emit({ type: "verify.ended", ids: what.ids, passed: !trial.problem, durationMs: context.now() - startedAt });
  return trial;
}

interface Purpose {
  /** Why it runs, for whoever watches the workstream. */
  readonly text?: string;
  /** The workstreams of the stack, if the merge queue asks. */
  readonly ids?: readonly string[];
}

async function tryUpTo(times: number, context: RunContext, commit: string, id: string, what: Purpose): Promise<Trial> {
  const { trials } = context;
  const tree = await treeIdOf(context.repo.git, commit);
  const known = trials.get(tree);
  if (known && known.times >= times) return known.trial;
  const span: { from: number; to?: number } = { from: performance.now() };
  const trial = runVerify(context, commit, id, what).finally(() => {
    span.to = performance.now();
  });
  trials.set(tree, { trial, times, early: what.ids ? undefined : span });
  // Trouble with git or the worktree says nothing of the tree.
  trial.catch(() => trials.delete(tree));
  return trial;
}

/** Runs `setup` and `verify` on `commit`, with their output in the log of `id`, unless this run has tried those files. */
export const tryCommit = (context: RunContext, commit: string, id: string, text?: string, ids?: readonly string[]) =>
  tryUpTo(1, context, commit, id, { text, ids });

/** The second try, which is the last. */
export const tryAgain = (context: RunContext, commit: string, id: string, text: string, ids?: readonly string[]) =>
  tryUpTo(2, context, commit, id, { text, ids });

/** What is known of those files, with no run. */
export const triedBefore = async ({ repo, trials }: RunContext, commit: string): Promise<Trial | undefined> =>
  trials.get(await treeIdOf(repo.git, commit))?.trial;

/** The time that work takes from one step before the queue to the next, if no agent is slow. */
const BETWEEN_STEPS_MS = 500;

/** While work is being verified before the queue, the longest that such a run has taken. */
export function earlyTrialMs({ trials }: RunContext): number | undefined {
  const spans = [...trials.values()].flatMap(({ early }) => early ?? []);
  if (!spans.some(({ to }) => to === undefined || performance.now() - to < BETWEEN_STEPS_MS)) return undefined;
  return spans.reduce((most, { from, to = from }) => Math.max(most, to - from), 0);
}

/** A person who asks for another try may have mended something outside the repository. */
export function forgetFailures({ trials }: RunContext): void {
  for (const [tree, { trial }] of trials) trial.then(({ problem }) => problem && trials.delete(tree)).catch(() => {});
}

/** As in "verify failed: src/cart.ts(3,1): error TS2322". */
export function whatFailed({ code, message, output = "" }: Problem): string {
  const cause = clip(oneLine(firstFailure(output) ?? message), 100).replace(/\.$/, "");
  return `${code === "setup" ? "setup" : "verify"} failed: ${cause}`;
}

/** For a commit of the target. `failure` is what went wrong with the work. */
export async function tryTarget(
  context: RunContext,
  commit: string,
  id: string,
  failure?: Problem,
  ids?: readonly string[],
): Promise<Problem | undefined> {
  const { targetBranch } = context;
  const text = failure
    ? `${whatFailed(failure)}; checking whether ${targetBranch} fails too`
    : `checking whether ${targetBranch} passes without this workstream`;
  return (await tryCommit(context, commit, id, text, ids)).problem;
}

/** Tests `failure` for a flake. */
export const tryForChance = (
  context: RunContext,
  commit: string,
  id: string,
  failure: Problem,
  ids?: readonly string[],
): Promise<Trial> =>
  tryAgain(context, commit, id, `${whatFailed(failure)}; trying once more, in case that was chance`, ids);
