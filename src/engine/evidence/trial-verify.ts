import type { Problem } from "../../common/problem.js";
import type { RunContext } from "../context.js";

// Runs of `verify` beside the merge queue. They take no agent's worktree, and nothing is merged on their word.

interface Trials {
  readonly running: Set<Promise<unknown>>;
  readonly ofTarget: Map<string, Promise<Problem | undefined>>;
}

const ofRun = new WeakMap<RunContext, Trials>();

function trialsOf(context: RunContext): Trials {
  const trials = ofRun.get(context) ?? { running: new Set(), ofTarget: new Map() };
  ofRun.set(context, trials);
  return trials;
}

/** Runs `setup` and `verify` on `commit`, below the heading `what` in the log of workstream `id`. */
export async function tryCommit(
  context: RunContext,
  commit: string,
  id: string,
  what: string,
): Promise<Problem | undefined> {
  const { running } = trialsOf(context);
  // Quick agents and a slow `verify` would otherwise start them all at once. With one more, a slow one holds up no other.
  while (running.size > context.settings.parallel) await Promise.race(running).catch(() => {});
  context.emit({ type: "output", id, text: `--- ${what}` });
  // As a script of its own, it does not take turns with the queue's `verify`, which it would hold up.
  const script = { name: "verify", command: context.settings.verify ?? "", code: "verify" } as const;
  const trial = context.clean
    .use({ commit, logId: id, signal: context.signal }, ({ run }) => run(script))
    .finally(() => running.delete(trial));
  running.add(trial);
  const ran = await trial;
  return ran.ok ? ran.value : ran.error;
}

/** The same for a commit of the target, once for all workstreams that build on it. */
export function tryTarget(context: RunContext, commit: string, id: string): Promise<Problem | undefined> {
  const { ofTarget } = trialsOf(context);
  const what = `checking whether ${context.targetBranch} passes without this workstream`;
  const result = ofTarget.get(commit) ?? tryCommit(context, commit, id, what);
  ofTarget.set(commit, result);
  return result;
}
