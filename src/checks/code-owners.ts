import picomatch from "picomatch";
import type { Attention } from "../common/attention.js";
import { listOf } from "../common/text.js";

/** Where a forge looks for the file, in this order. */
export const CODEOWNERS_FILES = [".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS"];

interface Rule {
  matches(path: string): boolean;
  readonly owners: readonly string[];
}

function readRules(text: string): Rule[] {
  return text.split(/\r?\n/).flatMap((line) => {
    const words = line.trim().split(/(?<!\\)\s+/);
    const end = words.findIndex((word) => word.startsWith("#"));
    const [pattern, ...owners] = end < 0 ? words : words.slice(0, end);
    if (!pattern) return [];
    const bare =
      pattern
        .replace(/^\/|\/$/g, "")
        .replaceAll("\\ ", " ")
        .replace(/[()[\]{}!+@|]/g, "\\$&") || "**";
    const glob = pattern.slice(0, -1).includes("/") ? bare : `**/${bare}`;
    // Unlike in .gitignore, `docs/*` does not reach into folders.
    const globs = [
      ...(pattern.endsWith("/") ? [] : [glob]),
      ...(pattern.endsWith("/*") ? [] : [`${glob}/*/**`, `${glob}/*`]),
    ];
    return {
      matches: picomatch(globs, { dot: true }),
      owners: owners.map((owner) => owner.replace(/^@/, "").toLowerCase()),
    };
  });
}

/** Points out those of `paths` that `codeOwners` gives to others than the spec's `owners`. */
export function findOutsideOwner(codeOwners: string, owners: readonly string[], paths: readonly string[]): Attention[] {
  const rules = readRules(codeOwners);
  const own = owners.map((owner) => owner.toLowerCase());
  const isTeam = (owner: string): boolean => owner.includes("/");
  // A workflow's token cannot see who is in a team. Someone whom the file never names may be in any.
  const mayBeInAny = own.every((owner) => !isTeam(owner) && !rules.some((rule) => rule.owners.includes(owner)));
  const outside = paths.flatMap((path) => {
    const theirs = rules.findLast(({ matches }) => matches(path))?.owners ?? [];
    const isOthers = theirs.length > 0 && !theirs.some((owner) => own.includes(owner) || (mayBeInAny && isTeam(owner)));
    return isOthers ? `${path} (${theirs.join(", ")})` : [];
  });
  if (outside.length === 0) return [];
  const message = `Changes files that CODEOWNERS does not give to ${listOf(owners)}: ${listOf(outside, 5)}.`;
  return [{ code: "outside-owner", message }];
}
