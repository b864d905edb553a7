import type { RunContext } from "../../context.js";
import type { Job } from "../../plan/plan.js";
import type { SendBack } from "./repair.js";
import { background, compose, KEEP_THE_TESTS, OFFER_TO_ASK, rules, tagged } from "./sections.js";

/** The `output` of `unmet` lists what the judge objects to. */
export function revisePrompt(context: RunContext, job: Job, unmet: SendBack): string {
  return compose(
    `The work on the spec below, "${job.spec.title}", is in the git worktree that you are in, on top of the latest ${context.targetBranch}. A reviewer has held it against the spec, and sends it back. Revise it.`,
    unmet.refusal && `An earlier answer was refused: ${unmet.refusal}`,
    `What the reviewer found:\n${tagged("review", unmet.output ?? unmet.message)}`,
    ...background(context, job),
    rules(
      context,
      "Put right each point of the review, and keep what is right already.",
      "The reviewer sees only the spec and the code, so a point is not met by explaining it. If you hold one to be wrong, add a test that shows that.",
      KEEP_THE_TESTS,
      OFFER_TO_ASK,
    ),
  );
}
