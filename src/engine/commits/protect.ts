import { existsSync } from "node:fs";
import { join } from "node:path";
import picomatch from "picomatch";
import type { Problem } from "../../common/problem.js";
import { listOf } from "../../common/text.js";
import type { Settings } from "../../settings/load.js";

const OPTIONS = { dot: true, nonegate: true, flags: "s" };
const escaped = (text: string, special: RegExp): string => text.replace(special, "\\$&");

/** All the ways in which a pattern may be meant. Brackets are part of many a path: `app/(auth)`, `pages/[id]`. */
function readings(pattern: string): string[] {
  const glob = pattern.replace(/^\.?\/|(?<!\/)\/+$/g, "");
  if (!glob || glob === ".") return ["**"];
  // As in .gitignore, `*.lock` means any folder, and `/*.lock` the top.
  const anywhere = /[*?]/.test(glob) && !pattern.replace(/(?<!\/)\/+$/, "").includes("/") ? "**/" : "";
  const forms = [glob, escaped(glob, /[()[\]+@!|]/g), escaped(glob, /[()[\]+@!|{}\\]/g)];
  // Whoever names a folder means what is in it.
  return [...new Set(forms)].flatMap((form) => [anywhere + form, `${anywhere}${form}/**`]);
}

/**
 * A pattern that names an existing path means that path, and no other. `exists` is asked about the folder or file
 * that a pattern begins with.
 */
export function isProtectedBy(
  patterns: readonly string[],
  exists: (path: string) => boolean,
): (path: string) => boolean {
  const globs = patterns.flatMap((pattern) => {
    const parts = pattern.replace(/^\.?\/|(?<!\/)\/+$/g, "").split("/");
    const depth = parts.findLastIndex((_, last) => exists(parts.slice(0, last + 1).join("/"))) + 1;
    const literal = escaped(parts.slice(0, depth).join("/"), /[()[\]+@!|{}\\*?]/g);
    if (!literal || literal === ".") return readings(pattern);
    if (depth === parts.length) return [literal, `${literal}/**`];
    return readings(`/${parts.slice(depth).join("/")}`).map((rest) => `${literal}/${rest}`);
  });
  return picomatch(globs, OPTIONS);
}

export function refuseProtected(
  { settings, repo }: { readonly settings: Settings; readonly repo: { readonly root: string } },
  changes: readonly { path: string }[],
): Problem | undefined {
  if (settings.protect.length === 0) return undefined;
  const isProtected = isProtectedBy(settings.protect, (path) => existsSync(join(repo.root, path)));
  const paths = changes.map(({ path }) => path).filter((path) => isProtected(path));
  if (paths.length === 0) return undefined;
  const message = `The work changes protected paths: ${listOf(paths)}. Change "protect" to allow that, or run again to have the agent leave them alone.`;
  return { code: "protected", message };
}
