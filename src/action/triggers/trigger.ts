import { fail, ok, type Result } from "../../common/result.js";
import type { Project } from "../../engine/project.js";
import type { Pull } from "../../forge/forge.js";
import type { Reply } from "../../pull-request/reply.js";
import type { Destination } from "../../reconcile/link.js";
import type { FollowUp } from "../../specs/follow-up.js";
import { type ActionCall, type ActionContext, runUrl } from "../action-context.js";
import { type StepResult, type Stop, skip, stopText } from "../outcome.js";

// What the events share. Each has a file, and a line in read-trigger.ts.

export interface WorkflowEvent {
  readonly eventName: string;
  readonly ref: string;
  readonly payload: { readonly action?: string };
}

/** What an event comes to: the specs to implement, and where their commits go. */
export interface RequestedWork {
  readonly project: Project;
  readonly destination: Destination;
  readonly followUp?: FollowUp;
  /** Workstreams to take off the target, in place of any work. */
  readonly drop?: readonly string[];
}

export type Assigned = Promise<Result<RequestedWork, Stop>>;

/** Opens the checkout, and does the step's part of the work that `assign` finds for `branch`. */
export type CarryOut = (branch: string, assign: (step: ActionContext) => Assigned) => StepResult;

/** An event that asks something of Arial. It checks who is asking before it has any file read. */
export type Trigger = (call: ActionCall, carryOut: CarryOut) => StepResult;

export const unreadable = ({ eventName }: WorkflowEvent): Result<never> =>
  fail(`The ${eventName} event is not as GitHub sends it. Run this step in a workflow.`);

export const FROM_FORK =
  "This pull request comes from a fork. Its runs get no secrets and cannot push, so Arial cannot work on it. Push its commits to a branch of this repository, and open a pull request from that.";

export const cannotPush = (actor: string): string =>
  `${actor} cannot push to this repository. Only someone who can may start Arial.`;

export const CLOSED = "The pull request is closed.";

/** Whether `actor` may have Arial push to this pull request. `decline` words a no. */
export async function authorize(
  { forge }: ActionCall,
  pull: Pull,
  actor: string,
  decline: (reason: string) => Result<never, Stop>,
): Promise<Result<void, Stop>> {
  if (pull.head.isFork) return decline(FROM_FORK);
  const allowed = await forge.canPush(actor);
  if (!allowed.ok) return allowed;
  if (!allowed.value) return decline(cannotPush(actor));
  // The event may be old: the run has waited in line, or is run again.
  const now = await forge.getPull(pull.number);
  if (!now.ok) return now;
  return now.value.isOpen ? ok() : skip(CLOSED);
}

/** Tells whoever is waiting on the pull request what no run will. */
export async function answer({ forge, log }: ActionCall, reply: Reply, markdown: string): Promise<void> {
  const replied = await reply(log.scrub(`${markdown}\n[Workflow run](${runUrl(forge)})`));
  if (!replied.ok) log.info(replied.error);
}

export const answerStop = (call: ActionCall, reply: Reply, stop: Stop): Promise<void> =>
  answer(call, reply, stopText(stop));
