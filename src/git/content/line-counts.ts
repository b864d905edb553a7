import type { Git } from "../git.js";
import { readObject } from "./objects.js";
import type { TreeEntry } from "./trees.js";

// A file as how often each line stands in it. Unlike a diff, that takes a moved or indented line for the same line.

export type LineCounts = ReadonlyMap<string, number>;

/** The lines of a file, none if there is no file. Nothing at all for what is not text. */
export async function readLines(git: Git, entry: TreeEntry | undefined): Promise<string[] | undefined> {
  if (!entry) return [];
  if (!entry.mode.startsWith("100")) return undefined;
  const bytes = await readObject(git, entry.id);
  return bytes.subarray(0, 8000).includes(0) ? undefined : bytes.toString().split(/\r?\n/);
}

/** Leaves out lines that say nothing by themselves, such as a brace. */
export function countLines(lines: readonly string[]): LineCounts {
  const counts = new Map<string, number>();
  for (const line of lines.map((text) => text.trim())) {
    if (/[\p{L}\p{N}]/u.test(line)) counts.set(line, (counts.get(line) ?? 0) + 1);
  }
  return counts;
}

/** The lines that stand more often in `counts` than in `other`. */
export const surplus = (counts: LineCounts, other: LineCounts): string[] =>
  [...counts].filter(([line, count]) => count > (other.get(line) ?? 0)).map(([line]) => line);

const wordsOf = (line: string): string[] => line.match(/[\p{L}\p{N}_]+/gu) ?? [];

/** Comparing each line with each other is not worth more than this. */
const MOST_COMPARED = 2000;

/** The `lines` that did not turn into one of `others`: none of those has `share` of its words. */
export function withoutHeir(lines: readonly string[], others: readonly string[], share: number): string[] {
  if (lines.length === 0) return [];
  const heirs = others.slice(0, MOST_COMPARED).map((line) => new Set(wordsOf(line)));
  return lines.filter((line, index) => {
    const words = wordsOf(line);
    const inherits = (heir: Set<string>): boolean =>
      words.filter((word) => heir.has(word)).length >= share * words.length;
    return index >= MOST_COMPARED || !heirs.some(inherits);
  });
}
