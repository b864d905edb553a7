import { clip, formatUsd, listOf, sha256 } from "../common/text.js";
import type { RunState, WorkstreamState } from "../engine/state/state.js";
import type { Commit } from "../git/commits.js";
import { workstreamOf } from "../git/workstream-trailer.js";
import type { Pull, PullText } from "../github/pulls.js";
import { diffText } from "../report/describe.js";
import { code, plain, unlinked } from "../report/escape.js";
import { markdownSummary, markdownTable } from "../report/markdown.js";
import { MOST_BODY_BYTES } from "./comment.js";
import type { Wording } from "./destination.js";

// Arial writes between two markers, and what is outside them is people's. The first marker records the title and
// the draft state that Arial set, so that it changes neither once someone else has.

const START = "<!-- arial:start";
const END = "<!-- arial:end -->";
/** The least in which the outcome can be told. */
const LEAST_ROOM = 4000;

export interface Contents {
  /** All that the branch adds to the base, without merges. */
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

const markerOf = ({ body }: Pull): string => split(body ?? "").own.split("-->")[0] ?? "";
const titleMark = (title: string): string => ` title=${sha256(title.trim()).slice(0, 8)} `;

export const isDescribedByArial = (pull: Pull): boolean => markerOf(pull) !== "";
export const isHeldAsDraft = (pull: Pull): boolean => pull.draft && markerOf(pull).includes(" draft ");

/** The title and the description of a new pull request, or of `pull` brought up to date. */
export function describe(contents: Contents, pull?: Pull): PullText {
  const { before, own, after } = split(pull?.body ?? "");
  const room = MOST_BODY_BYTES - Buffer.byteLength(before + after);
  if (pull && room < LEAST_ROOM) return { title: pull.title, body: pull.body ?? "" };

  const title = clip(contents.title ?? titleOf(contents), 200);
  const { state, wording, alerts, holdsDraft } = contents;
  const top = [
    `${START}${titleMark(title)}${holdsDraft ? "draft " : ""}-->`,
    "<!-- Arial rewrites this part. Add your own text above or below it. -->",
    "## On this branch",
    ...fitting(
      alerts.map((alert) => `> ⚠️ ${plain(alert)}`),
      room / 8,
    ),
    commitTable(contents, own, room / 2),
    `<details${state.status === "done" ? "" : " open"}><summary>The latest run</summary>`,
  ].join("\n\n");
  const summary = markdownSummary(state, { ...wording, maxBytes: room - Buffer.byteLength(top) });
  return {
    title: !pull || markerOf(pull).includes(titleMark(pull.title)) ? title : pull.title,
    body: `${before}${top}\n\n${summary}\n</details>\n\n${END}${after}`,
  };
}

function titleOf({ commits, state }: Contents): string {
  const subjects = commits.filter((commit) => workstreamOf(commit)).map(({ subject }) => subject);
  const titles = [...new Set(subjects.map((subject) => clip(subject.replace(/^\S+: /, ""), 60)))];
  if (titles.length > 1) return unlinked(`feat: ${listOf(titles, 2)}`);
  return unlinked(subjects[0] ?? `feat: implement the specs of ${state.baseBranch}`);
}

/** The first of `lines`, up to `bytes`. */
function fitting(lines: readonly string[], bytes: number): string[] {
  let used = 0;
  return lines.filter((line) => {
    used += Buffer.byteLength(line) + 2;
    return used <= bytes;
  });
}

/** An earlier run's rows are carried over from the description: git knows neither costs nor conflicts. */
function commitTable({ commits, state }: Contents, earlier: string, bytes: number): string {
  const rowsBefore = new Map(earlier.split(/\r?\n/).map((line) => [/^\| ([0-9a-f]{7}) \|/.exec(line)?.[1], line]));
  const landed = new Map(state.workstreams.map((workstream) => [workstream.commit, workstream]));
  const [head = "", rule = "", ...fresh] = markdownTable(
    ["Commit", "Change", "By", "Size", "Cost", "Review first"],
    commits.map((commit) => cellsOf(commit, landed.get(commit.id))),
  );
  const rows = commits.map(
    ({ id }, index) => (!landed.has(id) && rowsBefore.get(id.slice(0, 7))) || fresh[index] || "",
  );
  const shown = fitting(rows, bytes);
  const rest = rows.length > shown.length ? [`\n…and ${rows.length - shown.length} more commits.`] : [];
  return [head, rule, ...shown, ...rest].join("\n");
}

function cellsOf(commit: Commit, workstream?: WorkstreamState): string[] {
  const id = workstreamOf(commit);
  const { diff, costUsd = null, resolved = [] } = workstream ?? {};
  return [
    commit.id.slice(0, 7),
    plain(clip(commit.subject, 100)),
    id ? code(id) : plain(clip(commit.author, 50)),
    diff ? diffText(diff) : "",
    costUsd === null ? "" : formatUsd(costUsd),
    resolved.length > 0 ? `conflicts in ${listOf(resolved.map(code), 3)}` : "",
  ];
}
