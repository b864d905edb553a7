import type { Problem } from "../../../common/problem.js";
import type { RunContext } from "../../context.js";
import type { Job } from "../../plan/plan.js";
import { background, compose, KEEP_THE_TESTS, OFFER_TO_ASK, rules, tagged } from "./sections.js";

/** Why work goes back to its agent. `refusal` says what was wrong with the last answer to that. */
export type SendBack = Problem & { readonly refusal?: string };

export function repairPrompt(context: RunContext, job: Job, failure: SendBack): string {
  return compose(
    `The work on the spec below, "${job.spec.title}", is in the git worktree that you are in, on top of the latest ${context.targetBranch}. It cannot be merged: ${failure.message} Repair it.`,
    failure.refusal && `An earlier answer was refused: ${failure.refusal}`,
    failure.output && `The end of the output:\n${tagged("output", failure.output)}`,
    ...background(context, job),
    rules(
      context,
      "Fix the cause. It may lie in how this work meets what was merged meanwhile: keep both working.",
      KEEP_THE_TESTS,
      "The check runs in a fresh checkout, without the files that git ignores here.",
      OFFER_TO_ASK,
    ),
  );
}
