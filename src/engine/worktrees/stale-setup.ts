import { basename, relative } from "node:path";
import picomatch from "picomatch";
import type { Git } from "../../git/git.js";
import { readObjects } from "../../git/objects.js";
import type { Change } from "../../git/trees.js";
import { ARIAL_FOLDER } from "../project.js";
import { DEPENDENCIES, MANIFEST, OUTPUT } from "./folder-kinds.js";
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

/**
 * The parts of `inventory` that `setup` may have copied or compiled from a file that has changed, as their names tell.
 * A build leaves its output of a deleted file in place, and one that is not run leaves all of it.
 */
export function findDerived(
  top: string,
  inventory: Inventory,
  changes: readonly Change[],
  runsAnyway: boolean,
): string[] {
  const sources = changes.filter(
    ({ path, before, after }) => before && !(after && runsAnyway) && !path.startsWith(`${ARIAL_FOLDER}/`),
  );
  const stems = new Set(sources.map(({ path }) => stemOf(path)));
  return [...inventory].flatMap(([root, stamps]) => {
    const name = relative(top, root);
    const mayBeBuilt = !DEPENDENCIES.test(name) && (runsAnyway || OUTPUT.test(name) || /(^|\/)lib$/.test(name));
    return mayBeBuilt && [...stamps].some(([path, stamp]) => stamp !== "folder" && stems.has(stemOf(path))) ? root : [];
  });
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
