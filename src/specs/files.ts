import { existsSync, lstatSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { decodeText } from "../common/decode.js";
import { pathWithin } from "../common/files.js";
import { errnoOf, fail, ok, type Result } from "../common/result.js";

export const MARKDOWN = /\.(md|markdown)$/i;
export const isMarkdown = (path: string): boolean => MARKDOWN.test(path);
export const isHidden = (name: string): boolean => /^[_.]/.test(name);
export const isWithin = (folder: string, path: string): boolean =>
  folder === "." || path === folder || path.startsWith(`${folder}/`);

const MOST_BYTES = 64 * 2 ** 20;

export interface FolderEntry {
  readonly name: string;
  readonly path: string;
  readonly isFolder: boolean;
}

/** A repository's files, by paths from its root. Links are followed as long as they stay within it. */
export interface Files {
  exists(path: string): boolean;
  isFolder(path: string): boolean;
  /** Sorted, and without hidden names. Empty if there is no such folder. */
  list(folder: string): FolderEntry[];
  /** The files at any depth, except in the folders that `skips`. */
  below(folder: string, skips?: (name: string) => boolean): string[];
  bytes(path: string): Result<Buffer>;
  text(path: string): Result<string>;
  /** Why `path` may not be read, if a link takes it out of the repository's files. */
  refuseLink(path: string): string | undefined;
  /** The same for every path that leads to one folder. */
  identity(folder: string): string;
}

export function openFiles(root: string): Files {
  const realRoot = realpathSync.native(root);
  /** What a listing has shown to be no link. It saves three calls to the system for each file. */
  const listed = new Map<string, { real: string; isFolder: boolean }>();
  const listings = new Map<string, FolderEntry[]>();
  const exists = (path: string): boolean => listed.has(path) || existsSync(join(root, path));
  const isFolder = (path: string): boolean =>
    listed.get(path)?.isFolder ?? (exists(path) && statSync(join(root, path)).isDirectory());
  const identity = (path: string): string => listed.get(path)?.real ?? realpathSync.native(join(root, path));

  function refuseLink(path: string): string | undefined {
    if (listed.has(path)) return undefined;
    if (!exists(path)) {
      const isLink = lstatSync(join(root, path), { throwIfNoEntry: false });
      return isLink ? `${path} is a link that leads nowhere. Remove it.` : `${path} does not exist.`;
    }
    const real = pathWithin(realRoot, identity(path));
    if (real !== undefined && real.split("/")[0] !== ".git") return undefined;
    return `${path} is a link that leads out of the repository. Replace it with a copy.`;
  }

  function list(folder: string): FolderEntry[] {
    const entries = listings.get(folder) ?? (isFolder(folder) && !refuseLink(folder) ? readFolder(folder) : []);
    listings.set(folder, entries);
    return entries;
  }

  function readFolder(folder: string): FolderEntry[] {
    const real = identity(folder);
    return readdirSync(real, { withFileTypes: true })
      .filter(({ name }) => !isHidden(name))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .map((child) => {
        const path = folder === "." ? child.name : `${folder}/${child.name}`;
        if (child.isFile() || child.isDirectory())
          listed.set(path, { real: `${real}/${child.name}`, isFolder: child.isDirectory() });
        return { name: child.name, path, isFolder: isFolder(path) };
      });
  }

  function below(top: string, skips: (name: string) => boolean = () => false): string[] {
    const entered = new Set<string>();
    const visit = (folder: string): string[] =>
      entered.size === entered.add(identity(folder)).size
        ? []
        : list(folder).flatMap(({ name, path, isFolder }) => {
            if (!isFolder) return path;
            return name === "node_modules" || skips(name) ? [] : visit(path);
          });
    return isFolder(top) ? visit(top) : [];
  }

  function bytes(path: string): Result<Buffer> {
    try {
      const refusal = refuseLink(path);
      if (refusal) return fail(refusal);
      const real = identity(path);
      const stats = statSync(real);
      if (!stats.isFile()) return fail(`${path} is not a regular file. Remove it.`);
      if (stats.size > MOST_BYTES) return fail(`${path} is larger than 64 MiB. Move it out of the specs.`);
      return ok(readFileSync(real));
    } catch (error) {
      return fail(`${path} cannot be read (${String(errnoOf(error))}). Check its permissions.`);
    }
  }

  function text(path: string): Result<string> {
    const read = bytes(path);
    if (!read.ok) return read;
    const decoded = decodeText(read.value);
    return decoded.ok ? decoded : fail(`${path} ${decoded.error}.`);
  }

  return { exists, isFolder, list, below, bytes, text, refuseLink, identity };
}
