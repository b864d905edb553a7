import { ok, type Result } from "../common/result.js";
import type { Comment, Issue } from "../forge/forge.js";
import type { IssueText } from "../specs/issue.js";
import type { FollowedIssue } from "./issues/issue-news.js";
import { PROGRESS } from "./issues/progress.js";
import { readIssues } from "./issues/read-issues.js";
import type { Lanes, Scope } from "./lane.js";
import { openLanes } from "./lanes/open-lanes.js";
import type { Workplace } from "./link.js";
import { isPull, type OpenRequest, type OwnRequest, type Requests, readRequests } from "./requests/conversation.js";
import { type Ledger, readLedger } from "./requests/ledger.js";
import { readLeftBehind } from "./requests/left-behind.js";
import { findMarker, type Marker } from "./requests/markers.js";
import type { Request } from "./requests/request.js";
import { type SavedStory, storiesIn } from "./requests/saved-stories.js";
import type { Triggers } from "./requests/triggers.js";
import { isUnderWay } from "./requests/under-way.js";
import { findStatusIssue, type StatusPlace } from "./status/status-issue.js";

/** What has woken a run. It says where to look, and not what to do. */
export interface Wake {
  readonly scope: Scope;
  /** Without either, the specs were asked for: by a push, a schedule or a person. */
  readonly own?: OwnRequest;
  /** An issue that was labelled, edited or closed; or a pull request on which something was said that is no request. */
  readonly issue?: Issue;
  /** The label that starts a run. */
  readonly label: string;
  /** Reads what the workflow is started by, as `commit` has it. */
  readTriggers(commit: string): Promise<Triggers>;
}

/** How things stand. */
export interface Observation {
  /** Oldest first on each pull request and issue. */
  readonly requests: readonly OpenRequest[];
  /** The event's own, whether that is open or not. */
  readonly own?: Request;
  /** The questions and answers that Arial's comments have a copy of. */
  readonly stories: readonly SavedStory[];
  /** With `issues`, those that have a comment to keep up to date, and those that are specs. */
  readonly issues?: {
    readonly label: string;
    readonly all: readonly FollowedIssue[];
    readonly texts: readonly IssueText[];
  };
  readonly statusIssue: StatusPlace;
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
  const hasIssues = place.settings.issues && first.isOwn;
  const pulls = lanes.value.flatMap(({ pull }) => pull ?? []);
  if (pulls.length === 0 && !wake.own && !wake.issue && !hasIssues) {
    // There is no pull request to name the fault on.
    const specs = await place.readSpecs(first.specsAt);
    if (!specs.ok) return specs;
  }
  const labelled = hasIssues ? await readIssues(place.forge, wake.label) : ok([]);
  if (!labelled.ok) return labelled;

  const triggers = await wake.readTriggers(first.basis);
  const looking = { ...wake, triggers, startedAt, ledger: ledger.value };
  const statusIssue = await findStatusIssue(place, first);
  // Where the workflow lets a run for the base and one for a pull request overlap, each leaves the other its work.
  const { workflows } = place;
  const mayOverlap = workflows && place.settings["pull-requests"] === "each" && !triggers.hasOneLine;
  const isForOnePull = mayOverlap && pulls.some(({ number }) => number === wake.own?.on.number);
  const ofBase = [wake.issue, statusIssue.issue, ...labelled.value.map(({ issue }) => issue), ...pulls];
  const places = [...(isForOnePull ? [] : ofBase), wake.own?.on].flatMap((on) => on ?? []);
  const comments = new Map<number, readonly Comment[]>(labelled.value.map((one) => [one.issue.number, one.comments]));
  const read = await Promise.all(
    [...new Map(places.map((on) => [on.number, on]))].map(
      async ([number, on]) => [number, await readRequests(place, on, looking, comments.get(number))] as const,
    ),
  );
  const said = new Map<number, Requests>();
  for (const [number, found] of read) {
    if (!found.ok) return found;
    said.set(number, found.value);
  }

  const followed = (issue: Issue, isWithdrawn: boolean, objection?: string): FollowedIssue => {
    const shown = findMarker(said.get(issue.number)?.markers ?? [], PROGRESS)?.comment.body;
    return { issue, isWithdrawn, objection, shown };
  };
  const gone = wake.issue && !comments.has(wake.issue.number) ? [followed(wake.issue, true)] : [];
  const issues = {
    label: wake.label,
    all: [
      ...labelled.value.map(({ issue, objection }) => followed(issue, false, objection)),
      ...gone.filter(({ shown }) => shown),
    ],
    texts: labelled.value.flatMap(({ text }) => text ?? []),
  };
  const all = [...said.values()];
  const closed = isForOnePull ? [] : first.closedPulls.filter(({ number }) => !said.has(number));
  const leftBehind = await readLeftBehind(place.forge, closed, looking);
  const requests: OpenRequest[] = [];
  for (const request of [...leftBehind, ...all.flatMap((one) => one.requests)]) {
    const isOthers = mayOverlap && request.on.number !== wake.own?.on.number;
    if (!isOthers || !(await isUnderWay(workflows, request, startedAt))) requests.push(request);
  }
  const takesSpecs =
    !isForOnePull &&
    ((wake.issue && !isPull(wake.issue)) || triggers.implements(first.baseBranch) || (hasIssues && triggers.issues));
  return ok({
    ...{
      startedAt,
      lanes: lanes.value,
      ledger: ledger.value,
      issues: hasIssues ? { ...issues, all: isForOnePull ? [] : issues.all } : undefined,
    },
    requests,
    statusIssue,
    own: all.find(({ own }) => own)?.own ?? wake.own?.request,
    stories: storiesIn(all.flatMap(({ markers }) => markers).sort((a, b) => writtenAt(a) - writtenAt(b))),
    specs: !first.isOwn ? "none" : !wake.own && !wake.issue ? "asked" : takesSpecs ? "waiting" : "none",
  });
}

/** An issue's comment is written anew by every run. */
const writtenAt = ({ ids, comment }: Marker): number =>
  ids.includes(PROGRESS) ? Number.MAX_SAFE_INTEGER : comment.createdAt;
