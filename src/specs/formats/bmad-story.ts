import * as z from "zod";
import { ok, type Result } from "../../common/result.js";
import { agentName, list } from "../../settings/values.js";
import type { Files } from "../files.js";
import { type Marks, statusIn } from "../progress/pieces.js";
import { standingOf } from "../progress/status.js";
import { countBoxes, type Tasks } from "../progress/tasks.js";
import type { Spec, SpecProgress } from "../spec.js";
import { keepSprintStatus } from "./bmad-sprint.js";
import { stemOf } from "./folders.js";
import type { Reading } from "./format.js";
import { type MarkdownDialect, readMarkdown } from "./markdown.js";

const MARKS: Marks = {
  notes:
    /^(?:status(?=\W*$|\W*:)|dev agent record|agent model used|debug log|completion notes|file list|(?:spec )?change ?log|qa results|senior developer review|review triage log|suggested review order)/i,
  anyStatus: true,
  keys: /^(status|baseline_commit|review_loop_iteration)$/,
};
const COMMIT_TYPES = new Map(Object.entries({ bugfix: "fix", refactor: "refactor", chore: "chore" }));

/** The epic and the story, as in `2.3.story`, `2-3-saved-carts` and `story-1.4a`. */
export const STORY_NUMBER = /^(?:story[-_ .]?)?(\d{1,3}[a-z]?)[-.](\d+[a-z]?(?:[-.]\d+(?=[-.]|$))*)/i;

/** A story's line in sprint-status.yaml. */
export interface Listing {
  readonly file: string;
  readonly status: string;
}

/** Gives nothing for a file that turns out to be no story. `built` is the status at which a developer stops. */
export function readStory(files: Files, file: string, built: string, listed?: Listing): Result<Reading> | undefined {
  const dialect: MarkdownDialect = {
    marksOf: () => MARKS,
    tasksIn: (path, body) => (path === file ? countBoxes(body, MARKS) : undefined),
    // To BMAD an agent is a role, such as "dev", and a model is the one that wrote the story.
    translate: ({ type, agent, model, ...front }) => ({
      ...front,
      ...(agentName.safeParse(agent).success && { agent, model }),
      type: COMMIT_TYPES.get(String(type)),
    }),
    advice: `In the story's file, tick each task as you finish it, and fill in "Dev Agent Record" if it has one. Once all are done, set its status to "${built}"${listed ? `, there and in ${listed.file}` : ""}.`,
  };
  const reading = readMarkdown(files, file, [file], dialect);
  if (!reading.ok) return listed || STORY_NUMBER.test(stemOf(file)) ? reading : undefined;
  const { front, progress, tasks } = reading.value;
  const text = reading.value.write();
  const stated = typeof front.status === "string" ? front.status : statusIn(text, MARKS);
  if (!listed && !isStory(stemOf(file), text, stated !== undefined)) return undefined;

  const context = z.catch(list, []).parse(front.context).join(", ").replaceAll("{project-root}/", "");
  return ok({
    ...reading.value,
    write: () => (context ? `${text}\n\nRead these first: ${context}` : text),
    state: stateOf([listed?.status, stated], tasks),
    progress: progress && listed ? withSprint(progress, stemOf(file), listed.file) : progress,
  });
}

/** Reports, summaries and guides lie beside the stories, with like names, and many have a status too. */
function isStory(name: string, text: string, hasStatus: boolean): boolean {
  if (name.endsWith(".story") || /^# \W*Story \d[\w.-]*(?::| [-–—]) /m.test(text.slice(0, 500))) return true;
  if (!hasStatus || /report|summary/i.test(/^# .*/m.exec(text)?.[0] ?? "")) return false;
  return /^#+ .*(acceptance|tasks)/im.test(text) || STORY_NUMBER.test(name) || /^(tech-)?spec-/.test(name);
}

/** The two statuses disagree at times. Either is believed that the story is built; otherwise the first counts. */
function stateOf(statuses: readonly (string | undefined)[], { done, open }: Tasks): Spec["state"] {
  const standings = statuses.map((status) => standingOf(status ?? ""));
  const byBoxes = done > 0 && open.length === 0 ? "finished" : "not-ready";
  const standing = standings.includes("finished") ? "finished" : (standings.find(Boolean) ?? byBoxes);
  return standing === "open" ? undefined : standing;
}

const withSprint = (progress: SpecProgress, story: string, sprintFile: string): SpecProgress => ({
  ...progress,
  files: [...progress.files, sprintFile],
  keep: (path, current, edited) =>
    path === sprintFile ? keepSprintStatus(story, current, edited) : progress.keep(path, current, edited),
});
