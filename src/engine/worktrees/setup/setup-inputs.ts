import { readFileSync } from "node:fs";
import { basename, dirname, relative } from "node:path";
import picomatch from "picomatch";
import { walk } from "../../../common/walk.js";
import { readObjects } from "../../../git/content/objects.js";
import type { Change } from "../../../git/content/trees.js";
import type { Git } from "../../../git/git.js";
import { ARIAL_FOLDER } from "../../project.js";
import { DEPENDENCIES, MANIFEST, OUTPUT } from "../folder-kinds.js";
import type { Inventory } from "./sweep.js";

// What changes between two commits mean for all that `setup` made of the first.

/** Whether a change is to one of `setup-inputs`. A pattern is also a path, and a folder means what is in it. */
export function matchInputs(patterns: readonly string[]): (change: Change) => boolean {
  const paths = patterns.map((pattern) => pattern.replace(/^\.?\/|\/$/g, "") || ".");
  const matches = picomatch(
    paths.flatMap((path) => (path === "." ? "**" : [path, `${path}/**`])),
    { dot: true, nonegate: true },
  );
  return ({ path, before, after }) =>
    matches(path) ||
    paths.some((given) => `${path}/`.startsWith(`${given}/`)) ||
    // Only `setup` can move a submodule.
    [before?.mode, after?.mode].includes("160000");
}

const stemOf = (path: string): string => basename(path).replace(/(?<=.)[.$].*/, "");

/** Whether one of `paths` is a copy of what a source was, as `pip install .` makes among the packages. */
async function holdsCopy(git: Git, paths: Iterable<string>, sources: readonly Change[]): Promise<boolean> {
  const tailOf = (path: string): string => `${basename(dirname(path))}/${basename(path)}`;
  const names = new Set(sources.map(({ path }) => basename(path)));
  for (const copy of [...paths].filter((path) => names.has(basename(path)))) {
    const [found] = walk(copy, () => false);
    if (!found?.stats.isFile()) continue;
    // Empty files are all alike.
    const key = found.stats.size > 0 ? basename : tailOf;
    const originals = sources.flatMap(({ path, before }) => (before && key(path) === key(copy) ? before.id : []));
    const isSame = (bytes?: Buffer): boolean => bytes?.length === found.stats.size && bytes.equals(readFileSync(copy));
    if ((await readObjects(git, originals)).some(isSame)) return true;
  }
  return false;
}

/**
 * The parts of `inventory` that `setup` has copied from a file that has changed, or may have compiled, as their names
 * tell. A build leaves its output of a deleted file in place, and one that is not run leaves all of it.
 */
export async function findDerived(
  git: Git,
  top: string,
  inventory: Inventory,
  changes: readonly Change[],
  runsAnyway: boolean,
): Promise<string[]> {
  const sources = changes.filter(
    ({ path, before, after }) => before && !(after && runsAnyway) && !path.startsWith(`${ARIAL_FOLDER}/`),
  );
  const stems = new Set(sources.map(({ path }) => stemOf(path)));
  const derived: string[] = [];
  for (const [root, stamps] of sources.length > 0 ? inventory : []) {
    const name = relative(top, root);
    const mayBeBuilt = !DEPENDENCIES.test(name) && (runsAnyway || OUTPUT.test(name) || /(^|\/)lib$/.test(name));
    const isDerived = mayBeBuilt
      ? [...stamps].some(([path, stamp]) => stamp !== "folder" && stems.has(stemOf(path)))
      : await holdsCopy(git, stamps.keys(), sources);
    if (isDerived) derived.push(root);
  }
  return derived;
}

/** Whether a list of dependencies has lost a word. Most installers add what is listed, and leave what no longer is. */
export async function dropsDependency(
  git: Git,
  changes: readonly Change[],
  isInput: (change: Change) => boolean,
): Promise<boolean> {
  const lists = changes.filter(
    (change) =>
      change.before?.mode.startsWith("100") &&
      (MANIFEST.test(change.path) || (isInput(change) && !/lock|\.sum$/.test(basename(change.path)))),
  );
  if (lists.some(({ after }) => !after)) return true;
  const blobs = await readObjects(
    git,
    lists.flatMap(({ before, after }) => [before?.id ?? "", after?.id ?? ""]),
  );
  const words = blobs.map((blob) => new Set(blob?.toString().match(/[\w@./-]+/g)));
  return lists.some((_, index) => [...(words[2 * index] ?? [])].some((word) => !words[2 * index + 1]?.has(word)));
}
