import { posix } from "node:path";
import * as z from "zod";
import { ok, type Result } from "../../common/result.js";
import { list } from "../../settings/values.js";
import { type Files, isMarkdown, isWithin } from "../files.js";
import { type Marks, statusIn } from "../progress/pieces.js";
import { standingOf } from "../progress/status.js";
import { countBoxes } from "../progress/tasks.js";
import { keepSprintStatus, readSprintStatus } from "./bmad-sprint.js";
import { stemOf } from "./folders.js";
import type { Format, Home, Reading, Unit } from "./format.js";
import { contextFiles, type Dialect, readMarkdown, readYaml } from "./markdown.js";
import { isPutAway, mayBeSpec } from "./plain.js";

const MARKS: Marks = {
  notes:
    /^(?:status(?=\W*$|\W*:)|dev agent record|agent model used|debug log|completion notes|file list|(?:spec )?change ?log|qa results|senior developer review|review triage log|suggested review order)/i,
  anyStatus: true,
  keys: /^(status|baseline_commit|review_loop_iteration)$/,
};
const NUMBER = /^(?:story[-_ .]?)?(\d{1,3}[a-z]?)[-.](\d+[a-z]?(?:[-.]\d+(?=[-.]|$))*)/i;
/** What the workflows write beside the stories, and which may have a status too. */
const NO_STORY =
  /retrospective|(^|[-_.])retro([-_.]\d|$)|^(epic-|validation-report|atdd-|deferred-work|sprint-|code-review)/i;
const COMMIT_TYPES = new Map(Object.entries({ bugfix: "fix", refactor: "refactor", chore: "chore" }));

const path = z.string().optional().catch(undefined);
const configSchema = z.object({
  devStoryLocation: path,
  devLoadAlwaysFiles: list.catch([]),
  implementation_artifacts: path,
  sprint_artifacts: path,
  dev_story_location: path,
  output_folder: path,
});

export const bmad4: Format = (files, base) => {
  const config = readConfig(files, base, [".bmad-core/core-config.yaml"]);
  if (!config) return undefined;
  const folder = placeOf(base, config.devStoryLocation || "docs/stories");
  const context = config.devLoadAlwaysFiles.map((file) => placeOf(base, file));
  return homeAt(files, folder, () => context, "Ready for Review");
};

export const bmad6: Format = (files, base) => {
  const config = readConfig(files, base, ["_bmad/bmm/config.yaml", ".bmad/bmm/config.yaml", "bmad/bmm/config.yaml"]);
  const output = placeOf(base, config?.output_folder || "_bmad-output");
  const named = config?.implementation_artifacts || config?.sprint_artifacts || config?.dev_story_location;
  const folder = named
    ? placeOf(base, named.replace("{output_folder}", posix.relative(base, output)))
    : `${output}/implementation-artifacts`;
  // Many projects commit what BMAD writes, and not BMAD itself.
  if (!config && !files.isFolder(folder)) return undefined;
  const context = (): string[] =>
    [
      ...files.list(base).map((entry) => entry.path),
      ...new Set([output, posix.join(base, "docs")].flatMap((top) => files.below(top))),
    ].filter((file) => posix.basename(file) === "project-context.md");
  const top = isWithin(output, folder) && posix.basename(output) === "_bmad-output" ? output : undefined;
  return { ...homeAt(files, folder, context, "review"), top };
};

function readConfig(files: Files, base: string, names: readonly string[]): z.infer<typeof configSchema> | undefined {
  const file = names.map((name) => posix.join(base, name)).find(files.exists);
  const values = file === undefined ? undefined : readYaml(files, file);
  return values && configSchema.parse(values.ok ? values.value : {});
}

const placeOf = (base: string, path: string): string =>
  posix.join(base, path.replace("{project-root}", "").replaceAll("\\", "/")).replace(/\/$/, "");

