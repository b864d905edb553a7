import * as z from "zod";
import { problemSchema } from "../../common/problem.js";
import { clip } from "../../common/text.js";
import type { RunState } from "../../engine/state/state.js";
import { plain } from "../../report/escape.js";
import { issueId } from "../../specs/issue.js";
import { markerText } from "../requests/markers.js";
import { questionText } from "../requests/questions.js";
import { questionIn, savedStorySchema, storiesLine } from "../requests/saved-stories.js";

// An issue that is a spec has one comment of Arial's, which always says how far it is.

export const PROGRESS = "progress";
export const MERGED = "✅ This is merged.";

/** How an issue stands, beside what the run's state says of it. */
export const issueNewsSchema = z.object({
  number: z.number(),
  /** Where its work is. */
  place: z.enum(["base", "branch", "nowhere"]),
  targetBranch: z.string(),
  /** Whether it is closed, or has lost its label. */
  isWithdrawn: z.boolean(),
  /** What it waits for, other than a run. */
  obstacle: z.string().optional(),
  /** How the last try ended. */
  setback: problemSchema.optional(),
  story: savedStorySchema.optional(),
  /** The comment as the run found it. */
  shown: z.string().optional(),
});
export type IssueNews = Readonly<z.infer<typeof issueNewsSchema>>;

const MOST_CHARS = 2000;

export const isShown = ({ shown }: IssueNews, comment: string): boolean => shown?.trim() === comment.trim();

/** The whole comment. `pull` is the number of the pull request from its branch. */
export function progressComment(news: IssueNews, state: RunState, pull?: number): string {
  const stories = news.story ? [news.story] : [];
  return `${markerText("answered", [PROGRESS])}\n${storiesLine(stories)}${progressText(news, state, pull)}\n`;
}

function progressText(news: IssueNews, state: RunState, pull?: number): string {
  const { number, place, isWithdrawn, obstacle, story } = news;
  const workstream = state.workstreams.find(({ id }) => id === issueId(number));
  const where = pull === undefined ? "" : ` in #${pull}`;
  const isDone = workstream ? workstream.status === "done" : place !== "nowhere";
  const error = workstream ? workstream.error : news.setback;
  const question = workstream ? workstream.question : questionIn(story);

  if (!workstream && !error && place === "base") return `${MERGED} To have more done, edit the issue.`;
  if (isWithdrawn) {
    const rest = isDone && pull !== undefined ? ` Its work stays${where} until someone drops it there.` : "";
    return `⚪ Arial has stopped, since this issue is closed or has lost its label.${rest}`;
  }
  if (obstacle) return `⏸️ This waits. ${plain(clip(obstacle, MOST_CHARS))}`;
  if (question) return questionText({ question });
  if (error?.code === "blocked") return "⏸️ This waits for the work on what blocks it.";
  if (error) {
    const next = "Someone who can push may edit the issue, or comment `/arial retry`.";
    return `❌ This is not done. ${plain(clip(error.message, MOST_CHARS))}\n\n${next}`;
  }
  if (isDone) return `✅ This is done, and waits for review${where}. Merging that closes this issue.`;
  return workstream ? "🔄 An agent is working on this." : "⚪ This waits for a run.";
}
