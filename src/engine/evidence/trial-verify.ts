import type { Verified } from "../../checks/reports/verify-with-report.js";
import type { Problem } from "../../common/problem.js";
import { treeIdOf } from "../../git/content/objects.js";
import type { RunContext } from "../context.js";
import type { CleanWorktrees } from "../worktrees/pool/clean-worktrees.js";

// Runs of `verify` beside the merge queue. They take no agent's worktree, and nothing is merged on their word.

interface Trials {
  readonly running: Set<Promise<unknown>>;
  readonly ofTree: Map<string, Promise<Verified>>;
}

const ofRun = new WeakMap<CleanWorktrees, Trials>();

function trialsOf({ clean }: RunContext): Trials {
  const trials = ofRun.get(clean) ?? { running: new Set(), ofTree: new Map() };
  ofRun.set(clean, trials);
  return trials;
}

/** Saves a trial of what the queue has verified. */
export async function rememberVerified(context: RunContext, commit: string, verified: Verified): Promise<void> {
  trialsOf(context).ofTree.set(await treeIdOf(context.repo.git, commit), Promise.resolve(verified));
}

/** Runs `setup` and `verify` on `commit`, below the heading `what` in the log of workstream `id`. */
export async function tryAgain(context: RunContext, commit: string, id: string, what: string): Promise<Verified> {
  const { running } = trialsOf(context);
  // Quick agents and a slow `verify` would otherwise start them all at once. With one more, a slow one holds up no other.
  while (running.size > context.settings.parallel) await Promise.race(running).catch(() => {});
  context.emit({ type: "output", id, text: `--- ${what}` });
  // As a script of its own, it does not take turns with the queue's `verify`, which it would hold up.
  const script = { name: "verify", command: context.settings.verify ?? "", code: "verify" } as const;
  const trial = context.clean
    .use({ commit, logId: id, signal: context.signal }, ({ verify }) => verify(script))
    .finally(() => running.delete(trial));
  running.add(trial);
  const ran = await trial;
  const verified = ran.ok ? ran.value : { problem: ran.error };
  await rememberVerified(context, commit, verified);
  return verified;
}

/** The same, unless this run has tried those files. */
export async function tryCommit(context: RunContext, commit: string, id: string, what: string): Promise<Verified> {
  const { ofTree } = trialsOf(context);
  const tree = await treeIdOf(context.repo.git, commit);
  const result = ofTree.get(tree) ?? tryAgain(context, commit, id, what);
  ofTree.set(tree, result);
  return result;
}

/** For a commit of the target. */
export async function tryTarget(context: RunContext, commit: string, id: string): Promise<Problem | undefined> {
  const what = `checking whether ${context.targetBranch} passes without this workstream`;
  return (await tryCommit(context, commit, id, what)).problem;
}
