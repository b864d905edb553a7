import { lstatSync, readdirSync, readlinkSync, type Stats } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { listIfThere } from "../../../common/files.js";
import { removeFolder } from "../../../common/remove-folder.js";
import { walk } from "../../../common/walk.js";
import { declaredIn } from "../../../git/worktree/submodules.js";
import { listUntracked, type Worktree } from "../../../git/worktree/worktree.js";
import { DEPENDENCIES } from "../folder-kinds.js";
import { ownFolders } from "../pool/own-folders.js";

// Between two uses of a worktree only what `setup` left there stays, and only as it left it.

/** For each topmost file or folder that is not committed, all the paths in it and what they were like. */
export type Inventory = Map<string, Map<string, string>>;

/** A `strict` worktree judges commits. An agent's may also keep the packages and caches of the agents before it. */
export type Care = "strict" | "lenient";

const ANY = "any";
const stampOf = (stats: Stats): string =>
  stats.isDirectory() ? "folder" : `${stats.mode} ${stats.size} ${stats.mtimeMs}`;
const holdsPackages = (path: string): boolean => DEPENDENCIES.test(basename(path));

/** The topmost paths that a checkout does not see to. */
async function listRoots(worktree: Worktree, care: Care): Promise<string[]> {
  const inSubmodules = [...new Set(declaredIn(worktree.path))]
    .filter((path) => isFolderWithin(worktree.path, path))
    .flatMap((path) => listIfThere(join(worktree.path, path)).map((name) => join(path, name)));
  const tracked = inSubmodules.length > 0 ? await worktree.git(["ls-files", "-z"]) : "";
  // `.gitmodules` may name a folder that is committed like any other.
  const untracked = inSubmodules.filter((path) => `\0${tracked}`.includes(`\0${dirname(path)}\0`));
  const { venv, build, tmp, store, installs, modules } = ownFolders(worktree);
  // A build may go to `../build`.
  const above = dirname(worktree.path);
  const beside = listIfThere(above)
    .map((name) => join(above, name))
    .filter(
      (path) => !`${path}.`.startsWith(`${worktree.path}.`) && ![modules, join(above, ".gitignore")].includes(path),
    );
  return [
    ...[...(await listUntracked(worktree)), ...untracked].map((path) => join(worktree.path, path)),
    ...(care === "strict" ? [venv, build, tmp, store, installs, ...beside] : []),
  ];
}

const isFolderWithin = (top: string, path: string): boolean =>
  path
    .split("/")
    .every(
      (name, depth, names) =>
        name !== ".." && lstatSync(join(top, ...names.slice(0, depth + 1)), { throwIfNoEntry: false })?.isDirectory(),
    );

/** What is in the worktree besides its commit, and where the links among that lead. */
export async function takeInventory(
  worktree: Worktree,
  care: Care,
): Promise<{ inventory: Inventory; links: Map<string, string> }> {
  const { tmp, store } = ownFolders(worktree);
  const inventory: Inventory = new Map();
  const links = new Map<string, string>();
  for (const root of await listRoots(worktree, care)) {
    const stamps = new Map<string, string>();
    // Temporary files and caches are free to change.
    const isLoose = root === tmp || root === store;
    for (const { path, stats } of walk(root, (folder) => care === "strict" || !holdsPackages(folder))) {
      stamps.set(path, isLoose ? ANY : stampOf(stats));
      if (!isLoose && stats.isSymbolicLink()) links.set(path, resolve(dirname(path), readlinkSync(path)));
    }
    inventory.set(root, stamps);
  }
  return { inventory, links };
}

/**
 * Removes all that is neither committed nor in `inventory`. A part of that which has changed goes whole, and is
 * struck from it. Returns whether it was all as it had been. Nothing may be running in the worktree.
 */
export async function sweep(worktree: Worktree, inventory: Inventory, care: Care): Promise<boolean> {
  const roots = await listRoots(worktree, care);
  async function prune(): Promise<void> {
    const kept = new Set([...inventory.values()].flatMap((stamps) => [...stamps.keys()]));
    const unwanted: string[] = [];
    const byAgents: string[] = [];
    function visit(path: string, isFolder: boolean): void {
      if (isFolder && care === "lenient" && holdsPackages(path)) {
        if (!kept.has(path)) byAgents.push(path);
        return;
      }
      if (!kept.has(path)) unwanted.push(path);
      else if (isFolder)
        for (const entry of readdirSync(path, { withFileTypes: true }))
          visit(join(path, entry.name), entry.isDirectory());
    }
    for (const root of roots) {
      const stats = lstatSync(root, { throwIfNoEntry: false });
      if (stats) visit(root, stats.isDirectory());
    }
    // What this commit does not ignore would be taken for the next agent's work.
    for (const path of byAgents)
      if (await worktree.git(["ls-files", "--others", "--exclude-standard", "--", path])) unwanted.push(path);
    for (const path of unwanted) await removeFolder(path);
  }

  await prune();
  const changed = [...inventory].filter(([, stamps]) => ![...stamps].every(isUnchanged)).map(([root]) => root);
  for (const root of withSubmodules(worktree, inventory, changed)) inventory.delete(root);
  if (changed.length > 0) await prune();
  return changed.length === 0;
}

function isUnchanged([path, stamp]: readonly [string, string]): boolean {
  if (stamp === ANY) return true;
  const [found] = walk(path, () => false);
  return found !== undefined && stampOf(found.stats) === stamp;
}

/** `git submodule update` fills an empty submodule, and does not mend one that lacks a file. */
function withSubmodules({ path }: Worktree, inventory: Inventory, roots: readonly string[]): string[] {
  const hit = declaredIn(path)
    .map((name) => join(path, name))
    .filter((folder) => roots.some((root) => dirname(root) === folder));
  return [...roots, ...[...inventory.keys()].filter((root) => hit.includes(dirname(root)))];
}
