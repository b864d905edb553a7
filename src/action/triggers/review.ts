import { context } from "@actions/github";
import * as z from "zod";
import { ok, type Result } from "../../common/result.js";
import type { Pull, Review } from "../../forge/forge.js";
import { pullFields, pullOf, reviewSchema } from "../../forge/replies.js";
import { openGivenPull } from "../../pull-request/given-pull.js";
import { createReply, type Reply } from "../../pull-request/reply.js";
import { workstreamsOn } from "../../reconcile/requests/follow-up.js";
import { readReview } from "../../reconcile/requests/review.js";
import type { ActionContext } from "../action-context.js";
import { type Stop, skip } from "../outcome.js";
import { assignFollowUp, backgroundSpecs, NOT_ARIALS } from "./follow-up.js";
import { type Assigned, answerStop, authorize, type Trigger, unreadable, type WorkflowEvent } from "./trigger.js";

const eventSchema = z.object({
  review: reviewSchema,
  pull_request: pullFields.transform((pull) => pullOf(context.repo, pull)),
});

/** A review that requests changes becomes a workstream. */
export function readReviewEvent(event: WorkflowEvent): Result<Trigger, Stop> {
  const { data } = eventSchema.safeParse(event.payload);
  if (!data) return unreadable(event);
  const { review, pull_request: pull } = data;
  if (review?.verdict !== "changes-requested") return skip("The review does not request changes.");
  if (review.author.isBot) return skip("The review is by a bot.");

  const trigger: Trigger = async (call, carryOut) => {
    const reply = createReply(call.forge, pull.number);
    const allowed = await authorize(call, pull, review.author.login, skip);
    const ending = allowed.ok
      ? await carryOut(pull.head.branch, (step) => assignReview(step, pull, review, reply))
      : allowed;
    // Most reviews are not meant for Arial, so it says nothing of those that it skips.
    if (!ending.ok && typeof ending.error === "string") await answerStop(call, reply, ending.error);
    return ending;
  };
  return ok(trigger);
}

async function assignReview(step: ActionContext, pull: Pull, review: Review, reply: Reply): Assigned {
  const opened = await openGivenPull(step, pull, reply);
  if (!opened.ok) return opened;
  const destination = opened.value;
  if ((await workstreamsOn(step.repo.git, destination)).length === 0) return skip(NOT_ARIALS);
  const specs = await backgroundSpecs(step, destination.start);
  const followUp = await readReview(step, destination, { number: pull.number, review }, specs.specs);
  return followUp.ok ? assignFollowUp(step, destination, specs, followUp.value) : followUp;
}
