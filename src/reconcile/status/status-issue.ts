import { ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import { CHECK_THE_TOKEN, type Forge, type Issue } from "../../forge/forge.js";
import { code } from "../../report/escape.js";
import type { Settings } from "../../settings/load.js";
import type { PullLane } from "../lane.js";
import type { Workplace } from "../link.js";
import type { Report, SpecStanding, Status } from "../report.js";
import { MARKER_START } from "../requests/markers.js";
import { adviceFor, STATUS_MARKER, statusText, statusTitle } from "./status-text.js";

type NumberOf = (branch: string) => number | undefined;

export const hasStatusIssue = (settings: Settings): boolean =>
  settings["status-issue"] ?? settings["pull-requests"] === "each";

export interface StatusPlace {
  readonly baseBranch: string;
  /** Oldest first. Nothing where none is kept. */
  readonly found?: Result<Issue[]>;
  readonly issue?: Issue;
}

/** It is looked for among those of Arial's own account, since anyone can give an issue that title. */
export async function findStatusIssue({ forge, settings }: Workplace, home: PullLane): Promise<StatusPlace> {
  const { baseBranch, targetBranch, isOwn } = home;
  if (!isOwn || baseBranch === targetBranch || !hasStatusIssue(settings)) return { baseBranch };
  const own = await forge.listIssues("own");
  if (!own.ok) return { baseBranch, found: own };
  const issues = own.value.filter(({ title }) => title.trim() === statusTitle(baseBranch));
  return { baseBranch, found: ok(issues), issue: issues[0] };
}

const isSame = (issue: Issue, body: string): boolean => issue.body.replaceAll("\r\n", "\n").trim() === body.trim();

/** Whether publishing `status` would write anything, where `issue` is the one that there is. */
export function isStatusOutdated(status: Status | undefined, issue: Issue | undefined, numberOf: NumberOf): boolean {
  if (!status?.isWhole) return false;
  return issue ? !isSame(issue, statusText(status, numberOf)) : status.specs.length > 0 || !!status.broken?.count;
}

/** Writes the status issue, and then tells the owners. What goes wrong is a warning: the work is pushed all the same. */
export async function publishStatus(
  place: Workplace,
  { status, news }: Report,
  { baseBranch, found }: StatusPlace,
  numberOf: NumberOf,
): Promise<void> {
  if (!status) return;
  const { forge, warn } = place;
  const issue = found ? await keepIssue(place, status, baseBranch, found, numberOf) : ok(undefined);
  if (!issue.ok) {
    const isRefused = issue.error.includes(CHECK_THE_TOKEN);
    warn(
      isRefused
        ? 'There is no status issue: the token may not write issues. Give it "issues: write", or set "status-issue" to false.'
        : issue.error,
    );
  }

  const byPlace = new Map<number, SpecStanding[]>();
  for (const spec of status.specs.filter(({ mention }) => mention)) {
    const pull = spec.branch ? numberOf(spec.branch) : undefined;
    const isReady =
      pull && news.some(({ targetBranch, isUnfinished }) => targetBranch === spec.branch && isUnfinished === false);
    const number = spec.kind === "open" ? isReady && pull : (pull ?? (issue.ok && issue.value?.number));
    if (number) byPlace.set(number, [...(byPlace.get(number) ?? []), spec]);
  }
  const told = await Promise.all([...byPlace].map(([number, specs]) => mention(forge, number, specs)));
  for (const text of new Set(told.flatMap((one) => (one.ok ? [] : one.error)))) warn(text);
}

async function keepIssue(
  { forge, scrub }: Workplace,
  status: Status,
  baseBranch: string,
  found: Result<Issue[]>,
  numberOf: NumberOf,
): Promise<Result<Issue | undefined>> {
  if (!found.ok) return found;
  const [issue, ...doubles] = found.value;
  // Two runs that overlap may both have made one.
  for (const { number } of doubles.filter(({ body }) => body.startsWith(STATUS_MARKER)))
    await forge.editIssue(number, { isOpen: false });
  if (!isStatusOutdated(status, issue, numberOf)) return ok(issue);
  const body = scrub(statusText(status, numberOf));
  return issue ? forge.editIssue(issue.number, { body }) : forge.createIssue({ title: statusTitle(baseBranch), body });
}

const SAYS = { open: "is ready for review.", asking: "has a question.", parked: "is parked: it keeps failing." };
const TOLD = `${MARKER_START}told `;

/** One comment for all that is new in one place. An earlier one of Arial's may have said it. */
async function mention(forge: Forge, number: number, specs: readonly SpecStanding[]): Promise<Result<unknown>> {
  const comments = await forge.listComments(number);
  if (!comments.ok) return comments;
  const markers: string[] = [];
  for (const { body, author } of comments.value.filter(({ body }) => body.startsWith(TOLD))) {
    const isOwn = await forge.isOwn(author);
    if (isOwn.ok && isOwn.value) markers.push(body.slice(0, body.indexOf("-->")));
  }
  const untold = specs.filter(({ mention }) => !markers.some((marker) => mention && marker.includes(mention.key)));
  if (untold.length === 0) return ok();

  const named = (some: readonly SpecStanding[]): string =>
    [...new Set(some.flatMap(({ mention }) => mention?.to ?? []))].map((owner) => `@${owner}`).join(" ");
  const ready = untold.filter(({ kind }) => kind === "open");
  const lines = [
    ...(ready.length > 0
      ? [`${named(ready)} The work on ${listOf(ready.map(({ id }) => code(id)))} ${SAYS.open}`]
      : []),
    ...untold.flatMap((spec) =>
      spec.kind === "asking" || spec.kind === "parked"
        ? `${named([spec])} ${code(spec.id)} ${SAYS[spec.kind]} ${adviceFor(spec)}`
        : [],
    ),
  ];
  return forge.createComment(
    number,
    `${TOLD}${untold.map(({ mention }) => mention?.key).join(" ")} -->\n${lines.join("\n\n")}\n`,
  );
}
