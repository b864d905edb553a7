import {
  bracketsOpened,
  headingLevel,
  indentOf,
  isBlank,
  isPreamble,
  isSequel,
  type Lines,
  quotedAt,
  type Syntax,
} from "./syntax.js";

/** Something that stands by itself: an import, a function with its comment, a list entry, a section. */
export interface Block {
  /** With the blank lines before it. */
  readonly lines: Lines;
  /** Its first line that is no comment or decorator, or nothing if it has only those. */
  readonly head: string;
  /** Its lines less the blank ones around them, to compare by. */
  readonly text: string;
}

/** Splits added lines into blocks. Blank lines at the end are in none. */
export function blocksOf(lines: Lines, syntax: Syntax): Block[] {
  const blocks: { lines: string[]; head: string }[] = [];
  let blanks: string[] = [];
  let depth = 0;
  const [quoted, opened] = [quotedAt(lines, syntax), bracketsOpened(lines, syntax)];
  for (const [index, line] of lines.entries()) {
    if (isBlank(line)) {
      blanks.push(line);
      continue;
    }
    const open = blocks.at(-1);
    const isInside = depth > 0 || quoted[index];
    const block = open && (isInside || continues(open, line, syntax)) ? open : { lines: [], head: "" };
    if (block !== open) blocks.push(block);
    block.lines.push(...blanks, line);
    if (!block.head && !isInside && !isPreamble(line, syntax)) block.head = line;
    blanks = [];
    depth = Math.max(0, depth + (opened[index] ?? 0));
  }
  return blocks.map((block) => ({ ...block, text: block.lines.slice(block.lines.findIndex(isFilled)).join("") }));
}

export const isFilled = (line: string): boolean => !isBlank(line);

function continues({ head, lines }: Omit<Block, "text">, line: string, syntax: Syntax): boolean {
  if (!head) return true;
  const [section, level] = [headingLevel(head, syntax), headingLevel(line, syntax)];
  if (section > 0 || level > 0) return section > 0 && (level === 0 || level > section);
  if (depthOf(line, syntax) > depthOf(head, syntax)) return true;
  return (
    syntax === "code" &&
    (isSequel(line) ||
      (/^\s*\{\s*$/.test(line) && !/[,;}]\s*$/.test(lines.at(-1) ?? "")) ||
      /\\\s*$/.test(lines.at(-1) ?? ""))
  );
}

/** How far lines are from being whole blocks. Of the places that a diff may give an insertion, the lowest is meant. */
export function raggedness(lines: Lines, syntax: Syntax): number {
  const quoted = quotedAt(lines, syntax);
  const filled = lines.filter((line, at) => !quoted[at] && isFilled(line));
  const [first, last] = [filled[0], filled.at(-1)];
  if (first === undefined || last === undefined) return 0;
  const faults = [
    !isBalanced(lines, syntax),
    filled.some((line) => indentOf(line) < indentOf(first)),
    syntax === "code" && isSequel(first),
    isPreamble(last, syntax) || headingLevel(last, syntax) > 0,
    headingLevel(first, syntax) === 0 && filled.some((line) => headingLevel(line, syntax) > 0),
    filled.some((line) => /^\s*\*\//.test(line)),
  ];
  return faults.filter(Boolean).length;
}

/** Whether the lines close no bracket that they did not open, and leave no bracket, string or comment open. */
export function isBalanced(lines: Lines, syntax: Syntax): boolean {
  let depth = 0;
  for (const opened of bracketsOpened(lines, syntax)) {
    depth += opened;
    if (depth < 0) return false;
  }
  return depth === 0 && !quotedAt(lines, syntax).at(-1);
}

const BELOW_ALL_HEADINGS = 100;

/** How deeply the line is nested, by its indentation or its heading. */
export function depthOf(line: string, syntax: Syntax): number {
  // The entries of a list in YAML need not be indented below their key.
  const isEntry = syntax === "yaml" && /^\s*-\s/.test(line);
  return headingLevel(line, syntax) || BELOW_ALL_HEADINGS + indentOf(line) + (isEntry ? 0.5 : 0);
}

/**
 * Whether `after` means below `before` what it meant without it. It does not if `before` ends in a comment or a
 * decorator for something else, or if it leaves the block or the section that `after` goes on with.
 */
export function canFollow(before: Lines, after: Lines, syntax: Syntax): boolean {
  const [above, below] = [blocksOf(before, syntax), blocksOf(after, syntax)];
  const [last, next] = [above.at(-1), below[0]];
  if (!last || !next) return true;
  if (!last.head && next.head) return false;
  const first = next.head || next.text;
  if (syntax === "code" && isSequel(first) && !isSequel(above[0]?.head ?? "")) return false;
  const depth = (line: string): number =>
    syntax === "sections" && headingLevel(line, syntax) > 0 ? 1 : depthOf(line, syntax);
  return above.every(({ head, text }) => depth(head || text) >= depth(first));
}
