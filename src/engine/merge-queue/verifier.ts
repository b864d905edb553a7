import type { Problem } from "../../common/problem.js";
import type { RunContext } from "../context.js";
import { runScript } from "../worktrees/run-script.js";
import { createSlot } from "../worktrees/slot.js";

export interface Verifier {
  /** Runs `setup` and `verify` on `commit`, which adds the workstreams `ids`. The output goes to the log of `logId`. */
  check(commit: string, ids: readonly string[], logId: string): Promise<Problem | undefined>;
  close(): Promise<void>;
}

/** Tests commits in a worktree that no agent has worked in, so that no file that git ignores can make one pass. */
export function createVerifier(context: RunContext): Verifier {
  const slot = createSlot(context.repo, "verify");
  const results = new Map<string, Problem | undefined>();

  async function check(commit: string, ids: readonly string[], logId: string): Promise<Problem | undefined> {
    if (!context.settings.verify || results.has(commit)) return results.get(commit);
    const startedAt = context.now();
    const place = { worktree: await slot.checkout(commit) };
    const problem =
      (await runScript(context, "setup", place, logId, context.signal)) ??
      (await runScript(context, "verify", place, logId, context.signal));
    if (context.signal.aborted) return problem;
    context.emit({ type: "verify.ended", ids, passed: !problem, durationMs: context.now() - startedAt });
    results.set(commit, problem);
    return problem;
  }

  return { check, close: slot.remove };
}
