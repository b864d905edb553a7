import { posix } from "node:path";
import { fail, ok } from "../../common/result.js";
import { type Files, type FolderEntry, isMarkdown } from "../files.js";
import { standingOf } from "../progress/status.js";
import { countBoxes, countRequired } from "../progress/tasks.js";
import { folderUnit, LEAD, stemOf } from "./folders.js";
import type { Unit } from "./format.js";
import { type MarkdownDialect, readMarkdown, TICK } from "./markdown.js";

const README = /^readme\.(md|markdown)$/i;
/** `SPEC_TEMPLATE.md` and `000-template/`, but not `email-template.md` or `012-template/`. */
const TEMPLATE = /^(0+[-_])?(spec[-_.])?template(\.md|\.markdown)?$/i;
/** Agents read these only in capitals. `gemini.md` may well be a spec, as it always was. */
const INSTRUCTIONS = /^(AGENTS|CLAUDE(\.local)?|GEMINI)\.md$/;
/** `retrospective.md` and `epic-2-retro-2026-01-09.md`, but not `retro-theme.md`. */
const RETROSPECTIVE = /^((epic|sprint)[-_ ]?[\d.]+[-_ ])?retro(spective)?s?([-_ ]\d[\d-]*)?\.(md|markdown)$/i;
/** Elsewhere a `spec.md` may lie beside the code that it describes, which is no part of it. */
const KEEPS_SPECS = /(^|\/)([^/]*specs|specifications|changes|docs?|plans|proposals|rfcs)\//i;
const CODE = /^(?!contracts\/|.*\.(md|markdown)$)/i;
const PUT_AWAY = /^(archived?|done|completed|implemented)$/i;
const REFERENCE = /(^|\/)(index|overview|architecture|roadmap|glossary|constitution|mission|tech-stack)\.md$/i;

export const mayBeSpec = (name: string): boolean =>
  isMarkdown(name) && ![README, TEMPLATE, INSTRUCTIONS, RETROSPECTIVE].some((pattern) => pattern.test(name));
export const isReference = (path: string): boolean => REFERENCE.test(path);
export const isPutAway = (name: string): boolean => PUT_AWAY.test(name);

const PLAIN: MarkdownDialect = { marksOf: () => ({}), tasksIn: (_, body) => countBoxes(body, {}), advice: TICK };

export function fileUnit(files: Files, path: string): Unit {
  function read(): ReturnType<Unit["read"]> {
    const reading = readMarkdown(files, path, [path], PLAIN);
    if (!reading.ok) return reading;
    const { tasks, front, progress } = reading.value;
    const text = reading.value.write();
    const line = /^[^\w\n\r\u2028\u2029]*status\W*:(.*)/im.exec(text);
    const hasStatus = "status" in front || line !== null;
    const status = front.status ?? (line && text.lastIndexOf("\n## ", line.index) < 0 ? line[1] : "");
    return ok({
      ...reading.value,
      progress: hasStatus || tasks.done + tasks.open.length > 0 ? progress : undefined,
      saysFinished: hasStatus && standingOf(String(status)) === "finished",
    });
  }
  return { id: stemOf(path), path, files: [path], read };
}

/** It describes the product, and asks for no work. */
export function referenceUnit(files: Files, path: string): Unit {
  const unit = fileUnit(files, path);
  function read(): ReturnType<Unit["read"]> {
    const reading = unit.read();
    return reading.ok ? ok({ ...reading.value, state: "not-ready" }) : reading;
  }
  return { ...unit, read, isAside: true };
}

/** A folder in the shape of some tool's, in a repository without that tool. */
export function plainFolder(files: Files, folder: FolderEntry, names: readonly string[]): Unit | undefined {
  const has = (pattern: RegExp): boolean => names.some((name) => pattern.test(name));
  const isPlanned = has(/^tasks\.md$/i) && has(/^(bugfix|design|plan)\.md$/i);
  if (!has(LEAD) && !isPlanned && !(has(/^bugfix\.md$/i) && has(/^design\.md$/i))) return undefined;
  const isKiro = has(/^(requirements|bugfix)\.md$/i);
  return folderUnit(files, folder, {
    needsTasks: false,
    foreign: KEEPS_SPECS.test(folder.path) ? (isKiro ? /^spec\.json$/ : undefined) : CODE,
    count: isKiro ? countRequired : countBoxes,
    titledAnywhere: isKiro,
  });
}

export interface Walk {
  /** The spec that a folder is, given the names of its files. Otherwise it is searched. */
  folder(entry: FolderEntry, names: readonly string[]): Unit | undefined;
  file?(path: string): Unit | undefined;
  /** Whether a folder is left to another reader. */
  skips?(path: string): boolean;
}

/** The specs below `top`. No folder is entered twice, whatever links there are. */
export function findUnits(files: Files, top: string, { folder, file, skips }: Walk): Unit[] {
  const entered = new Set([files.identity(top)]);
  function visit(entry: FolderEntry): Unit | Unit[] {
    const { name, path } = entry;
    if (!entry.isFolder) return (mayBeSpec(name) && file?.(path)) || [];
    if (isPutAway(name) || /^node_modules$/i.test(name) || TEMPLATE.test(name) || skips?.(path)) return [];
    const refusal = files.refuseLink(path);
    if (refusal) return { id: name, path, files: [path], read: () => fail(refusal) };
    if (entered.size === entered.add(files.identity(path)).size) return [];
    const children = files.list(path);
    const names = children.filter(({ isFolder }) => !isFolder).map((child) => child.name);
    return folder(entry, names) ?? children.flatMap(visit);
  }
  return files.list(top).flatMap(visit);
}

/** The ids of what was moved to a folder such as `done/`, with and without the date that it was given there. */
export const retiredIn = (files: Files, folder: string): string[] =>
  files
    .list(folder)
    .filter(({ name, isFolder }) => isFolder && isPutAway(name))
    .flatMap(({ path }) => files.list(path))
    .map(({ path }) => stemOf(posix.basename(path)))
    .flatMap((id) => [id, id.replace(/^\d{4}-\d\d-\d\d-/, "")]);
