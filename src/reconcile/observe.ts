import { ok, type Result } from "../common/result.js";
import type { Forge, Pull } from "../forge/forge.js";
import { hasFailed, type WorkflowRun, type Workflows } from "../forge/github/workflows.js";
import { isSameName } from "../forge/replies.js";
import type { Lanes, Scope } from "./lane.js";
import { openLanes } from "./lanes/open-lanes.js";
import type { Workplace } from "./link.js";
import { type Ledger, readLedger } from "./requests/ledger.js";
import { ownMarkers } from "./requests/markers.js";
import { type Conversation, openRequests } from "./requests/open-requests.js";
import { ciRequest, commentRequest, type Request, reviewRequest } from "./requests/request.js";
import type { Triggers } from "./requests/triggers.js";

/** The request that came with the event. */
export interface OwnRequest {
  readonly pull: Pull;
  readonly request: Request;
  readonly isRerun: boolean;
}

/** What has woken a run. It says where to look, and not what to do. */
export interface Wake {
  readonly scope: Scope;
  /** Without one, the specs were asked for: by a push, a schedule or a person. */
  readonly own?: OwnRequest;
  /** The label that starts a run. */
  readonly label: string;
  /** Reads what the workflow is started by, as `commit` has it. */
  readTriggers(commit: string): Promise<Triggers>;
}

export interface OpenRequest extends Request {
  readonly pull: Pull;
  readonly mayAsk: boolean;
  /** Whether it is from before Arial marked its answers, so that it may well have one. */
  readonly isOld: boolean;
  readonly removesLabel: boolean;
}

export interface Requests {
  /** Oldest first. */
  readonly requests: readonly OpenRequest[];
  /** The event's own, whether that is open or not. */
  readonly own?: Request;
}

/** How things stand. */
export interface Observation extends Requests {
  readonly startedAt: number;
  readonly lanes: Lanes;
  readonly ledger: Ledger;
  /** `asked`: all that are not done. `waiting`: those that have not been tried as they are. */
  readonly specs: "asked" | "waiting" | "none";
  /** The specs that an earlier job of this run has started. */
  readonly started?: readonly string[];
}

/** Reads git and the forge. It writes nothing. */
export async function observe(place: Workplace, wake: Wake): Promise<Result<Observation>> {
  const startedAt = Math.floor(performance.timeOrigin);
  const [lanes, ledger] = await Promise.all([openLanes(place, wake.scope), readLedger(place)]);
  if (!lanes.ok) return lanes;
  if (!ledger.ok) return ledger;
  const [first] = lanes.value;
  const open = [...lanes.value.map(({ pull }) => pull), wake.own?.pull].flatMap((pull) => pull ?? []);
  const pulls = [...new Map(open.map((pull) => [pull.number, pull])).values()];
  if (pulls.length === 0) {
    // There is no pull request to name the fault on.
    const specs = await place.readSpecs(first.specsAt);
    if (!specs.ok) return specs;
  }

  const triggers = await wake.readTriggers(first.basis);
  const looking = { ...wake, triggers, startedAt, ledger: ledger.value };
  const requests: OpenRequest[] = [];
  let own: Request | undefined;
  for (const found of await Promise.all(pulls.map((pull) => readRequests(place, pull, looking)))) {
    if (!found.ok) return found;
    requests.push(...found.value.requests);
    own ??= found.value.own;
  }
  const specs = !first.isOwn
    ? "none"
    : !wake.own
      ? "asked"
      : triggers.implements(first.baseBranch)
        ? "waiting"
        : "none";
  return ok({ startedAt, lanes: lanes.value, ledger: ledger.value, requests, own: own ?? wake.own?.request, specs });
}

interface Looking extends Pick<Wake, "own" | "label"> {
  /** Without them, only the event's own request is looked at. */
  readonly triggers?: Triggers;
  readonly ledger: Ledger;
  readonly startedAt: number;
}

interface Sources {
  readonly forge: Forge;
  readonly workflows?: Workflows;
}

/** The open requests on one pull request, each with whether its author may make it. */
export async function readRequests(sources: Sources, pull: Pull, looking: Looking): Promise<Result<Requests>> {
  const conversation = await readConversation(sources, pull, looking);
  if (!conversation.ok) return conversation;
  const { open, own } = openRequests(conversation.value);
  const { since, isLabelled } = conversation.value;
  const requests: OpenRequest[] = [];
  for (const request of open) {
    // The event has the text as it was first written, so no edit since can matter.
    const isGenuine = request === own ? ok(true) : await isUntampered(sources.forge, request);
    if (!isGenuine.ok) return isGenuine;
    if (!isGenuine.value) continue;
    const mayAsk = request.by ? await sources.forge.canPush(request.by) : ok(true);
    if (!mayAsk.ok) return mayAsk;
    const removesLabel = isLabelled && request.ask.name === "label" && request.by !== undefined;
    requests.push({ ...request, pull, mayAsk: mayAsk.value, isOld: request.at < since, removesLabel });
  }
  return ok({ requests, own });
}

async function readConversation(sources: Sources, pull: Pull, looking: Looking): Promise<Result<Conversation>> {
  const { forge } = sources;
  const { triggers, ledger, label } = looking;
  const own = looking.own?.pull.number === pull.number ? looking.own : undefined;
  const isLabelled = pull.labels.some((name) => isSameName(name, label));
  const wantsLabel = isLabelled && (triggers?.labels || own?.request.ask.name === "label");
  const [comments, reviews, labelings, redRuns] = await Promise.all([
    forge.listComments(pull.number),
    triggers?.reviews ? forge.listReviews(pull.number) : ok([]),
    wantsLabel ? forge.listLabelings(pull.number, label) : ok([]),
    listRedRuns(sources, pull, triggers),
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

/** Whoever edits a comment speaks under its author's name. */
async function isUntampered(forge: Forge, { comment }: Request): Promise<Result<boolean>> {
  const edits = comment ? await forge.listEdits(comment) : ok([]);
  if (!edits.ok) return edits;
  for (const { by } of edits.value) {
    const mayEdit = await forge.canPush(by.login);
    if (!mayEdit.ok || !mayEdit.value) return mayEdit;
  }
  return ok(true);
}
