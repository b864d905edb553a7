import type { Attention } from "../../common/attention.js";
import type { Receipt } from "../../specs/receipts.js";
import type { Checkpoint } from "../commits/checkpoint.js";
import type { WorkstreamState } from "../state/state.js";

/** These are found again from the work, the proof and the judgement. */
const DERIVED: readonly Attention["code"][] = ["tests-changed", "check-changed", "unproven", "finding"];

/** What a run found of a workstream, for another run to merge the same work without paying for that again. */
export function carriedEvidence(workstream: WorkstreamState, receipt?: Receipt): Partial<Checkpoint> {
  const { message, resolved, joined, attention, proof, requirements } = workstream;
  const said = (wanted: Attention["code"]): string[] =>
    attention.flatMap((it) => (it.code === wanted ? it.message : []));
  const [doubt] = said("unproven");
  const findings = said("finding").map((text) => ({ severity: "minor" as const, text }));
  return {
    message: message ?? undefined,
    resolved,
    joined,
    attention: attention.filter(({ code }) => !DERIVED.includes(code)),
    proof: proof || doubt ? { result: proof, doubt, tests: receipt?.tests } : undefined,
    judgement: requirements ? { requirements, findings } : undefined,
  };
}
