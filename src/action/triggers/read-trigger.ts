import * as z from "zod";
import { fail, ok, type Result } from "../../common/result.js";
import { pullSchema } from "../../github/pulls.js";
import { PULL_BRANCH_PREFIX } from "../../pull-request/own-pull.js";
import { reviewSchema } from "../../pull-request/review.js";
import { type Stop, skip } from "../outcome.js";

const side = z.object({ repo: z.object({ full_name: z.string() }).nullish() });
const pull = pullSchema.extend({ head: pullSchema.shape.head.extend(side.shape) });

const labelled = z.object({
  label: z.object({ name: z.string() }),
  sender: z.object({ login: z.string() }),
  pull_request: pull,
});
const reviewed = z.object({ review: reviewSchema, pull_request: pull });

export type Trigger =
  | { readonly kind: "branch"; readonly branch: string }
  | { readonly kind: "label"; readonly pull: z.infer<typeof pull>; readonly actor: string; readonly label: string }
  | { readonly kind: "review"; readonly pull: z.infer<typeof pull>; readonly review: z.infer<typeof reviewSchema> };

export interface WorkflowEvent {
  readonly eventName: string;
  readonly ref: string;
  readonly payload: { readonly action?: string; readonly deleted?: unknown };
}

export const BRANCH_EVENTS = ["push", "workflow_dispatch", "schedule"];

/** What the event asks of Arial, if anything. `label` is the one that starts a run. */
export function readTrigger(event: WorkflowEvent, label: string): Result<Trigger, Stop> {
  const { eventName, payload } = event;
  if (BRANCH_EVENTS.includes(eventName)) return branchTrigger(event);
  const unreadable = fail(`The ${eventName} event is not as GitHub sends it. Run this step in a workflow.`);

  if (eventName === "pull_request" && payload.action === "labeled") {
    const { data } = labelled.safeParse(payload);
    if (!data) return unreadable;
    if (data.label.name.toLowerCase() !== label.toLowerCase()) return skip(`The label is not ${label}.`);
    return ok({ kind: "label", pull: data.pull_request, actor: data.sender.login, label: data.label.name });
  }
  if (eventName === "pull_request_review" && payload.action === "submitted") {
    const { data } = reviewed.safeParse(payload);
    if (!data) return unreadable;
    const { review } = data;
    if (review.state.toLowerCase() !== "changes_requested") return skip("The review does not request changes.");
    if (review.user.type === "Bot") return skip("The review is by a bot.");
    return ok({ kind: "review", pull: data.pull_request, review });
  }
  return skip(`Arial does not act on the event ${eventName}${payload.action ? ` (${payload.action})` : ""}.`);
}

function branchTrigger({ ref, payload }: WorkflowEvent): Result<Trigger, Stop> {
  const branch = /^refs\/heads\/(.+)/.exec(ref)?.[1];
  if (!branch) return skip(`${ref} is not a branch.`);
  if (payload.deleted === true) return skip(`${branch} was deleted.`);
  // With an app's token, Arial's own pushes start workflows.
  if (branch.startsWith(PULL_BRANCH_PREFIX)) return skip(`${branch} is the branch of a pull request of Arial's.`);
  return ok({ kind: "branch", branch });
}