function homeAt(files: Files, folder: string, context: () => string[], built: string): Home {
  const sprintFile = [folder, posix.dirname(folder)]
    .map((at) => posix.join(at, "sprint-status.yaml"))
    .find(files.exists);
  const isNumbered = (file: string): boolean =>
    NUMBER.test(stemOf(file)) && !/retrospective|-retro$/.test(stemOf(file));
  const mayBeStory = (file: string): boolean =>
    mayBeSpec(posix.basename(file)) && (isNumbered(file) || !NO_STORY.test(stemOf(file)));

  function units(): Unit[] {
    const sprint = readSprintStatus(files, sprintFile);
    const stories = files
      .below(folder, isPutAway)
      .filter(mayBeStory)
      .toSorted((a, b) => stemOf(a).localeCompare(stemOf(b), "en", { numeric: true }));
    const earlier = new Map<string, string[]>();
    return stories.flatMap((file): Unit[] => {
      const id = stemOf(file);
      const reading = sprint.ok ? readStory(files, file, built, sprint.value.get(id), sprintFile) : sprint;
      if (reading.ok ? !reading.value.isStory : !isNumbered(file)) return [];
      const [, epic, story = ""] = NUMBER.exec(id) ?? [];
      const follows = epic ? (earlier.get(epic) ?? []) : [];
      if (epic) earlier.set(epic, [...follows, id]);
      const aliases = epic ? [`${epic}.${story}`, `${epic}-${story}`] : [];
      const isFinished = (): boolean => sprint.ok && standingOf(sprint.value.get(id) ?? "") === "finished";
      return [
        {
          id,
          path: file,
          files: [file],
          isFinished,
          read: () => (reading.ok ? ok({ ...reading.value, follows, aliases }) : reading),
        },
      ];
    });
  }

  const covers = (file: string): boolean => file === sprintFile || (isMarkdown(file) && isNumbered(file));
  return { tool: "BMAD", folder, units, covers, context: () => contextFiles(files, context()) };
}

function readStory(
  files: Files,
  file: string,
  built: string,
  listed: string | undefined,
  sprintFile: string | undefined,
): Result<Reading & { isStory: boolean }> {
  const dialect: Dialect = {
    marksOf: () => MARKS,
    tasksIn: (at, body) => (at === file ? countBoxes(body, MARKS) : undefined),
    translate: ({ type, dependencies, depends_on, ...front }) => ({ ...front, type: COMMIT_TYPES.get(String(type)) }),
    advice: `In the story's file, tick each task as you finish it, and fill in "Dev Agent Record" if it has one. Once all are done, set its status to "${built}"${listed ? `, there and in ${sprintFile}` : ""}.`,
  };
  const reading = readMarkdown(files, file, [file], dialect);
  if (!reading.ok) return reading;
  const { front, text, progress, tasks } = reading.value;
  const stated = typeof front.status === "string" ? front.status : statusIn(text, MARKS);
  const isStory =
    listed !== undefined ||
    /^# \W*Story \d[\w.-]*(?::| [-–—]) /m.test(text.slice(0, 500)) ||
    /\.story\.md$/.test(file) ||
    (stated !== undefined &&
      (/^#+ .*(acceptance|tasks)/im.test(text) ||
        (NUMBER.test(stemOf(file)) && !/report|summary|review/i.test(stemOf(file))) ||
        /^(tech-)?spec-/.test(stemOf(file))));

  // The two disagree at times. Either is believed that the story is built; otherwise the sprint's file is the later.
  const standings = [listed, stated].map((status) => standingOf(status ?? ""));
  const byBoxes = tasks.done > 0 && tasks.open.length === 0 ? "finished" : "not-ready";
  const standing = standings.includes("finished") ? "finished" : (standings.find(Boolean) ?? byBoxes);
  const context = list
    .catch([])
    .parse(front.context)
    .map((each) => placeOf(".", each));
  return ok({
    ...reading.value,
    isStory,
    text: context.length > 0 ? `${text}\n\nRead these first: ${context.join(", ")}` : text,
    state: standing === "open" ? undefined : standing,
    progress:
      progress && sprintFile && listed
        ? {
            ...progress,
            files: [file, sprintFile],
            keep: (at, current, edited) =>
              at === file ? progress.keep(at, current, edited) : keepSprintStatus(stemOf(file), current, edited),
          }
        : progress,
  });
}
