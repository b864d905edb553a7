import { lstatSync, readdirSync, readFileSync, renameSync, rmSync, type Stats, writeFileSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import type * as z from "zod";
import { errnoOf } from "./result.js";

function unlessMissing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (errnoOf(error) === "ENOENT" || errnoOf(error) === "ENOTDIR") return undefined;
    throw error;
  }
}

export const readIfThere = (path: string): string | undefined => unlessMissing(() => readFileSync(path, "utf8"));

export const lstatIfThere = (path: string): Stats | undefined => unlessMissing(() => lstatSync(path));

/** For a path that an agent may have made a link, a folder or a pipe, all of which read as empty. */
export const readPlainFile = (path: string): string => (lstatIfThere(path)?.isFile() ? readFileSync(path, "utf8") : "");

export const listIfThere = (folder: string): string[] => unlessMissing(() => readdirSync(folder)) ?? [];

/** A reader sees the old content or the new, never a part. */
export function writeAtomically(path: string, content: string): void {
  const draft = `${path}.tmp`;
  try {
    writeFileSync(draft, content);
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}

/** The value, if `text` is JSON of that shape. */
export function parseJson<T>(text: string | undefined, schema: z.ZodType<T>): T | undefined {
  try {
    return text === undefined ? undefined : schema.safeParse(JSON.parse(text)).data;
  } catch {
    return undefined;
  }
}

/** `path` as git would name it within `root`, or nothing if it lies outside. */
export function pathWithin(root: string, path: string): string | undefined {
  const inside = relative(root, path).split(sep);
  return inside[0] === ".." || isAbsolute(inside.join(sep)) ? undefined : inside.join("/");
}
