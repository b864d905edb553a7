import { type Block, blocksOf, isBalanced, isFilled } from "./blocks.js";
import { areSame, largerOf } from "./edits.js";
import { namesOf } from "./names.js";
import { type NeighbouringLines, oneAfterOther } from "./order.js";
import { isListEntry } from "./safe-joins.js";
import { headingLevel, isBullet, isFlag, isImport, type Lines, type Syntax } from "./syntax.js";

/** Both sides' lines for one point, or nothing if they contradict each other or have no safe order. */
export function joinInsertions(
  ours: Lines,
  theirs: Lines,
  syntax: Syntax,
  around?: NeighbouringLines,
): Lines | undefined {
  if (areSame(ours, theirs)) return ours;
  const [a, b] = [blocksOf(ours, syntax), blocksOf(theirs, syntax)];
  if (a.length > 0 && b.length > 0 && !(isBalanced(ours, syntax) && isBalanced(theirs, syntax))) return undefined;
  const larger = largerOf(textsOf(a), textsOf(b)) && largerOf(ours, theirs);
  if (larger) return larger;
  const pairs = pairUp(a, b, syntax);
  if (pairs.length === 0) return oneAfterOther(ours, theirs, syntax, around);

  const parts: (Lines | undefined)[] = [];
  let [fromA, fromB] = [0, 0];
  for (const [toA, toB] of pairs) {
    const [inA, inB] = [a[toA], b[toB]];
    if (!inA || !inB || toB < fromB) return undefined;
    parts.push(oneAfterOther(linesOf(a.slice(fromA, toA)), linesOf(b.slice(fromB, toB)), syntax));
    parts.push(inA.text === inB.text ? longer(inA.lines, inB.lines) : joinUnderHead(inA, inB, syntax));
    [fromA, fromB] = [toA + 1, toB + 1];
  }
  parts.push(oneAfterOther(linesOf(a.slice(fromA)), linesOf(b.slice(fromB)), syntax));
  parts.push(longer(ours.slice(linesOf(a).length), theirs.slice(linesOf(b).length)));
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

/** Of lines that differ only in how many are blank. */
const longer = (a: Lines, b: Lines): Lines => (a.length < b.length ? b : a);
const textsOf = (blocks: readonly Block[]): string[] => blocks.map(({ text }) => text);
const linesOf = (blocks: readonly Block[]): string[] => blocks.flatMap(({ lines }) => lines);

const opensEntries = ({ head }: Block, syntax: Syntax): boolean =>
  (headingLevel(head, syntax) > 0 && namesOf(head, syntax).length > 0) ||
  (syntax === "yaml" && /^\s*[^\s-].*:\r?\n/.test(head));

/** The places in `a` and `b` of the blocks that are one and the same on both sides, and so stand once. */
function pairUp(a: readonly Block[], b: readonly Block[], syntax: Syntax): (readonly [number, number])[] {
  if ([...a, ...b].some(({ head }) => isFlag(head))) return [];
  const [ours = [], theirs = []] = [a, b].map((blocks) => {
    // A statement or a sentence may be needed by each side's own lines, and so may the entries below it.
    let isBound = false;
    return blocks.map((block) => {
      if (opensEntries(block, syntax)) return block.head;
      if (namesOf(block.head, syntax).length > 0) return block.text;
      isBound ||= !isListEntry(block, syntax, "") || /^\s*\d[\d.]*,/.test(block.head);
      return isBound ? undefined : block.text;
    });
  });
  const places = new Map(theirs.map((key, at) => [key, at]));
  return ours.flatMap((key, at) => (key !== undefined && places.has(key) ? [[at, places.get(key) ?? 0] as const] : []));
}

/** Both add the same heading, table or YAML key, each with entries of its own. */
function joinUnderHead(a: Block, b: Block, syntax: Syntax): Lines | undefined {
  const split = ({ lines, head }: Block): [Lines, Lines] => {
    const top = lines.indexOf(head);
    const at = lines.findIndex((line, index) => index > top && isFilled(line));
    return at < 0 ? [lines, []] : [lines.slice(0, at), lines.slice(at)];
  };
  const [[top, ours], [otherTop, theirs]] = [split(a), split(b)];
  if (!areSame(top.filter(isFilled), otherTop.filter(isFilled))) return undefined;
  if (syntax === "prose" && !differInEntries(ours, theirs, syntax)) return undefined;
  const body = joinInsertions(ours, theirs, syntax);
  return body && [...longer(top, otherTop), ...body];
}

/** Whether all that only one side has is list entries, imports or sections, and not another wording of one text. */
export function differInEntries(ours: Lines, theirs: Lines, syntax: Syntax): boolean {
  const [a, b] = [blocksOf(ours, syntax), blocksOf(theirs, syntax)];
  const [inA, inB] = [new Set(textsOf(a)), new Set(textsOf(b))];
  const isEntry = (head: string): boolean =>
    (syntax !== "code" && syntax !== "prose") || isBullet(head) || isImport(head) || headingLevel(head, syntax) > 0;
  return [...a, ...b].every(({ head, text }) => (inA.has(text) && inB.has(text)) || isEntry(head));
}
