import type { Entry } from "../common/story.js";
import { formatUsd, plural, typed } from "../common/text.js";
import type { Overview, ShownChange } from "../engine/story/overview.js";
import { diffText, evidenceLines, indented } from "./describe.js";
import { paragraphs } from "./plan-text.js";

const MOST_FILES = 15;
const MOST_OUTPUT_LINES = 12;

const SAID: Partial<Record<Entry["kind"], string>> = {
  question: "The agent asked:",
  answer: "You answered:",
  fix: "You asked for a fix:",
  declined: "The agent changed nothing for that:",
  setback: "It was sent back:",
  drop: "It was dropped:",
};

function standingText({ status, error, commit }: Overview): string {
  if (error?.code === "needs-input") return "waits for your answer";
  if (error?.code === "held") return "held, waits for you";
  if (status === "done") return commit ? `merged as ${commit.slice(0, 7)}` : "done";
  if (status === "pending") return "waits for a run";
  return error ? `${status} (${error.code})` : status;
}

function changeLines({ isMerged, commit, subject, files, ...evidence }: ShownChange, branch: string): string[] {
  const total = (field: "added" | "removed"): number => files.reduce((sum, file) => sum + file[field], 0);
  const size = diffText({ files: files.length, added: total("added"), removed: total("removed") });
  const more = files.length - MOST_FILES;
  const lines = [
    ...files.slice(0, MOST_FILES).map(({ path, added, removed }) => `${path} +${added} −${removed}`),
    ...(more > 0 ? [`…and ${plural(more, "more file")}`] : []),
    ...evidenceLines(evidence),
    ...evidence.attention.map(({ code, message }) => `! ${code}: ${message}`),
  ];
  const place = isMerged ? `Merged as ${commit.slice(0, 7)}` : `Not merged, on ${branch}`;
  return [`${place}${subject ? `: ${subject}` : ""} (${size})`, ...indented(lines.join("\n"))];
}

function nextSteps({ id, error, question, changes }: Overview): string[] {
  const name = typed(id);
  // By its id, the merged work would be dropped too.
  const unmerged = changes.length > 1 ? changes.at(-1)?.commit.slice(0, 7) : name;
  if (question !== null) return [`Answer with: arial answer ${name} "<text>"`];
  if (error?.code === "held")
    return [`Next: arial accept ${name}, arial fix ${name} "<text>", or arial drop ${unmerged}`];
  if (!error) return [];
  const output = error.output?.split("\n").slice(-MOST_OUTPUT_LINES) ?? [];
  return [error.message, ...output.map((line) => `  | ${line}`)];
}

/** One spec's story for a terminal, with its `diff` if that is to be shown. */
export function overviewText(overview: Overview, diff?: string): string {
  const { id, title, spec, branch, costUsd, story, changes } = overview;
  const cost = costUsd === null ? "" : `, ${formatUsd(costUsd)}`;
  const hasFiles = changes.some(({ files }) => files.length > 0);
  return paragraphs(
    [`${id}: ${title} (${spec})`, `${standingText(overview)}${cost}`],
    story.flatMap(({ kind, text }) => (SAID[kind] && text ? [SAID[kind], ...indented(text)] : [])),
    ...changes.map((change) => changeLines(change, branch)),
    diff ? [diff] : hasFiles ? [`The diff: arial show ${typed(id)} --diff`] : [],
    nextSteps(overview),
  );
}
