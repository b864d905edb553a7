import { existsSync } from "node:fs";
import { join } from "node:path";

/** The globs that `typed` stands for: `a/ b/` is two, `My Documents/` is one, and `src\gen` is `src/gen`. */
export function pathsAsMeant(root: string, typed: string): string[] {
  const exists = (path: string): boolean => existsSync(join(root, path));
  if (exists(typed)) return [typed];
  const glob = typed.replace(/\\(?=[\w.]|\*\*|\s|$)(?! \w)/g, "/");
  const words = glob.split(/[\s;]+(?![^{]*\})/).filter(Boolean);
  const firstSpaced = /^[^\s]*\s[^/]*/.exec(glob)?.[0];
  if (!firstSpaced ? words.length < 2 : exists(firstSpaced)) return [glob];
  // Where it could be either, both count: a pattern too many is noticed, and one too few is not.
  return words.every((word) => /[/.*]/.test(word) || exists(word)) ? words : [glob, ...words];
}
