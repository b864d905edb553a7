import { countOf } from "../common/lists.js";
import { linesIn } from "./name-lists.js";
import { claimsIn, type Item, outlineOf, straysIn } from "./outline.js";
import { type Lines, type Syntax, syntaxOf } from "./syntax.js";
import { marked } from "./text.js";

export interface Findings {
  /** Each second or later claim of one name under one parent. */
  readonly repeats: readonly { readonly name: string; readonly hunk: string }[];
  /** The names that stand twice only because both sides define them. */
  readonly twice: Lines;
  /** The lines that have come under another heading, or into another function. */
  readonly hunks: Lines;
}

/** What is wrong with a merge as a whole. `versions` are the merged file, its base, and its sides. */
export function examineLines(versions: readonly Lines[], syntax: Syntax): Findings {
  const outlines = versions.map((lines) => outlineOf(lines, syntax));
  const all = outlines.map((outline) => {
    const claimed = new Map<string, Item>();
    return outline.flatMap((item) =>
      claimsIn(item, syntax).flatMap(({ name, key }) => {
        const first = claimed.get(key);
        claimed.set(key, item);
        return first ? { name, hunk: marked("+", [first.line, "…\n", item.line]) } : [];
      }),
    );
  });
  const names = all.map((repeats) => repeats.map(({ name }) => name));
  const counts = names.map(countOf);
  const isTwice = (name: string): boolean => {
    const [merged = 0, base = 0, ours = 0, theirs = 0] = counts.map((count) => count(name));
    return merged > Math.max(ours, theirs, ours + theirs - base);
  };
  // Two exported functions of one name are one fault.
  const twice = [...new Set(names[0])].filter((it) => isTwice(it) && !isTwice(it.split("the export ")[1] ?? ""));
  const strays = straysIn(outlines[0] ?? [], outlines.slice(2), syntax);
  const above = (item?: Item): Lines => (item ? [...above(item.parent), item.line] : []);
  const hunks = strays.map(
    ({ line, parent }, at) => marked(" ", parent === strays[at - 1]?.parent ? [] : above(parent)) + marked("+", [line]),
  );
  return { repeats: all[0] ?? [], twice, hunks: hunks.length > 0 ? [hunks.join("")] : [] };
}

/** The same for a file that git has merged. There, only in a changelog is another heading likely to be a mistake. */
export function examineMerge(path: string, ...versions: Lines): Findings {
  const syntax = syntaxOf(path, versions[0]);
  const found = examineLines(
    versions.map((text) => linesIn(`${text}\n`, syntax)),
    syntax,
  );
  return syntax === "prose" && /change|history|news|release/i.test(path) ? found : { ...found, hunks: [] };
}
