import { posix, relative, resolve } from "node:path";
import picomatch from "picomatch";
import { type Files, isMarkdown, isWithin, openFiles } from "./files.js";
import { backlog } from "./formats/backlog.js";
import { bmad4, bmad6 } from "./formats/bmad.js";
import type { Format, Home } from "./formats/format.js";
import { kiro } from "./formats/kiro.js";
import { openSpec } from "./formats/openspec.js";
import { specKit } from "./formats/spec-kit.js";
import { superpowers } from "./formats/superpowers.js";
import { taskMaster } from "./formats/task-master.js";

const FORMATS: readonly Format[] = [specKit, openSpec, kiro, backlog, bmad6, bmad4, taskMaster, superpowers];

export const USUAL_FOLDER = "specs";

/** The tools of the project at `base`. A tool's config does not get to point out of the repository. */
export const findHomes = (files: Files, base = "."): Home[] =>
  FORMATS.flatMap((format) => format(files, base) ?? []).filter(
    ({ folder }, index, homes) =>
      !isWithin("..", folder) && homes.findIndex((home) => home.folder === folder) === index,
  );

/** The spec tools that the repository at `root` uses, and where each keeps its specs. */
export const findTools = (root: string): Pick<Home, "tool" | "folder">[] =>
  findHomes(openFiles(root)).map(({ tool, folder }) => ({ tool, folder }));

/** The folders, files and globs that are read for the setting `specs`. With `mayFind`, the user has not set it. */
export function sourcesOf(files: Files, setting: string, mayFind: boolean): string[] {
  if (!mayFind) return setting.split("\n").flatMap((line) => asMeant(files, line.trim()));
  // Its real name, also where the file system ignores case and git does not.
  const usual = files.list(".").findLast(({ name, isFolder }) => isFolder && name.toLowerCase() === USUAL_FOLDER);
  const isUsual = usual && (usual.name === USUAL_FOLDER || files.below(usual.path).some(isMarkdown));
  if (isUsual) return [usual.name];
  const homes = findHomes(files);
  // Superpowers is often used beside another tool, and nothing tells its old plans from its new ones.
  const marked = homes.filter(({ tool }) => tool !== "Superpowers");
  return homes.length === 0 ? [USUAL_FOLDER] : (marked.length > 0 ? marked : homes).map(({ folder }) => folder);
}

/** Several paths on one line, or one in the way of Windows. */
function asMeant(files: Files, line: string): string[] {
  if (files.exists(line)) return line ? [line] : [];
  const paths = line.replace(/\\(?=[\w.]|$)/g, "/").split(/[\s,]+/);
  return paths.every(files.exists) ? paths : [line];
}

export const specFolders = (root: string, setting: string, mayFind = setting === USUAL_FOLDER): string[] =>
  sourcesOf(openFiles(root), setting, mayFind);

const TOOL_FILE =
  /(^|\/)(specs|\.specify|\.kiro|openspec|\.taskmaster)\/|(^|\/)(\.?backlog[./]config\.ya?ml|core-config\.yaml|bmm\/config\.yaml|sprint-status\.yaml|tasks\/tasks\.json|\.taskmasterconfig|\.(git)?keep)$/;

/** Tells the files of a commit that reading the specs may take, so that the others need not be checked out. */
export function mayBeRead(setting: string): (path: string) => boolean {
  const starts = setting.split("\n").map((line) => posix.join(picomatch.scan(line).base, ".").toLowerCase());
  return (path) =>
    isMarkdown(path) || TOOL_FILE.test(path) || starts.some((start) => isWithin(start, path.toLowerCase()));
}

/** Tells the files that the specs are read from. An installed package has markdown too, and is not among them. */
export function isAmongSpecs(root: string, setting: string, mayFind?: boolean): (path: string) => boolean {
  const sources = specFolders(root, setting, mayFind).map((source) => relative(root, resolve(root, source)) || ".");
  const matches = picomatch(sources.flatMap((source) => [source, `${source}/**`]));
  return (path) =>
    (isMarkdown(path) || path.endsWith(".json")) && (matches(path) || sources.some((source) => isWithin(source, path)));
}
