import type { Attention } from "../../common/attention.js";
import type { Problem } from "../../common/problem.js";
import { isAccepted, lastOf } from "../../common/story.js";
import { typed } from "../../common/text.js";
import type { RunContext } from "../context.js";
import type { Candidate } from "../screening/check-work.js";

/** Whether work is to wait for a person once it has passed `verify`. What was held once is merged only by `accept`. */
export function isToBeHeld(
  { holds, settings: { hold } }: RunContext,
  { job, checkpoint: { story } }: Candidate,
  attention: readonly Attention[],
): boolean {
  if (!holds || !job.kind.isAuthored || isAccepted(story)) return false;
  return hold === "always" || (hold === "attention" && attention.length > 0) || lastOf(story, "held") !== undefined;
}

export const heldProblem = (id: string): Problem => ({
  code: "held",
  message: `It is finished, and not merged yet. Look at it with "arial show ${typed(id)}", and merge it with "arial accept ${typed(id)}".`,
});
