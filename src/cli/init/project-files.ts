import { readFileSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import { parse as parseToml } from "smol-toml";
import type * as z from "zod";
import { decodeText } from "../../common/decode.js";

/** One folder of the checkout, as `init` reads it. Paths are relative to that folder. */
export interface ProjectFiles {
  /** From the top of the checkout, for which it is empty. */
  readonly folder: string;
  /** What a worktree will hold. A file that git ignores is not among them. */
  readonly paths: readonly string[];
  /** The first of `names` that is among the paths. */
  find(...names: string[]): string | undefined;
  /** Whether it is in the checkout, in git or not. */
  exists(path: string): boolean;
  isExecutable(path: string): boolean;
  /** Empty for a file that is missing or cannot be read. */
  read(path: string): string;
  fromTop(path: string): string;
}

const MOST_BYTES = 8 * 2 ** 20;

export function projectFiles(root: string, all: readonly string[], folder = ""): ProjectFiles {
  const paths = folder
    ? all.flatMap((path) => (path.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : []))
    : all;
  const known = new Set(paths);
  const statsOf = (path: string) => orNothing(() => statSync(join(root, folder, path)));
  return {
    folder,
    paths,
    find: (...names) => names.find((name) => known.has(name)),
    exists: (path) => statsOf(path) !== undefined,
    isExecutable: (path) => ((statsOf(path)?.mode ?? 0) & 0o100) !== 0,
    read(path) {
      const stats = statsOf(path);
      if (!stats?.isFile() || stats.size > MOST_BYTES) return "";
      const text = orNothing(() => decodeText(readFileSync(join(root, folder, path))));
      return text?.ok ? text.value : "";
    },
    fromTop: (path) => posix.join(folder, path),
  };
}

export function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The value, if `text` is TOML of that shape. */
export const readToml = <T>(text: string, schema: z.ZodType<T>): T | undefined =>
  orNothing(() => schema.parse(parseToml(text)));

/** Globs for the files called `name` in the folders below, and in new folders beside those. */
export function globsBelow({ paths }: ProjectFiles, name: string): string[] {
  const globs = paths
    .filter((path) => path.endsWith(`/${name}`))
    .map((path) => path.split("/"))
    .map((parts) => (parts.length === 2 ? parts.join("/") : `${parts[0]}/**/${name}`));
  return [...new Set(globs)];
}
