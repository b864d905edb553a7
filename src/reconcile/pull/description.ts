import { clip, listOf, sha256 } from "../../common/text.js";
import type { RunState } from "../../engine/state/state.js";
import { MOST_BODY_BYTES, type Pull, type Text } from "../../forge/forge.js";
import type { Commit } from "../../git/history/commits.js";
import { standingAmong } from "../../git/history/drop-trailer.js";
import { inertMessage } from "../../git/history/inert-message.js";
import { tally } from "../../report/describe.js";
import { plain, unlinked } from "../../report/escape.js";
import { backgroundBlocks, outcomeBlocks, workstreamTable } from "../../report/markdown.js";
import { fitPage, section, some } from "../../report/page.js";
import { needsALook } from "../../report/review.js";
import type { Wording } from "../link.js";
import { describeCommits } from "./description-commits.js";

// Arial writes between two markers, and what is outside them is people's. The first marker records the title and
// the draft state that Arial set, so that it changes neither once someone else has.

const START = "<!-- arial:start";
const END = "<!-- arial:end -->";
/** The least in which the outcome can be told. */
const LEAST_ROOM = 4000;

export interface Contents {
  /** All that the branch adds to the base. */
  readonly commits: readonly Commit[];
  /** What a reviewer must not miss. */
  readonly alerts: readonly string[];
  readonly state: RunState;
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
  const { state, wording, alerts, holdsDraft } = contents;
  const top = [
    `${START}${titleMark(title)}${holdsDraft ? "draft " : ""}-->`,
    "<!-- Arial rewrites this part. Add your own text above or below it. -->",
  ].join("\n\n");
  const commits = describeCommits(contents.commits, state, own);
  const page = fitPage(room - Buffer.byteLength(top), (detail) => [
    ...some(alerts, detail.urgent, (alert) => `> ⚠️ ${plain(clip(alert, detail.urgentChars))}`),
    ...needsALook(state, commits.remarks, detail, wording.keptAt),
    section("On this branch", [commits.table(detail), ...commits.evidence(detail)]),
    `<details${state.status === "done" ? "" : " open"}><summary>The latest run</summary>`,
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

const nameOf = ({ subject }: Commit): string => clip(subject.replace(/^\S+: /, ""), 60);

function titleOf(commits: readonly Commit[], baseBranch: string): string {
  const standing = standingAmong(commits);
  const names = [...new Set(standing.map(nameOf))];
  const title = names.length > 1 ? `feat: ${listOf(names, 2)}` : standing[0]?.subject;
  // commitlint allows a subject 100 characters, and a squash makes the title one.
  return clip(unlinked(inertMessage(title ?? `feat: implement the specs of ${baseBranch}`)), 100);
}

/** The text after the drop that ends `commits`. A title that Arial made of their subjects is made anew. */
export function retitled(pull: Pull, commits: readonly Commit[]): Text {
  const [old, body] = [pull.title, pull.body];
  const isMadeUp = standingAmong(commits.slice(0, -1)).some((commit) => old.includes(nameOf(commit)));
  if (!isMadeUp || !markerOf(pull).includes(titleMark(old))) return { title: old, body };
  const title = titleOf(commits, pull.base.branch);
  return { title, body: body.replace(titleMark(old), titleMark(title)) };
}
