import { join, posix, resolve } from "node:path";
import picomatch from "picomatch";
import { listIfThere, pathWithin } from "../common/files.js";
import { fail, ok, type Result } from "../common/result.js";
import { type Files, isHidden, isMarkdown, isWithin } from "./files.js";
import type { Home, Unit } from "./formats/format.js";
import { fileUnit, findUnits, isReference, mayBeSpec, plainFolder, referenceUnit, retiredIn } from "./formats/plain.js";
import { findHomes } from "./tools.js";

/** The specs that one folder, file or glob names. Paths are relative to the repository's root. */
export interface Discovery {
  readonly units: readonly Unit[];
  /** The other specs of the same tools, which these may depend on. */
  readonly neighbours: readonly Unit[];
  readonly homes: readonly Home[];
  /** `_context.md` in the specs' folder and those above it, so that running one spec alone still gets it. */
  readonly contextFiles: readonly string[];
  retired(): string[];
  covers(path: string): boolean;
}

const CONTEXT = /^_context\.(md|markdown)$/i;

/** `a/b` gives ".", "a" and "a/b". */
const stepsTo = (path: string): string[] => (path === "." ? [path] : [...stepsTo(posix.dirname(path)), path]);

export function discoverSpecs(root: string, files: Files, pattern: string): Result<Discovery> {
  const named = pathWithin(root, resolve(root, pattern));
  if (named === undefined) return fail(`The specs at ${pattern} are outside the repository. Move them into it.`);
  const scan = picomatch.scan(named, { unescape: true });
  const isGlob = scan.isGlob && !files.exists(named);
  const start = (isGlob ? scan.base : named) || ".";
  const known = stepsTo(start).flatMap((base) => (files.isFolder(base) ? findHomes(files, base) : []));
  if (!files.exists(start) && !known.some(({ folder }) => folder === start)) return fail(missing(files, pattern));
  const refusal = files.exists(start) && files.refuseLink(start);
  if (refusal) return fail(refusal);

  const glob = isGlob ? picomatch(named) : undefined;
  const matches = (path: string): boolean =>
    isWithin(start, path) && (!glob || stepsTo(path).some((step) => glob(step)));
  const owner = known.find(({ folder, top }) => isWithin(folder, start) || start === top);
  const isReached = ({ folder }: Home): boolean =>
    isWithin(start, folder) && !posix.relative(start, folder).split("/").some(isHidden);
  const homes = owner ? [owner] : known.filter(isReached);
  const theirs = homes.flatMap((home) => home.units());
  const isPart = owner && !isWithin(start, owner.folder);
  const chosen = theirs.filter(
    ({ path, files, isAside }) =>
      [path, ...files].some(matches) && (isGlob || !isInside(path, start)) && !(isPart && isAside),
  );

  // Whoever names a file or folder that its tool would not run means it all the same.
  const isPlain = !owner || (chosen.length === 0 && isPart && files.exists(start));
  const isFolder = files.isFolder(start);
  if (isPlain && !isFolder && !isMarkdown(start)) return fail(`${start} is not a markdown file. A spec ends in .md.`);
  const plain = isPlain ? plainUnits(files, start, isGlob, homes).filter((unit) => unit.files.some(matches)) : [];
  const units = [...plain, ...chosen];

  const folder = isFolder ? start : posix.dirname(start);
  const contextFiles = stepsTo(folder)
    .filter((step) => step !== "." || folder === ".")
    .flatMap((step) =>
      listIfThere(join(root, step))
        .filter((name) => CONTEXT.test(name))
        .map((name) => posix.join(step, name)),
    );
  const own = new Set([...contextFiles, ...units.map(({ path }) => path)]);
  const byPath = new Map(units.map((unit) => [unit.path, unit]));
  const covers = (path: string): boolean => {
    if (own.has(path) || stepsTo(path).some((step) => byPath.get(step)?.holds?.(path))) return true;
    const home = homes.find((each) => isWithin(each.folder, path));
    return home && !isPlain ? home.covers(path) : mayBeSpec(posix.basename(path)) && matches(path);
  };
  const retired = (): string[] => [...retiredIn(files, folder), ...homes.flatMap((home) => home.retired?.() ?? [])];
  return ok({ units, neighbours: theirs.filter((unit) => !own.has(unit.path)), homes, contextFiles, retired, covers });
}

const isInside = (folder: string, path: string): boolean => path.startsWith(`${folder}/`);

function plainUnits(files: Files, start: string, isGlob: boolean, homes: readonly Home[]): Unit[] {
  if (!files.isFolder(start)) return [fileUnit(files, start)];
  const name = posix.basename(start);
  const names = files.list(start).flatMap((entry) => (entry.isFolder ? [] : entry.name));
  // A top-level folder is where specs are kept, even if one of them is called spec.md.
  const mayBeOne = !isGlob && start.includes("/") && name !== "specs";
  const one = mayBeOne && plainFolder(files, { name, path: start, isFolder: true }, names);
  if (one) return [one];
  const units = findUnits(files, start, {
    folder: (entry, inside) => plainFolder(files, entry, inside),
    // These may also be specs about templates, so they are named, and not passed over.
    file: (path) => (/\/templates\//i.test(path.slice(start.length)) ? referenceUnit : fileUnit)(files, path),
    skips: (path) => homes.some(({ folder, top }) => path === folder || path === top),
  });
  // Where features are folders, a loose `roadmap.md` tells of the whole product.
  if (isGlob || !units.some(({ holds }) => holds)) return units;
  return units.map((unit) => (isReference(unit.path) ? referenceUnit(files, unit.path) : unit));
}

function missing(files: Files, pattern: string): string {
  const [home] = findHomes(files);
  const advice = home
    ? `${home.tool} keeps its specs in ${home.folder}: set "specs" to that.`
    : 'Put a markdown file in specs/ ("arial init" writes a sample), or set "specs" to where they are.';
  return `There are no specs at ${pattern}${ABSENT} ${advice}`;
}

const ABSENT = ": it does not exist.";

/** Whether all that is wrong with the specs is that there are none. */
export const isAbsence = (error: string): boolean => error.startsWith("There are no specs") && error.includes(ABSENT);
