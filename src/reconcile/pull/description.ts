import { statusAfter } from "../../common/problem.js";
import { clip, listOf, sha256 } from "../../common/text.js";
import type { RunState } from "../../engine/state/state.js";
import { MOST_BODY_BYTES, type Pull, type Text } from "../../forge/forge.js";
import type { Commit } from "../../git/history/commits.js";
import { standingAmong } from "../../git/history/drop-trailer.js";
import { inertMessage } from "../../git/history/inert-message.js";
import { requestsIn } from "../../git/history/story-trailers.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { STATUS_EMOJI, tally } from "../../report/describe.js";
import { code, plain, unlinked } from "../../report/escape.js";
import { backgroundBlocks, outcomeBlocks, workstreamTable } from "../../report/markdown.js";
import { type Detail, fitPage, section, some } from "../../report/page.js";
import { needsALook } from "../../report/review.js";
import { isFollowUpId } from "../../specs/follow-up.js";
import type { Wording } from "../link.js";
import type { Together, Waiting } from "../report.js";
import { questionText } from "../requests/questions.js";
import { describeCommits } from "./description-commits.js";
import { togetherNotes } from "./together-notes.js";

// Arial writes between two markers, and what is outside them is people's. The first marker records the title and
// the draft state that Arial set, so that it changes neither once someone else has.

const START = "<!-- arial:start";
const END = "<!-- arial:end -->";
const CLOSES = /^Closes [\w./:#-]+\d$/gm;
const LATEST_RUN = "<summary>The latest run</summary>";
/** The least in which the outcome can be told. */
const LEAST_ROOM = 4000;

export interface Contents {
  /** All that the branch adds to the base. */
  readonly commits: readonly Commit[];
  /** What a reviewer must not miss. */
  readonly alerts: readonly string[];
  readonly together?: Together;
  readonly state: RunState;
  readonly waiting?: readonly Waiting[];
  readonly wording: Wording;
  readonly title?: string;
  /** Whether it is a draft only because work is unfinished. */
  readonly holdsDraft: boolean;
}

function split(body: string): { before: string; own: string; after: string } {
  const end = body.lastIndexOf(END);
  const start = end < 0 ? -1 : body.lastIndexOf(START, end);
  if (start < 0) return { before: body && `${body}\n\n`, own: "", after: "" };
  return { before: body.slice(0, start), own: body.slice(start, end), after: body.slice(end + END.length) };
}

const markerOf = ({ body }: Pull): string => split(body).own.split("-->")[0] ?? "";
const titleMark = (title: string): string => ` title=${sha256(title.trim()).slice(0, 8)} `;

export const isDescribedByArial = (pull: Pull): boolean => markerOf(pull) !== "";
export const isHeldAsDraft = (pull: Pull): boolean => pull.isDraft && markerOf(pull).includes(" draft ");

/** The title and the description of a new pull request, or of `pull` brought up to date. */
export function describe(contents: Contents, pull?: Pull): Text {
  const { before, own, after } = split(pull?.body ?? "");
  const room = MOST_BODY_BYTES - Buffer.byteLength(before + after);
  if (pull && room < LEAST_ROOM) return { title: pull.title, body: pull.body };

  const title = contents.title ? clip(contents.title, 200) : titleOf(contents.commits, contents.state.baseBranch);
  const { state, waiting = [], wording, alerts, holdsDraft } = contents;
  const top = [
    `${START}${titleMark(title)}${holdsDraft ? "draft " : ""}-->`,
    "<!-- Arial rewrites this part. Add your own text above or below it. -->",
  ].join("\n\n");
  const commits = describeCommits(contents.commits, state, own);
  const page = fitPage(room - Buffer.byteLength(top), (detail) => [
    ...some(contents.together ? togetherNotes(contents.together) : [], detail.urgent + 1, String),
    ...some(alerts, detail.urgent, (alert) => `> ⚠️ ${plain(clip(alert, detail.urgentChars))}`),
    ...needsALook(state, commits.remarks, detail, wording.keptAt),
    section(
      "From earlier runs",
      some(waiting, detail.urgent, (one) => waitingLine(one, detail)),
    ),
    section("On this branch", [commits.table(detail), ...commits.evidence(detail)]),
    ...closingLines(contents.commits),
    `<details${state.status === "done" ? "" : " open"}>${LATEST_RUN}`,
    ...outcomeBlocks(state, wording.lead),
    // The job summary has these too, so they make way for the commits' own evidence.
    ...(detail.chars > 500 ? [workstreamTable(state.workstreams, detail)] : []),
    ...backgroundBlocks(state, detail.chars > 500 ? detail : { ...detail, entries: Math.min(detail.entries, 10) }),
    "</details>",
  ]);
  return {
    title: !pull || markerOf(pull).includes(titleMark(pull.title)) ? title : pull.title,
    body: `${before}${top}\n\n${page ?? `${tally(state)}\n`}\n${END}${after}`,
  };
}

function waitingLine({ id, error, question }: Waiting, { urgentChars }: Detail): string {
  if (question) return questionText({ id, question: clip(question, urgentChars) });
  if (!error) return `⚪ ${code(id)} waits for the next run.`;
  const icon = error.code === "needs-input" ? "❓" : STATUS_EMOJI[statusAfter(error)];
  return `${icon} ${code(id)} (${code(error.code)}): ${plain(clip(error.message, urgentChars))}`;
}

/** In a commit, these words close an issue but show no link to it. Arial has disarmed any that it did not mean. */
function closingLines(commits: readonly Commit[]): string[] {
  const lines = standingAmong(commits).flatMap(({ message }) => message.match(CLOSES) ?? []);
  return lines.length > 0 ? [[...new Set(lines)].join("\n")] : [];
}

const nameOf = ({ subject }: Commit): string => clip(subject.replace(/^\S+: /, ""), 60);

/** Whether it only changes earlier work, as a review or a `fix` has asked. */
function isCorrection(commit: Commit, index: number, all: readonly Commit[]): boolean {
  const id = workstreamOf(commit) ?? "";
  const isLater = all.findIndex((other) => workstreamOf(other) === id) < index;
  return isFollowUpId(id) || (isLater && requestsIn(commit.message).length > 0);
}

function titleOf(commits: readonly Commit[], baseBranch: string): string {
  const work = standingAmong(commits).filter((...at) => !isCorrection(...at));
  const names = [...new Set(work.map(nameOf))];
  // Without work, the last commit says what is asked or was dropped.
  const one = work[0] ?? commits.findLast(({ parents }) => parents.length < 2);
  const title = names.length > 1 ? `feat: ${listOf(names, 2)}` : one?.subject;
  // commitlint allows a subject 100 characters, and a squash makes the title one.
  return clip(unlinked(inertMessage(title ?? `feat: implement the specs of ${baseBranch}`)), 100);
}

/** Whether two descriptions say the same but for their latest run. */
export function saySame(a: string, b: string): boolean {
  const [first, second] = [a, b].map((body) => split(body).own.replaceAll("\r\n", "\n").split(LATEST_RUN)[0]);
  return first?.replace(/<details( open)?>$/, "") === second?.replace(/<details( open)?>$/, "");
}
