import { type Problem, statusAfter } from "../../common/problem.js";
import { ok, type Result } from "../../common/result.js";
import { clip, formatUsd } from "../../common/text.js";
import type { RunState } from "../../engine/state/state.js";
import { type Forge, MOST_BODY_BYTES } from "../../forge/forge.js";
import { fenced, plain } from "../../report/escape.js";
import { markdownSummary } from "../../report/markdown.js";
import type { Wording } from "../link.js";
import type { Answer, Verdict } from "../report.js";
import { COMMAND_LIST } from "./commands.js";
import { findMarker, type Marker, markerOf, markerText, ownMarkers, type Stage } from "./markers.js";
import { questionText } from "./questions.js";
import { storiesLine } from "./saved-stories.js";
import { type ReviewOutcome, replyInThreads } from "./threads.js";

const MOST_TEXT_CHARS = 4000;
/** Of one stranger's commands, so that the marker fits. */
const MOST_IDS = 500;

/** A heading, the first line of `text`, and the rest of it as output. */
function notice(heading: string, text: string): string {
  const [first = "", ...output] = text.split("\n");
  const details = output.length > 0 ? [fenced(clip(output.join("\n"), MOST_TEXT_CHARS))] : [];
  return [`## ${heading}`, plain(clip(first, MOST_TEXT_CHARS)), ...details].join("\n\n");
}

/** The page for a verdict, in a comment or in a job's summary. */
export function verdictText(verdict: Verdict, wording: Wording = {}, maxBytes = MOST_BODY_BYTES): string {
  const page = (...blocks: string[]): string => `${[...blocks, ...(wording.lead ?? [])].join("\n\n")}\n`;
  switch (verdict.kind) {
    case "ran":
      return markdownSummary(verdict.state, { ...wording, maxBytes });
    case "declined":
      return page(
        "## 💬 The agent changed nothing",
        fenced(clip(verdict.text || "It gave no reason.", MOST_TEXT_CHARS * 2)),
        `If you still want the change, say more in another review, or with \`/arial fix\`.${verdict.costUsd === null ? "" : ` This cost ${plain(formatUsd(verdict.costUsd))}.`}`,
      );
    case "asks":
      return `${questionText(verdict)}\n`;
    case "done":
      return page(notice("✅ Done", verdict.text));
    case "help":
      return page(`${plain(verdict.text ?? "")} These are Arial's commands:`.trimStart(), COMMAND_LIST);
    case "skipped":
      return page(notice("⚪ Nothing to do", verdict.text));
    case "refused":
      return page(notice("❌ Arial did not run", verdict.text));
    case "postponed":
      return page(notice("❌ Arial did not run", verdict.text), "The next run for this pull request takes it up.");
  }
}

/** Whether the next run gets further with no word from anyone. */
export const isPassing = (problem: Problem): boolean =>
  statusAfter(problem) === "paused" || problem.code === "git" || problem.code === "auth";

function stageOfRun({ status, workstreams }: RunState): Stage {
  if (status === "done") return "answered";
  return status !== "failed" || workstreams.some(({ error }) => error && isPassing(error)) ? "started" : "failed";
}

export function stageOf(verdict: Verdict): Stage {
  if (verdict.kind === "ran") return stageOfRun(verdict.state);
  return verdict.kind === "postponed" ? "started" : verdict.kind === "refused" ? "failed" : "answered";
}

export const isSilent = (verdict: Verdict): boolean => "isSilent" in verdict && verdict.isSilent === true;

/** What the threads of a review are told. Nothing until there is an end to tell of. */
export function outcomeOfReview(verdict: Verdict): ReviewOutcome | undefined {
  if (verdict.kind === "declined") return { message: verdict.text };
  const [workstream] = verdict.kind === "ran" && stageOf(verdict) !== "started" ? verdict.state.workstreams : [];
  if (!workstream || workstream.question) return undefined;
  return {
    message: workstream.message ?? "",
    commit: workstream.commit ?? undefined,
    failure: workstream.error?.message,
  };
}

