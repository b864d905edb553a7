import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";

/**
 * What a confined child finds at a path.
 * - `read`, `write`: the real thing.
 * - `hidden`: an empty one of its own, which it can write.
 * - `fresh`: the same, but holding those of the real entries that the child needs, to read.
 * - `layered`: the same, but holding all the real entries, to read.
 */
export type Access = "read" | "write" | "hidden" | "fresh" | "layered";

export interface Rule {
  readonly path: string;
  readonly access: Access;
  /** For `read` and `write`: what to show in place of the real thing. */
  readonly source?: string;
}

export interface MountLayout {
  /** The rule for the longest path counts, and of two for one path the later. Paths that do not exist have none. */
  readonly rules: readonly Rule[];
  /** The paths that must be readable even if they lie in a `fresh` folder. */
  readonly needs: readonly string[];
  /** Where the child's own files are kept, each under its full path. */
  readonly store: string;
}

export const rulesFor = (access: Access, paths: readonly (string | undefined)[]): Rule[] =>
  paths.flatMap((path) => (path ? { path, access } : []));

/** The entry of `folder` that is `path` or holds it. */
export function entryHolding(folder: string, path: string): string | undefined {
  const [name] = relative(folder, path).split(sep);
  return name && name !== ".." ? join(folder, name) : undefined;
}

/** Nothing for a relative path, or for one that leads to no file, as `/dev/stdout` may. */
export function realPath(path: string): string | undefined {
  try {
    return isAbsolute(path) ? realpathSync.native(path) : undefined;
  } catch {
    return undefined;
  }
}

export const isSocket = (path: string): boolean => existsSync(path) && statSync(path).isSocket();

/** Readies the store, in which no child may be running, and returns bubblewrap's arguments. */
export function prepareMounts(layout: MountLayout): string[] {
  const rules = resolveRules(layout);
  const isOwn = (rule?: Rule): boolean => rule !== undefined && rule.access !== "read" && rule.access !== "write";
  const ruleAround = (path: string): Rule | undefined =>
    path === sep ? undefined : (rules.get(dirname(path)) ?? ruleAround(dirname(path)));

  return [...rules.values()]
    .sort((a, b) => a.path.length - b.path.length)
    .flatMap((rule) => {
      const { path, access, source = path } = rule;
      const real = lstatSync(source, { throwIfNoEntry: false });
      // In a folder of the child's own, what is not mounted is its own already.
      if (!real || (isOwn(rule) && isOwn(ruleAround(path)))) return [];
      const own = join(layout.store, path);
      if (real.isSymbolicLink()) {
        // Mounting its target here would get round the rules for the target's own path.
        makeWay(layout.store, path);
        symlinkSync(readlinkSync(path), own);
        return [];
      }
      if (real.isDirectory()) makeFolder(layout.store, path);
      else {
        makeWay(layout.store, path);
        writeFileSync(own, "");
      }
      return access === "read" ? ["--ro-bind-try", source, path] : ["--bind", access === "write" ? source : own, path];
    });
}

/** The rules by real path, with one added for each real entry that a `fresh` or `layered` folder holds. */
function resolveRules({ rules, needs }: MountLayout): Map<string, Rule> {
  const resolved = new Map<string, Rule>();
  for (const rule of rules) {
    const path = realPath(rule.path);
    if (path && path !== sep && path !== "/dev/null") resolved.set(path, { ...rule, path });
  }
  const needed = needs.filter((path) => realPath(path) && !isSocket(path)).flatMap(stopsOn);
  const entriesOf = ({ path, access }: Rule): string[] => {
    if (access === "fresh") return needed.flatMap((need) => entryHolding(path, need) ?? []);
    return access === "layered" && statSync(path).isDirectory()
      ? readdirSync(path).map((name) => join(path, name))
      : [];
  };
  for (const path of [...resolved.values()].flatMap(entriesOf)) {
    if (!resolved.has(path) && !isSocket(path)) resolved.set(path, { path, access: "read" });
  }
  return resolved;
}

/** Where each link on the way to an existing path is, and at last where the path itself is. */
export function stopsOn(path: string): string[] {
  const stops: string[] = [];
  let reached: string = sep;
  for (const name of path.split(sep)) {
    reached = join(reached, name);
    if (!lstatSync(reached).isSymbolicLink()) continue;
    const target = readlinkSync(reached);
    stops.push(reached, ...stopsOn(isAbsolute(target) ? target : `${dirname(reached)}${sep}${target}`));
    reached = realpathSync.native(reached);
  }
  return [...stops, reached];
}

/** An earlier child may have left a link in the store, which would lead Arial and bubblewrap out of it. */
function makeFolder(store: string, path: string): void {
  if (path !== sep) makeFolder(store, dirname(path));
  const folder = join(store, path);
  if (lstatSync(folder, { throwIfNoEntry: false })?.isDirectory()) chmodSync(folder, 0o700);
  else {
    rmSync(folder, { force: true });
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  }
}

function makeWay(store: string, path: string): void {
  makeFolder(store, dirname(path));
  rmSync(join(store, path), { recursive: true, force: true });
}
