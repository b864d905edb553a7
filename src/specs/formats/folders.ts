import { posix } from "node:path";
import { fail, ok, type Result } from "../../common/result.js";
import { type Files, type FolderEntry, isHidden, isMarkdown, MARKDOWN } from "../files.js";
import type { Marks } from "../progress/pieces.js";
import { countBoxes, type Tasks } from "../progress/tasks.js";
import type { Reading, Unit } from "./format.js";
import { type MarkdownDialect, readMarkdown, TICK } from "./markdown.js";

// Spec Kit, OpenSpec and Kiro all keep a spec as a folder with a list of tasks.

export const LEAD = /^(spec|proposal|requirements)\.(md|markdown)$/i;
const TASKS = /^tasks\.(md|markdown)$/i;
const TITLED = /^(tasks|plan|design)\.md$/i;
const LITTER = /(^|\/)(tasks\.meta\.json|thumbs\.db|desktop\.ini)$|(~|\.(bak|orig|rej|swp|tmp|log|pyc))$/i;
const NOTES = /^(?:implementation|completion|progress) (?:notes|summary|log)\b/i;

export const isArchive = (name: string): boolean => /^archive$/i.test(name);

export interface FolderRules {
  /** Whether a folder is not ready until it lists tasks. */
  readonly needsTasks: boolean;
  /** Whether a file, by its name in the folder, lists the tasks. */
  readonly listsTasks?: (name: string) => boolean;
  readonly count?: (body: string, marks: Marks) => Tasks;
  readonly marks?: Marks;
  /** The files that are no part of the spec, such as the tool's own. */
  readonly foreign?: RegExp;
  /** Whether the file of tasks has the title where the first file has none. */
  readonly titledAnywhere?: boolean;
}

/** The order is part of the hash: the file that leads, the other markdown, then the rest. */
function choose(all: readonly string[], { foreign }: FolderRules): string[] {
  const isPassedOver = (name: string): boolean =>
    name.split("/").some((part, depth, parts) => isHidden(part) || (depth < parts.length - 1 && isArchive(part)));
  const names = all.filter((name) => !isPassedOver(name) && !LITTER.test(name) && !foreign?.test(name)).sort();
  const lead = names.findLast((name) => LEAD.test(name)) ?? names.find((name) => /^bugfix\.md$/i.test(name));
  return [...new Set([...(lead ? [lead] : []), ...names.filter(isMarkdown), ...names])];
}

export function folderUnit(files: Files, { name, path }: FolderEntry, rules: FolderRules): Unit {
  const { listsTasks = (file) => TASKS.test(file), count = countBoxes, marks = {} } = rules;
  // An earlier version of the folder may have had another path.
  const nameOf = (file: string): string =>
    file.startsWith(`${path}/`) ? file.slice(path.length + 1) : posix.basename(file);
  const paths = choose(files.below(path, isArchive).map(nameOf), rules).map((file) => `${path}/${file}`);
  const taskMarks = { ...marks, notes: NOTES, tasksEndNotes: true };
  const dialect: MarkdownDialect = {
    advice: TICK,
    listsTasks: (file) => listsTasks(nameOf(file)),
    choose: (names) => choose(names, rules),
    marksOf: (file) => (listsTasks(nameOf(file)) ? taskMarks : {}),
    tasksIn: (file, body) => (listsTasks(nameOf(file)) ? count(body, taskMarks) : undefined),
  };

  function read(chosen: readonly string[]): Result<Reading> {
    const refusal = files.refuseLink(path);
    const reading = refusal ? fail(refusal) : readMarkdown(files, path, chosen, dialect);
    if (!reading.ok) return reading;
    const { pages, tasks } = reading.value;
    const isTitled = (file: string, index: number): boolean =>
      rules.titledAnywhere ? index === 0 || TASKS.test(nameOf(file)) : index === 0 && !TITLED.test(nameOf(file));
    const titleSources = pages
      .filter((page, index) => isTitled(page.path, index))
      .map((page) => page.heading ?? page.body);
    const whenNoneOpen = tasks.done > 0 ? "finished" : rules.needsTasks ? "not-ready" : undefined;
    return ok({ ...reading.value, titleSources, state: tasks.open.length > 0 ? undefined : whenNoneOpen });
  }

  function isFinished(): boolean {
    const list = read(paths.filter((file) => listsTasks(nameOf(file))));
    return list.ok && list.value.state === "finished";
  }
  const holds = (file: string): boolean => file.startsWith(`${path}/`) && !rules.foreign?.test(nameOf(file));
  return { id: name.normalize(), path, files: paths, holds, read: () => read(paths), isFinished };
}

export const stemOf = (path: string): string => posix.basename(path).replace(MARKDOWN, "").normalize();