/** Gives the account that wrote, if it did. */
type Written = Promise<Result<string | undefined>>;

export interface Answerer {
  /** Writes the answer's comment, or brings it up to date. */
  post(answer: Answer, wording: Wording): Written;
  /** Does the same for a comment that answers nobody. `body` begins with a marker for `id`. */
  show(number: number, id: string, body: string): Written;
}

export interface Answering {
  readonly forge: Forge;
  readonly label: string;
  scrub(text: string): string;
  warn(text: string): void;
}

/** Gives each request one comment. `accounts` are those that Arial is known to answer as. */
export function createAnswerer({ forge, label, scrub, warn }: Answering, accounts: readonly string[]): Answerer {
  const known = new Map<number, Marker[]>();
  const posted = new Set<string>();

  /** Read when there is first something to say, since another run may have answered after this one looked. */
  async function markersOn(pull: number): Promise<Result<Marker[]>> {
    const cached = known.get(pull);
    if (cached) return ok(cached);
    const comments = await forge.listComments(pull);
    const markers = comments.ok ? await ownMarkers(forge, accounts, comments.value) : comments;
    if (markers.ok) known.set(pull, markers.value);
    return markers;
  }

  async function write(number: number, markers: Marker[], earlier: Marker | undefined, body: string): Written {
    if (earlier?.comment.body.trim() === body.trim()) return ok(undefined);
    const edited = earlier ? await forge.editComment(earlier.comment.id, body) : ok(undefined);
    if (!edited.ok) return edited;
    const comment = edited.value ? ok(edited.value) : await forge.createComment(number, body);
    if (!comment.ok) return comment;
    const marker = markerOf({ ...comment.value, body });
    if (marker) markers.push(marker);
    return ok(comment.value.author.login);
  }

  async function post(answer: Answer, wording: Wording): Written {
    const { on: pull, verdict, reactsTo, removesLabel, stories = [], threads = [] } = answer;
    const markers = await markersOn(pull);
    if (!markers.ok) return isSilent(verdict) ? ok(undefined) : markers;
    const [id = ""] = answer.ids;
    const earlier = findMarker(markers.value, id);
    const isFirst = !posted.has(`${pull} ${id}`);
    const ids = [...new Set([...(earlier?.ids ?? []), ...answer.ids])].slice(0, MOST_IDS);
    const isSettled = isFirst && earlier?.stage === "answered" && ids.length === earlier.ids.length;
    if (isSettled || (isSilent(verdict) && earlier?.stage !== "started")) return ok(undefined);

    const stage = stageOf(verdict);
    if (isFirst && reactsTo) await forge.react(reactsTo, verdict.kind === "help" ? "confused" : "eyes");
    const outcome = threads.length > 0 && (isFirst || earlier?.stage !== stage) && outcomeOfReview(verdict);
    const replied = outcome
      ? await replyInThreads({ forge, scrub }, { pull, key: `${id} ${stage}` }, threads, outcome)
      : ok();
    if (!replied.ok) warn(replied.error);
    const hidden = `${markerText(stage, ids)}\n${storiesLine(stories)}`;
    const text = scrub(verdictText(verdict, wording, MOST_BODY_BYTES - hidden.length));
    const written = await write(pull, markers.value, earlier, hidden + text);
    if (!written.ok) return written;
    posted.add(`${pull} ${id}`);
    // The comment now stands for the label, which can then be applied again.
    const removed = isFirst && removesLabel ? await forge.removeLabel(pull, label) : ok();
    if (!removed.ok) warn(removed.error);
    return written;
  }

  async function show(number: number, id: string, body: string): Written {
    const markers = await markersOn(number);
    return markers.ok ? write(number, markers.value, findMarker(markers.value, id), scrub(body)) : markers;
  }

  return { post, show };
}
