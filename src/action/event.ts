import * as z from "zod";
import { fail, ok, type Result } from "../common/result.js";
import type { GitHub } from "../forge/github/github.js";
import { hasFailed, type WorkflowRun, workflowRunSchema } from "../forge/github/workflows.js";
import { commentSchema, isFork, isSameName, issueFields, reviewSchema, timeSchema } from "../forge/replies.js";
import { workflowNameOf } from "../reconcile/requests/red-ci.js";
import { ciRequest, commentRequest, labelRequest, type Request, reviewRequest } from "../reconcile/requests/request.js";
import { PULL_BRANCH_PREFIX } from "../reconcile/start/branch-names.js";
import { objectId } from "./artifacts/manifest.js";
import { type Stop, skip } from "./outcome.js";

// An event only wakes Arial. All that is taken from it is where to look, and the one request that it carries.

export interface WorkflowEvent {
  readonly eventName: string;
  readonly ref: string;
  readonly runId?: number;
  readonly payload: { readonly action?: string };
}

export interface Listening {
  /** The label that starts a run. */
  readonly label: string;
  readonly at: GitHub["at"];
  /** The path of Arial's own workflow. */
  readonly workflow?: string;
  /** Whether an issue with the label is a spec. */
  readonly hasIssues?: boolean;
  /** Whether a run that carries no request goes on all the same, since it may have displaced one that did. */
  readonly standsIn?: boolean;
}

export interface Call {
  /** The branch whose workflow this is. */
  readonly branch: string;
  /** The commit that a force push took it away from. */
  readonly replaced?: string;
  readonly request?: Request;
  /** The pull request with this number, or the one from this branch. */
  readonly pull?: number | string;
  readonly issue?: number;
}

type Reader = (event: WorkflowEvent, listening: Listening) => Result<Omit<Call, "branch">, Stop> | undefined;

export const BRANCH_EVENTS = ["push", "workflow_dispatch", "schedule"];

const pushSchema = z.object({
  deleted: z.boolean().catch(false),
  forced: z.boolean().catch(false),
  before: objectId.optional().catch(undefined),
});

const branchOf = (ref: string): string => /^refs\/heads\/(.+)/.exec(ref)?.[1] ?? "";

const readPush: Reader = ({ ref, payload }) => {
  const branch = branchOf(ref);
  const { deleted, forced, before } = pushSchema.parse(payload);
  if (!branch) return skip(`${ref} is not a branch.`);
  if (deleted) return skip(`${branch} was deleted.`);
  // With an app's token, Arial's own pushes start workflows.
  if (branch.startsWith(PULL_BRANCH_PREFIX)) return skip(`${branch} is the branch of a pull request of Arial's.`);
  return ok({ replaced: forced ? before : undefined });
};

const labelSchema = z.object({
  label: z.object({ name: z.string() }),
  sender: z.object({ login: z.string() }),
  pull_request: z.object({ number: z.number(), updated_at: timeSchema }),
});

const readLabel: Reader = ({ payload, runId }, { label }) => {
  const { data } = labelSchema.safeParse(payload);
  if (!data) return undefined;
  if (!isSameName(data.label.name, label)) return skip(`The label is not ${label}.`);
  const { number, updated_at } = data.pull_request;
  return ok({ pull: number, request: labelRequest(`run-${runId}`, updated_at, data.sender.login) });
};

const reviewEventSchema = z.object({ review: reviewSchema, pull_request: z.object({ number: z.number() }) });

const readReview: Reader = ({ payload }, { standsIn }) => {
  const { data } = reviewEventSchema.safeParse(payload);
  if (!data) return undefined;
  const request = data.review && reviewRequest(data.review);
  if (request || (standsIn && data.review?.verdict === "changes-requested"))
    return ok({ pull: data.pull_request.number, request });
  return skip(data.review?.author.isBot ? "The review is by a bot." : "The review does not request changes.");
};

const issueEventSchema = z.object({
  issue: issueFields.pick({ number: true, labels: true, pull_request: true }),
  label: z.object({ name: z.string() }).nullish(),
});

const readIssue: Reader = ({ payload }, { label, hasIssues }) => {
  if (!hasIssues) return skip(`Arial does not act on the event issues (${payload.action}), unless "issues" is true.`);
  const { data } = issueEventSchema.safeParse(payload);
  if (!data) return undefined;
  const isSpec = [data.label?.name, ...(data.issue.labels ?? [])].some((name) => isSameName(name, label));
  return isSpec ? ok({ issue: data.issue.number }) : skip(`The issue does not have the label ${label}.`);
};

const commentEventSchema = issueEventSchema.extend({ comment: commentSchema });

const readComment: Reader = ({ payload }, { standsIn }) => {
  const { data } = commentEventSchema.safeParse(payload);
  if (!data) return undefined;
  const { issue, comment } = data;
  const request = commentRequest(comment);
  if (request || (standsIn && /\/arial/i.test(comment.body)))
    return ok({ request, ...(issue.pull_request ? { pull: issue.number } : { issue: issue.number }) });
  return skip(comment.author.isBot ? "The comment is by a bot." : "The comment has no command for Arial.");
};

const runEventSchema = z.object({
  workflow_run: workflowRunSchema,
  repository: z.object({ id: z.number().optional() }).nullish(),
});

const readWorkflowRun: Reader = ({ payload }, listening) => {
  const { data } = runEventSchema.safeParse(payload);
  if (!data) return undefined;
  const { workflow_run: run, repository } = data;
  if (!hasFailed(run)) return skip(`The workflow ${workflowNameOf(run)} did not fail.`);
  if (!run.head_branch) return skip("The workflow did not run on a branch.");
  const objection = objectionToRun(run, listening, repository?.id);
  return objection ? skip(objection) : ok({ pull: run.head_branch, request: ciRequest(run) });
};

/** A fork's branch may be named as ours is, and what its run prints would reach an agent that has our secrets. */
export function objectionToRun(run: WorkflowRun, { at, workflow }: Listening, ownId?: number): string | undefined {
  const source = run.head_repository;
  if (source?.id && ownId ? source.id !== ownId : isFork(at, source)) return "The workflow ran on a fork's branch.";
  return run.path.split("@")[0] === workflow ? "The workflow is Arial's own." : undefined;
}

const READERS = new Map<string, Reader>([
  ...BRANCH_EVENTS.map((name) => [name, readPush] as const),
  ["pull_request (labeled)", readLabel],
  ["pull_request_review (submitted)", readReview],
  ["issue_comment (created)", readComment],
  ["issues", readIssue],
  ["workflow_run (completed)", readWorkflowRun],
]);

export function readEvent(event: WorkflowEvent, listening: Listening): Result<Call, Stop> {
  const { eventName, payload } = event;
  const name = payload.action ? `${eventName} (${payload.action})` : eventName;
  const read = READERS.get(name) ?? READERS.get(eventName);
  if (!read) return skip(`Arial does not act on the event ${name}.`);
  const call = read(event, listening);
  if (!call) return fail(`The ${eventName} event is not as GitHub sends it. Run this step in a workflow.`);
  return call.ok ? ok({ ...call.value, branch: branchOf(event.ref) }) : call;
}
