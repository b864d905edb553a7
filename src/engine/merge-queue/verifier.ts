import type { Problem } from "../../common/problem.js";
import { diffTrees } from "../../git/content/trees.js";
import type { RunContext } from "../context.js";
import { triedBefore, tryAgain, tryCommit, tryForChance, tryTarget } from "../evidence/trial-verify.js";
import type { Job } from "../plan/plan.js";
import { isSameFailure, mayMend, namesAny } from "./inherited-failure.js";
import { createSettler, type Settled, type Verifying } from "./mends.js";

/** Why `verify` failed on one workstream's commit. Only where the cause is its `work` can a repair help. */
export interface Diagnosis {
  readonly cause: "work" | "chance" | "target";
  readonly problem: Problem;
}

export interface Verifier {
  /** Runs `setup` and `verify` on `commit`, which adds the workstreams `ids` to `tip`. The last one's log gets the output. */
  check(tip: string, commit: string, ids: readonly string[]): Promise<Settled>;
  /** Finds out why `commit`, which adds only `job` to `tip`, failed with `problem`. */
  diagnose(tip: string, commit: string, job: Job, problem: Problem): Promise<Diagnosis>;
}

/** Tests each commit as a fresh clone would. */
export function createVerifier(context: RunContext): Verifier {
  const { repo, settings, emit, targetBranch } = context;
  const settle = createSettler(context);

  function verifying(ids: readonly string[]): Verifying {
    const id = ids.at(-1) ?? "";
    return {
      verify: (commit) => tryCommit(context, commit, id, undefined, ids),
      doubt: (commit) => tryAgain(context, commit, id, "files were deleted during verify; trying once more", ids),
      say: (text) => emit({ type: "step", id, text: context.scrub(text) }),
    };
  }

  /** The same, with a second try for each tree that fails. */
  function insisting(id: string): Verifying {
    const once = verifying([id]);
    async function verify(commit: string) {
      const trial = await once.verify(commit);
      return trial.problem ? tryForChance(context, commit, id, trial.problem, [id]) : trial;
    }
    return { ...once, verify, say: () => {} };
  }

  async function diagnose(tip: string, commit: string, { spec }: Job, first: Problem): Promise<Diagnosis> {
    const { id } = spec;
    const known = (await triedBefore(context, tip))?.problem;
    const problem = known && isSameFailure(known, first) ? first : (await settle(tip, commit, insisting(id))).problem;
    if (!problem) return { cause: "chance", problem: first };

    const without = await tryTarget(context, tip, id, problem, []);
    if (!without) return { cause: "work", problem };
    const command = (without.code === "setup" ? settings.setup : settings.verify) ?? "";
    const paths = (await diffTrees(repo.git, tip, commit)).map(({ path }) => path);
    const hasBearing =
      !isSameFailure(without, problem) || namesAny(command, without, paths) || mayMend(spec, command, without);
    const message = `${problem.message} ${targetBranch} already fails it without this workstream.`;
    return { cause: hasBearing ? "work" : "target", problem: { ...problem, message } };
  }

  return { check: (tip, commit, ids) => settle(tip, commit, verifying(ids)), diagnose };
}
