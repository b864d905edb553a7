import { type Block, blocksOf, isBalanced, isFilled } from "./blocks.js";
import { areSame, contains } from "./edits.js";
import { identityOf, numberGiven } from "./names.js";
import { type NeighbouringLines, oneAfterOther } from "./order.js";
import { headingLevel, isBlank, isBullet, isFlag, isImport, type Syntax } from "./syntax.js";

type Lines = readonly string[];

/** Both sides' lines for one point, or nothing if they contradict each other or have no safe order. */
export function joinInsertions(
  ours: Lines,
  theirs: Lines,
  syntax: Syntax,
  around?: NeighbouringLines,
): Lines | undefined {
  if (areSame(ours, theirs)) return ours;
  const [a, b] = [blocksOf(ours, syntax), blocksOf(theirs, syntax)];
  if (a.length > 0 && b.length > 0) {
    if (!isBalanced(ours, syntax) || !isBalanced(theirs, syntax) || takeOneNumber(a, b)) return undefined;
    if (contains(textsOf(a), textsOf(b)) && contains(ours, theirs)) return ours;
    if (contains(textsOf(b), textsOf(a)) && contains(theirs, ours)) return theirs;
  }
  const pairs = pairUp(a, b, syntax);
  if (!pairs) return undefined;
  if (pairs.length === 0) return oneAfterOther(ours, theirs, syntax, around);

  const parts: (Lines | undefined)[] = [];
  let [fromA, fromB] = [0, 0];
  for (const [inA, inB] of pairs) {
    const [toA, toB] = [a.indexOf(inA), b.indexOf(inB)];
    if (toB < fromB) return undefined;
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

/** Two members of an enum, or two fields of a message, that each took the next number. */
function takeOneNumber(a: readonly Block[], b: readonly Block[]): boolean {
  const taken = new Map(a.map(({ head }) => [numberGiven(head), head]));
  return b.some(({ head }) => numberGiven(head) !== undefined && (taken.get(numberGiven(head)) ?? head) !== head);
}

const ENDS_IN_COMMA = /^\s*[^\s\d].*,\s*((\/\/|#)[^\n]*\n)?$/s;

/** Sharing this many plain lines, two insertions are two versions of one text. */
const SAME_TEXT_LINES = 4;

/** The blocks that are one and the same on both sides, and so stand once. */
function pairUp(a: readonly Block[], b: readonly Block[], syntax: Syntax): (readonly [Block, Block])[] | undefined {
  if ([...a, ...b].some(({ head }) => isFlag(head))) return [];
  const differsAt = [...a, undefined].findIndex((block, index) => !block || block.text !== b[index]?.text);
  // Above a rule of CSS, a line that ends in a comma is one of its selectors.
  const hasRule = [...a, ...b].some(({ text }) => /^[^(=\n]*\{.*\}\s*$/s.test(text));
  const isEntry = ({ head, text }: Block): boolean =>
    syntax === "list" ||
    isImport(head) ||
    isBullet(head) ||
    head.startsWith("|") ||
    (!hasRule && ENDS_IN_COMMA.test(text));
  // A statement or a sentence may be needed by each side's own lines, and so may the entries below it.
  const bound = new Set(
    [a, b].flatMap((blocks) => {
      const at = blocks.findIndex(
        (block, index) => index >= differsAt && !isEntry(block) && !identityOf(block.head, syntax),
      );
      return at < 0 ? [] : blocks.slice(at).filter(({ head }) => !isImport(head));
    }),
  );
  const keyOf = (block: Block): string | undefined =>
    identityOf(block.head, syntax) ?? (isEntry(block) && !bound.has(block) ? block.text : undefined);
  const twinOf = (block: Block): Block | undefined => {
    const key = keyOf(block);
    const isAssignment = syntax === "code" && /^\s+[\w$.]+\s*=.*[^,\s]\s*$/s.test(block.text);
    if (key === undefined || (isAssignment && byText.has(block.text))) return undefined;
    return b.find((other) => other.text === block.text && keyOf(other) === key) ?? byKey.get(key);
  };
  const byKey = new Map(b.map((block) => [keyOf(block), block]));
  const byText = new Set(textsOf(b));
  const repeated = a.filter((block) => keyOf(block) === undefined && byText.has(block.text));
  const opening = a.slice(0, differsAt);
  const isOnlyOpening = repeated.every((block) => opening.includes(block));
  if (!isOnlyOpening && repeated.length >= SAME_TEXT_LINES) return undefined;
  // Between blank lines, or before a closing `;` or tag, a first line that is alike opens each side's own record.
  const opensRecord = [a, b].some(
    (blocks) =>
      linesOf(blocks).some(isBlank) ||
      (/;\s*$/.test(blocks.at(-1)?.text ?? "") && !/[;}]\s*$/.test(opening.at(-1)?.text ?? "")),
  );
  const isParagraph = [a, b].every((blocks) => isBlank(blocks[differsAt]?.lines[0] ?? ""));
  const endAlike = linesOf(a).at(-1) === linesOf(b).at(-1);
  const sharesOpening = isOnlyOpening && (isParagraph || !(opensRecord || endAlike));
  return a.flatMap((block, index) => {
    const twin = index < differsAt && sharesOpening ? b[index] : twinOf(block);
    return twin ? [[block, twin] as const] : [];
  });
}

/** Both add the same heading, table or YAML key, each with entries of its own. */
function joinUnderHead(a: Block, b: Block, syntax: Syntax): Lines | undefined {
  const opens = headingLevel(a.head, syntax) > 0 || (syntax === "yaml" && /:\s*$/.test(a.head));
  if (!opens) return undefined;
  const split = ({ lines, head }: Block): [Lines, Lines] => {
    const at = lines.findIndex((line, index) => index > lines.indexOf(head) && isFilled(line));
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
  const shared = new Set(textsOf(a).filter((text) => textsOf(b).includes(text)));
  const isEntry = (head: string): boolean =>
    syntax !== "code" && syntax !== "prose" ? true : isBullet(head) || isImport(head) || headingLevel(head, syntax) > 0;
  return [...a, ...b].every(({ head, text }) => shared.has(text) || isEntry(head));
}
