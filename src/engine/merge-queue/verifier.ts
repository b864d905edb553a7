import type { Problem } from "../../common/problem.js";
import { treeIdOf } from "../../git/content/objects.js";
import { diffTrees } from "../../git/content/trees.js";
import type { RunContext } from "../context.js";
import { rememberVerified } from "../evidence/trial-verify.js";
import type { Job } from "../plan/plan.js";
import { isSameFailure, mayMend, namesAny } from "./inherited-failure.js";

/** Why `verify` failed on one workstream's commit. Only where the cause is its `work` can a repair help. */
export interface Diagnosis {
  readonly cause: "work" | "chance" | "target";
  readonly problem: Problem;
}

export interface Verifier {
  /** Runs `setup` and `verify` on `commit`, which adds the workstreams `ids`. The output goes to the log of `logId`. */
  check(commit: string, ids: readonly string[], logId: string): Promise<Problem | undefined>;
  /** Finds out why `commit`, which adds only `job` to `tip`, failed with `problem`. */
  diagnose(tip: string, commit: string, job: Job, problem: Problem): Promise<Diagnosis>;
}

/** Tests each commit as a fresh clone would, once. Lanes share their `results`, since most start at one commit. */
export function createVerifier(context: RunContext, results: Map<string, Problem | undefined>): Verifier {
  const { repo, settings, signal, emit, targetBranch } = context;
  /** The commit of a tree that passed at the second try is made again, with a message that says so. */
  const passedAgain = new Set<string>();

  async function run(commit: string, ids: readonly string[], logId: string): Promise<Problem | undefined> {
    const startedAt = context.now();
    const ran = await context.clean.use({ commit, logId, signal }, (clean) => clean.verify());
    const verified = ran.ok ? ran.value : { problem: ran.error };
    const { problem } = verified;
    if (signal.aborted) return problem;
    await rememberVerified(context, commit, verified);
    emit({ type: "verify.ended", ids, passed: !problem, durationMs: context.now() - startedAt });
    results.set(commit, problem);
    return problem;
  }

  async function check(commit: string, ids: readonly string[], logId: string): Promise<Problem | undefined> {
    if (!settings.verify || (passedAgain.size > 0 && passedAgain.has(await treeIdOf(repo.git, commit))))
      return undefined;
    return results.has(commit) ? results.get(commit) : run(commit, ids, logId);
  }

  async function diagnose(tip: string, commit: string, { spec }: Job, first: Problem): Promise<Diagnosis> {
    const { id } = spec;
    const known = results.get(tip);
    let problem = first;
    if (!known || !isSameFailure(known, first)) {
      emit({ type: "output", id, text: "--- trying once more, in case it failed by chance" });
      const second = await run(commit, [id], id);
      if (!second) {
        passedAgain.add(await treeIdOf(repo.git, commit));
        return { cause: "chance", problem };
      }
      problem = second;
    }

    if (!results.has(tip))
      emit({ type: "output", id, text: `--- checking whether ${targetBranch} passes without this workstream` });
    const without = await check(tip, [], id);
    if (!without) return { cause: "work", problem };
    const command = (without.code === "setup" ? settings.setup : settings.verify) ?? "";
    const paths = (await diffTrees(repo.git, tip, commit)).map(({ path }) => path);
    const hasBearing =
      !isSameFailure(without, problem) || namesAny(command, without, paths) || mayMend(spec, command, without);
    const message = `${problem.message} ${targetBranch} already fails it without this workstream.`;
    return { cause: hasBearing ? "work" : "target", problem: { ...problem, message } };
  }

  return { check, diagnose };
}
