import type { Attention } from "../../common/attention.js";
import type { JobContext } from "../agent-calls/job-context.js";
import { type Checkpoint, testNamesIn } from "../commits/checkpoint.js";

export interface EvidenceDisplay {
  /** Tells the run of the closing message, the proof and the requirements. */
  facts(checkpoint: Checkpoint): void;
  /** Tells it of `attention`, in place of what was said of an earlier version of the work. */
  attention(attention: readonly Attention[]): void;
}

export function createEvidenceDisplay({ context, job }: JobContext): EvidenceDisplay {
  const { emit, scrub, settings } = context;
  const { id } = job.spec;
  let shown: readonly Attention[] = [];
  const lacking = (all: readonly Attention[], among: readonly Attention[]): Attention[] =>
    all.filter(({ message }) => !among.some((other) => other.message === message));
  return {
    facts({ message, proof, judgement, joined = [] }) {
      const requirements = (settings.judge && judgement?.requirements) || null;
      emit({
        type: "evidence",
        id,
        message: scrub(message ?? "") || null,
        proof: proof?.result ?? null,
        tests: testNamesIn(proof),
        requirements,
        joined: joined.map(scrub),
      });
    },
    attention(current) {
      for (const attention of lacking(shown, current)) emit({ type: "attention.withdrawn", id, attention });
      for (const attention of lacking(current, shown)) emit({ type: "attention", id, attention });
      shown = current;
    },
  };
}
