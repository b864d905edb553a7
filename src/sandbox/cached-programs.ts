import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { walk } from "../common/walk.js";
import { entryHolding, realPath, stopsOn } from "./mounts.js";

// Caches start empty in the sandbox, yet some tools are installed in one: pnpm keeps itself in its store. So each
// program on the PATH is followed, through links and launching scripts, to the installations that it runs from.

const SYSTEM_FOLDER = /^\/((usr\/)?(s?bin|lib|share)|etc|dev|proc|nix|snap)(\/|$)/;
const CODE = /\.([cm]?js|jar|py|rb|phar|dll)$/;
const LONGEST_LAUNCHER = 16 * 1024;

/** The folders within `caches` without which a program in one of `folders` would not run. */
export function findCachedPrograms(folders: readonly string[], caches: readonly string[], home = "/"): string[] {
  const real = caches.flatMap((cache) => realPath(cache) ?? []).sort((a, b) => b.length - a.length);
  const seen = new Set<string>();
  const installations = new Set<string>();

  function keep(path: string): void {
    for (const stop of stopsOn(path)) {
      const cache = real.find((folder) => entryHolding(folder, stop));
      const installation = cache && installationOf(cache, stop);
      if (!installation || installations.has(installation)) continue;
      installations.add(installation);
      linksOutOf(installation).forEach(keep);
    }
  }

  function follow(path: string): void {
    const file = realPath(path);
    if (!file || seen.has(path) || !isProgram(file)) return;
    seen.add(path);
    keep(path);
    // A script names a path in full, or from its own folder, or from HOME.
    for (const named of SYSTEM_FOLDER.test(file) ? [] : pathsIn(file))
      for (const start of [sep, dirname(file), home]) follow(join(start, named));
  }

  for (const folder of folders.flatMap((path) => realPath(path) ?? []).filter((path) => !SYSTEM_FOLDER.test(path)))
    for (const { path } of walk(folder, (entered) => entered === folder)) follow(path);
  return [...installations];
}

function isProgram(file: string): boolean {
  const stats = statSync(file);
  return stats.isFile() && ((stats.mode & 0o111) !== 0 || CODE.test(file));
}

function pathsIn(file: string): string[] {
  try {
    const text = statSync(file).size <= LONGEST_LAUNCHER ? readFileSync(file, "utf8") : "";
    if (!text.startsWith("#!")) return [];
    // A word may be quoted in parts, and only one that is quoted whole can hold a space.
    const words = text.replace(/["']/g, "").match(/\/[^\s`;:|&<>()$]+/g) ?? [];
    return [...words, ...(text.match(/\/[^\n"'$]{1,4096}(?=["'])/g) ?? [])];
  } catch {
    return [];
  }
}

/** The folder above `node_modules` or `bin`, or else the program's own. Never the whole cache. */
function installationOf(cache: string, path: string): string {
  const names = relative(cache, path).split(sep);
  const depth = [names.indexOf("node_modules"), names.lastIndexOf("bin"), names.length - 1].find((at) => at >= 0);
  return join(cache, ...names.slice(0, Math.max(depth ?? 0, 1)));
}

/** A package's dependencies, and an environment's interpreter, may be links to other installations. */
const linksOutOf = (installation: string): string[] =>
  ["node_modules", "bin"]
    .map((name) => join(installation, name))
    .flatMap((top) => [...walk(top, (folder) => folder === top || /\/@[^/]+$/.test(folder))])
    .flatMap(({ path, stats }) => (stats.isSymbolicLink() && existsSync(path) ? path : []));
