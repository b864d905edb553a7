import { findTests } from "../../checks/drift/spec-status.js";
import type { TestResult } from "../../checks/reports/test-results.js";
import type { ProvenTest } from "../../common/evidence.js";
import type { Problem } from "../../common/problem.js";
import { fixesIn } from "../../common/story.js";
import { readReceipts } from "../../specs/receipts.js";
import type { RunContext } from "../context.js";
import { type CheckedSpec, checkSpecs, whyBroken } from "../drift/check-specs.js";
import { isFixOfMerged } from "../plan/plan.js";
import type { Candidate } from "../screening/check-work.js";
import { hasReport, testsOfTarget } from "./guard-results.js";

// A broken spec goes to an agent as a `fix`, which lands only if the spec holds with it.

const ID_PREFIX = "check-";

export const requestToMend = (spec: CheckedSpec, tip: string) => ({
  id: `${ID_PREFIX}${tip.slice(0, 12)}`,
  verb: "fix" as const,
  workstream: spec.id,
  text: `Make this spec hold again\n\n${whyBroken(spec, 50)} Each must run and pass again, under the same name. Keep what later commits were meant to do.`,
});

const isToMend = ({ job, checkpoint }: Candidate): boolean =>
  isFixOfMerged(job, checkpoint) && fixesIn(checkpoint.story).some(({ request }) => request?.startsWith(ID_PREFIX));

/** Why `top`, which adds `candidates` to `tip` and has passed `verify`, leaves a spec broken that they are to mend. */
export async function refuseUnmended(
  context: RunContext,
  tip: string,
  top: string,
  candidates: readonly Candidate[],
): Promise<Problem | undefined> {
  const ids = candidates.filter(isToMend).map(({ job }) => job.spec.id);
  const last = ids.at(-1);
  if (!hasReport(context) || last === undefined) return undefined;
  // The work's own receipt would not name a test that it has deleted.
  const receipts = await readReceipts(context.repo.git, tip);
  if (!receipts.ok) return { code: "git", message: receipts.error };
  const { specs } = await checkSpecs(context, tip, receipts.value, await testsOfTarget(context, top, last));
  const broken = specs.find(({ id, status }) => status === "broken" && ids.includes(id));
  return broken && { code: "verify", message: context.scrub(`The spec is still broken. ${whyBroken(broken, 10)}`) };
}

/** The merged spec's own tests that pass with its fix, and did not on the `base`. */
export function findRestored(
  { job, checkpoint }: Candidate,
  { base, work }: Readonly<Record<"base" | "work", readonly TestResult[]>>,
): ProvenTest[] {
  const claims = (isFixOfMerged(job, checkpoint) && job.receipt?.tests) || [];
  const [was, is] = [findTests(claims, base), findTests(claims, work)];
  return claims
    .filter((claim) => was(claim).status !== "passed" && is(claim).status === "passed")
    .map((claim) => ({ ...claim, borrowed: true }));
}
