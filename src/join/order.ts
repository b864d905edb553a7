import { canFollow, isBalanced, isFilled } from "./blocks.js";
import { areSame } from "./edits.js";
import { indentOf, isBlank, isComment, isImport, type Lines, type Syntax } from "./syntax.js";

/** The lines above and below the point at which both sides add. */
export interface NeighbouringLines {
  readonly above: Lines;
  readonly below: Lines;
}

/** The target's lines and then the workstream's, unless their meaning or a sorted list asks for the reverse. */
export function oneAfterOther(
  ours: Lines,
  theirs: Lines,
  syntax: Syntax,
  around?: NeighbouringLines,
): Lines | undefined {
  const orders = [[ours, theirs] as const, [theirs, ours] as const].filter(([first, second]) =>
    canFollow(first, second, syntax),
  );
  const [first, second] =
    orders.find((order) => around && keepsSorted(order.flat(), around, syntax)) ??
    orders.find((order) => !tearsOff(...order)) ??
    orders[0] ??
    [];
  if (!first || !second) return undefined;
  return [...(around && needsComma(first, second, around) ? withComma(first) : first), ...second];
}

/** Lines with no blank one before them go on with the list, table or paragraph above. The same holds below. */
function tearsOff(first: Lines, second: Lines): boolean {
  const isGap = (lines: Lines, at: number): boolean => isBlank(lines.at(at) ?? "");
  return (isGap(first, 0) && !isGap(second, 0)) || (isGap(second, -1) && !isGap(first, -1));
}

/** Fewer lines than this may be in order by chance. */
const LEAST_SORTED = 3;

/** Formatters, linters and people keep imports and lists in order. Where they were, they stay so. */
function keepsSorted(lines: Lines, { above, below }: NeighbouringLines, syntax: Syntax): boolean {
  const [first = ""] = lines;
  const isPeer = (line: string): boolean =>
    isFilled(line) &&
    !isComment(line) &&
    indentOf(line) === indentOf(first) &&
    isImport(line) === isImport(first) &&
    isBalanced([line], syntax) &&
    // Calls run in their order, and are not sorted.
    (isImport(line) || syntax !== "code" || !line.includes("(")) &&
    !/^(#|\[.*\]\s*$)/.test(line);
  const end = below.findIndex((line) => !isPeer(line));
  const run = [
    ...above.slice(above.findLastIndex((line) => !isPeer(line)) + 1),
    ...lines,
    ...below.slice(0, end < 0 ? undefined : end),
  ];
  const least = isImport(first) ? 1 : LEAST_SORTED;
  return run.length >= lines.length + least && lines.every(isPeer) && areSame(run, run.toSorted());
}

/** Each side added the last entry of a list whose last entry has no comma. */
function needsComma(first: Lines, second: Lines, { above, below }: NeighbouringLines): boolean {
  const [before = "", after = ""] = [above.findLast(isFilled), below.find(isFilled)];
  const isBare = (lines: Lines): boolean => /^(?!.*(\s\/\/|\s#)).*[^,;\s]\s*$/s.test(lines.at(-1) ?? "");
  const isFirstKey = /[=(:] *\{\s*$/.test(before) && /^\s*[\w$"']+: /.test(first[0] ?? "");
  const isSibling = /,\s*$/.test(before) && indentOf(before) > indentOf(after);
  // An arm of Rust's `match` has none after its block.
  const isArm = /^[^(]*(\(.*\))? => \{\s*$/.test(first[0] ?? "") && !/^\s*[\w$"']+: /.test(first[0] ?? "");
  const isInList = (before.trimEnd().endsWith("[") || isFirstKey || isSibling) && /^\s*[\]})]/.test(after);
  return isInList && !isArm && isBare(first) && isBare(second);
}

const withComma = (lines: Lines): Lines => [...lines.slice(0, -1), (lines.at(-1) ?? "").replace(/\r?\n$/, ",$&")];
