import type { Result } from "../../common/result.js";
import { type Stop, skip } from "../outcome.js";
import { BRANCH_EVENTS, readBranchEvent } from "./branch.js";
import { readComment } from "./comment.js";
import { readFailedWorkflow } from "./failed-workflow.js";
import { readLabel } from "./label.js";
import { readReviewEvent } from "./review.js";
import type { Trigger, WorkflowEvent } from "./trigger.js";

type TriggerReader = (event: WorkflowEvent, label: string) => Result<Trigger, Stop>;

const READERS = new Map<string, TriggerReader>([
  ...BRANCH_EVENTS.map((name) => [name, readBranchEvent] as const),
  ["pull_request (labeled)", readLabel],
  ["pull_request_review (submitted)", readReviewEvent],
  ["issue_comment (created)", readComment],
  ["workflow_run (completed)", readFailedWorkflow],
]);

/** What the event asks of Arial, if anything. `label` is the one that starts a run. */
export function readTrigger(event: WorkflowEvent, label: string): Result<Trigger, Stop> {
  const { eventName, payload } = event;
  const name = payload.action ? `${eventName} (${payload.action})` : eventName;
  const read = READERS.get(name) ?? READERS.get(eventName);
  return read ? read(event, label) : skip(`Arial does not act on the event ${name}.`);
}
