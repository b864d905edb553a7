import * as z from "zod";
import { ok, type Result } from "../../common/result.js";
import { agentName, list } from "../../settings/values.js";
import type { Files } from "../files.js";
import { type Marks, statusIn } from "../progress/pieces.js";
import { saysCancelled, standingOf } from "../progress/status.js";
import { countBoxes, type Tasks } from "../progress/tasks.js";
import type { Spec, SpecProgress } from "../spec.js";
import { IS_SPEC, keepSprintStatus, STORY_NUMBER } from "./bmad-sprint.js";
import { stemOf } from "./folders.js";
import type { Reading } from "./format.js";
import { type MarkdownDialect, readMarkdown } from "./markdown.js";

const NOTES =
  /^(?:status(?=\W*$|\W*:)|dev agent record|agent model used|debug log|completion notes|file list|(?:spec )?change ?log|qa results|senior developer review|review triage log|suggested review order)/i;
const MARKS: Marks = {
  notes: NOTES,
  anyStatus: true,
  head: /^(?:story )?(?:info(?:rmation)?|meta ?data|header|details)\W*$/i,
  keys: /^(status|baseline_commit|review_loop_iteration)$/,
};
/** In a story such a section is its author's guidance. In a spec the developer fills it in. */
const SPEC_MARKS: Marks = { ...MARKS, notes: new RegExp(`${NOTES.source}|^implementation notes`, "i") };
const COMMIT_TYPES = new Map(Object.entries({ bugfix: "fix", refactor: "refactor", chore: "chore" }));

const REPORT = /report|summary|(code|qa) review|review:|validation:/i;

/** A story's line in sprint-status.yaml. */
export interface Listing {
  readonly file: string;
  readonly key: string;
  readonly status: string;
}

/** Gives nothing for a file that turns out to be no story. `built` is the status at which a developer stops. */
export function readStory(files: Files, file: string, built: string, listed?: Listing): Result<Reading> | undefined {
  const marks = IS_SPEC.test(stemOf(file)) ? SPEC_MARKS : MARKS;
  const dialect: MarkdownDialect = {
    marksOf: () => marks,
    tasksIn: (path, body) => (path === file ? countBoxes(body, marks) : undefined),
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
  const stated = typeof front.status === "string" ? front.status : statusIn(text, marks);
  if (!listed && !isStory(stemOf(file), text, stated !== undefined)) return undefined;

  const context = z.catch(list, []).parse(front.context).join(", ").replaceAll("{project-root}/", "");
  return ok({
    ...reading.value,
    write: () => (context ? `${text}\n\nRead these first: ${context}` : text),
    state: stateOf([listed?.status, stated], tasks),
    isCancelled: [listed?.status, stated].some((status) => saysCancelled(status ?? "")),
    progress: progress && listed ? withSprint(progress, listed) : progress,
  });
}

/** Reports, summaries and guides lie beside the stories, with like names, and many have a status too. */
function isStory(name: string, text: string, hasStatus: boolean): boolean {
  if (name.endsWith(".story") || (hasStatus && IS_SPEC.test(name))) return true;
  const isReport = REPORT.test(/^# .*/m.exec(text)?.[0] ?? "");
  const asksForWork = /^#+ .*(acceptance|tasks)/im.test(text);
  // Short input: 500 characters.
  if (/^# \W*Story \d[\w.-]*(?::| [-–—]) /m.test(text.slice(0, 500))) return asksForWork || !isReport;
  return hasStatus && !isReport && (asksForWork || STORY_NUMBER.test(name));
}

/** The two statuses disagree at times. Either is believed that the story is built; otherwise the first counts. */
function stateOf(statuses: readonly (string | undefined)[], { done, open }: Tasks): Spec["state"] {
  const standings = statuses.map((status) => standingOf(status ?? ""));
  const byBoxes = done > 0 && open.length === 0 ? "finished" : "not-ready";
  const standing = standings.includes("finished") ? "finished" : (standings.find(Boolean) ?? byBoxes);
  return standing === "open" ? undefined : standing;
}

const withSprint = (progress: SpecProgress, { file, key }: Listing): SpecProgress => ({
  ...progress,
  files: [...progress.files, file],
  keep: (path, current, edited) =>
    path === file ? keepSprintStatus(key, current, edited) : progress.keep(path, current, edited),
});
