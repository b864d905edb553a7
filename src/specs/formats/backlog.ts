import { posix } from "node:path";
import * as z from "zod";
import { ok, type Result } from "../../common/result.js";
import { list } from "../../settings/values.js";
import { type Files, isMarkdown } from "../files.js";
import { type Marks, statusIn } from "../progress/pieces.js";
import { saysCancelled } from "../progress/status.js";
import { countBoxes } from "../progress/tasks.js";
import { stemOf } from "./folders.js";
import type { Format, Reading, Unit } from "./format.js";
import { contextFiles, type MarkdownDialect, readMarkdown, readYaml, scanStatus } from "./markdown.js";

const MARKS: Marks = {
  notes: /^(?:implementation plan|implementation notes|final summary|comments)(?=\s*(?:\(optional\)\s*)?$)/i,
  keys: /^(status|updated_date|assignee|modified_files)$/,
  noise: /^<!-- [A-Z_:]+:(?:BEGIN|END) -->$|(?<=^- \[ \] )#\d+ /,
};
const CONFIGS = [
  "backlog.config.yml",
  "backlog/config.yml",
  "backlog/config.yaml",
  ".backlog/config.yml",
  ".backlog/config.yaml",
];
const COMMIT_TYPES = new Map(Object.entries({ bug: "fix", chore: "chore", docs: "docs", spike: "chore" }));
/** A board may end with another column, such as "Won't do". Its finished tasks are not to be paid for even so. */
const OVER = /^\W*(done|completed?|cancell?ed|won['’]?t[ -]?(do|fix))\W*$/i;

const isOver = (status: string, last: string): boolean =>
  status.trim().toLowerCase() === last.toLowerCase() || OVER.test(status);

const configSchema = z.object({
  statuses: list.catch([]),
  definition_of_done: list.catch([]),
  backlog_directory: z.string().optional().catch(undefined),
  backlogDirectory: z.string().optional().catch(undefined),
});
const taskSchema = z.object({
  id: z.string().optional().catch(undefined),
  status: z.string().catch(""),
  dependencies: list.catch([]),
});

const idOf = (path: string): string => /^\w+-\d[\d.]*(?= |$)/.exec(stemOf(path))?.[0].toUpperCase() ?? stemOf(path);

export const backlog: Format = (files, base) => {
  const at = (path: string): string => posix.join(base, path);
  const configFile = CONFIGS.map(at).find(files.exists);
  if (!configFile) return undefined;
  const raw = readYaml(files, configFile);
  const config = configSchema.parse(raw.ok ? raw.value : {});
  const own = configFile === at("backlog.config.yml") ? undefined : posix.dirname(configFile);
  const directory = config.backlog_directory ?? config.backlogDirectory;
  const named = directory && at(directory).replace(/\/$/, "");
  const folder = own || named || [at(".backlog")].find(files.isFolder) || at("backlog");
  const last = config.statuses.at(-1) ?? "Done";
  const tasksIn = (name: string): string[] =>
    files
      .list(`${folder}/${name}`)
      .flatMap(({ name, path, isFolder }) => (!isFolder && /^[\w-]+-\d/.test(name) && isMarkdown(name) ? path : []));

  function units(): Unit[] {
    const archived = new Map(tasksIn("archive/tasks").map((path) => [idOf(path), stemOf(path)]));
    const open = tasksIn("tasks").map(idOf);
    return (["tasks", "completed", "drafts"] as const).flatMap((place) =>
      tasksIn(place).map((path): Unit => {
        const id = idOf(path);
        const state = ({ tasks: undefined, completed: "finished", drafts: "not-ready" } as const)[place];
        const follows = open.filter((other) => other.startsWith(`${id}.`));
        // Without the config there is no telling which tasks are finished.
        const read = () => (raw.ok ? readTask(files, path, last, { state, follows, succeeds: archived.get(id) }) : raw);
        return {
          id,
          path,
          files: [path],
          read,
          isFinished: () => state === "finished" || isOver(scanStatus(files, path), last),
        };
      }),
    );
  }

  const done = config.definition_of_done.map((item) => `- ${item}`).join("\n");
  const documents = (): string[] => ["docs", "decisions"].flatMap((name) => files.below(`${folder}/${name}`));
  return {
    tool: "Backlog.md",
    folder,
    units,
    covers: (path) => /^(tasks|completed|drafts|archive)\//.test(path.slice(folder.length + 1)),
    context: () => [
      { path: configFile, text: ok(done && `The definition of done:\n${done}`) },
      ...contextFiles(files, documents().filter(isMarkdown), true),
    ],
  };
};

function readTask(files: Files, path: string, last: string, known: Partial<Reading>): Result<Reading> {
  const dialect: MarkdownDialect = {
    marksOf: () => MARKS,
    tasksIn: (_, body) => countBoxes(body, MARKS),
    translate: ({ dependencies, type, ...front }) => ({ ...front, type: COMMIT_TYPES.get(String(type).toLowerCase()) }),
    titleIsText: true,
    advice: `In the task's file, tick each criterion that you have met, and put your notes under "## Implementation Notes". Once all are met, set "status" to "${last}".`,
  };
  const reading = readMarkdown(files, path, [path], dialect);
  if (!reading.ok) return reading;
  const { id = idOf(path), status, dependencies } = taskSchema.parse(reading.value.front);
  // Without front matter the tool takes a file for no task, and does not offer it.
  const isNote = Object.keys(reading.value.front).length === 0;
  const isReady = !isNote && !/^draft$/i.test(status);
  const stated = isNote ? (statusIn(reading.value.write(), MARKS) ?? "") : status;
  const state = known.state ?? (isOver(stated, last) ? "finished" : isReady ? undefined : "not-ready");
  const isCancelled = state === "finished" && saysCancelled(stated);
  const aliases = known.state === "not-ready" ? [] : [id.replace(/^\D+/, "")];
  return ok({ ...reading.value, ...known, id: id.toUpperCase(), state, isCancelled, dependencies, aliases });
}
