import { ok, type Result } from "../../common/result.js";
import type { Comment, Forge, Issue, Pull } from "../../forge/forge.js";
import { hasFailed, type WorkflowRun, type Workflows } from "../../forge/github/workflows.js";
import { isSameName } from "../../forge/replies.js";
import type { Ledger } from "./ledger.js";
import { findMarker, type Marker, ownMarkers } from "./markers.js";
import { type Conversation, openRequests } from "./open-requests.js";
import { ciRequest, commentRequest, type Request, reviewRequest } from "./request.js";
import { isUntampered } from "./rights.js";
import type { Triggers } from "./triggers.js";

// Reading what has been said on one pull request or issue.

export const isPull = (on: Issue | Pull): on is Pull => "head" in on;

/** The request that came with the event. */
export interface OwnRequest {
  readonly on: Issue | Pull;
  readonly request: Request;
  readonly isRerun: boolean;
}

export interface OpenRequest extends Request {
  readonly on: Issue | Pull;
  readonly mayAsk: boolean;
  /** Whether it is from before Arial marked its answers, so that it may well have one. */
  readonly isOld: boolean;
  readonly removesLabel: boolean;
  /** Arial's comments there, and the requests that it has worked on in vain, which a later one may be about. */
  readonly markers: readonly Marker[];
  readonly failed: readonly Request[];
}

export interface Requests {
  /** Oldest first. */
  readonly requests: readonly OpenRequest[];
  /** The event's own, whether that is open or not. */
  readonly own?: Request;
  readonly markers: readonly Marker[];
}

export interface Looking {
  readonly own?: OwnRequest;
  /** The label that starts a run. */
  readonly label: string;
  /** Without them, only the event's own request is looked at. */
  readonly triggers?: Triggers;
  readonly ledger: Ledger;
  readonly startedAt: number;
}

interface Sources {
  readonly forge: Forge;
  readonly workflows?: Workflows;
}

/** The open requests, each with whether its author may make it. `comments` are there if they have been read already. */
export async function readRequests(
  sources: Sources,
  on: Issue | Pull,
  looking: Looking,
  comments?: readonly Comment[],
): Promise<Result<Requests>> {
  const conversation = await readConversation(sources, on, looking, comments);
  if (!conversation.ok) return conversation;
  const { open, own } = openRequests(conversation.value);
  const { since, isLabelled, listed, markers } = conversation.value;
  const requests: OpenRequest[] = [];
  for (const request of open) {
    // The event has the text as it was first written, so no edit since can matter.
    const isGenuine = request === own ? ok(true) : await isUntampered(sources.forge, request.comment);
    if (!isGenuine.ok) return isGenuine;
    if (!isGenuine.value) continue;
    const mayAsk = request.by ? await sources.forge.canPush(request.by) : ok(true);
    if (!mayAsk.ok) return mayAsk;
    const removesLabel = isLabelled && request.ask.name === "label" && request.by !== undefined;
    const failed = listed.filter(({ id }) => findMarker(markers, id)?.stage === "failed");
    requests.push({ ...request, on, mayAsk: mayAsk.value, isOld: request.at < since, removesLabel, markers, failed });
  }
  return ok({ requests, own, markers });
}

async function readConversation(
  sources: Sources,
  on: Issue | Pull,
  looking: Looking,
  known?: readonly Comment[],
): Promise<Result<Conversation>> {
  const { forge } = sources;
  const { triggers, ledger, label } = looking;
  const own = looking.own?.on.number === on.number ? looking.own : undefined;
  // On an issue the label is no request: it stays for as long as that is a spec.
  const isLabelled = isPull(on) && on.labels.some((name) => isSameName(name, label));
  const wantsLabel = isLabelled && (triggers?.labels || own?.request.ask.name === "label");
  const [comments, reviews, labelings, redRuns] = await Promise.all([
    known ? ok(known) : forge.listComments(on.number),
    isPull(on) && triggers?.reviews ? forge.listReviews(on.number) : ok([]),
    wantsLabel ? forge.listLabelings(on.number, label) : ok([]),
    isPull(on) ? listRedRuns(sources, on, triggers) : [],
  ]);
  if (!comments.ok) return comments;
  if (!reviews.ok) return reviews;
  if (!labelings.ok) return labelings;
  const markers = await ownMarkers(forge, ledger.accounts, comments.value);
  if (!markers.ok) return markers;

  const isDismissed = reviews.value.some(
    ({ id, verdict }) => verdict === "dismissed" && `review-${id}` === own?.request.id,
  );
  return ok({
    listed: [
      ...(triggers?.comments ? comments.value : []).flatMap((comment) => commentRequest(comment) ?? []),
      ...reviews.value.flatMap((review) => reviewRequest(review) ?? []),
      ...redRuns.map(ciRequest),
    ],
    markers: markers.value,
    isLabelled,
    labeling: labelings.value.at(-1),
    since: ledger.since ?? looking.startedAt,
    own: isDismissed ? undefined : own?.request,
    isRerun: own?.isRerun === true,
  });
}

/** The workflows whose last run on the head has failed. A job without "actions: read" finds none, and goes on. */
async function listRedRuns({ workflows }: Sources, { head }: Pull, triggers?: Triggers): Promise<WorkflowRun[]> {
  if (!workflows || !triggers?.repairs || !head.commit) return [];
  const listed = await workflows.listRunsAt(head.commit);
  const runs = listed.ok ? listed.value.filter((run) => run.head_branch === head.branch) : [];
  const isLast = (run: WorkflowRun): boolean =>
    runs.find(({ path, event }) => path === run.path && event === run.event) === run;
  return runs.filter(triggers.repairs).filter(isLast).filter(hasFailed);
}
