import { type Block, blocksOf, isBalanced } from "./blocks.js";
import { type Edit, isInsertion } from "./edits.js";
import { isNameList } from "./name-lists.js";
import { declaredBy, keyOf, literalOf } from "./names.js";
import type { ScopeAt } from "./outline.js";
import { bare, headingLevel, isBullet, isComment, isImport, isPreamble, type Lines, type Syntax } from "./syntax.js";

// The joins that are safe by rule. Any other is shown to a reviewer. JSON, YAML and TOML are proved by `values.ts`.

type Rule = (block: Block, syntax: Syntax, parent: string) => boolean;

const isImportOrExport: Rule = ({ head }, syntax) => syntax === "code" && (isImport(head) || isNameList(head));
const isKeyed: Rule = ({ head }, syntax, parent) => !isCall(parent) && keyOf(head, syntax, parent) !== undefined;
const isDeclaration: Rule = ({ head, text }, syntax, parent) =>
  head ? declaredBy(head, syntax, parent) !== undefined : text.trim().split("\n").every(isComment);
const isProse: Rule = (_, syntax) => syntax === "prose";

/** Arguments and parameters go by their place, so they are no list. */
const isCall = (parent: string): boolean => /[\w>]\($/.test(parent.trimEnd());

export const isListEntry: Rule = ({ head, lines, text }, syntax, parent) => {
  if (syntax !== "code") return (syntax === "list" && !head.startsWith("!")) || isBullet(head) || head.startsWith("|");
  const endsInComma =
    /^\s/.test(head) &&
    bare(lines.at(-1) ?? "")
      .trimEnd()
      .endsWith(",");
  return (
    (endsInComma && !isCall(parent)) ||
    parent.trimEnd().endsWith("[") ||
    /^\s*<(li|option|dependency)\b.*<\/\1>\s*$/s.test(text)
  );
};

const MAY_CHANGE = [isImportOrExport, isListEntry, isKeyed];
const MAY_BE_ADDED = [...MAY_CHANGE, isDeclaration, isProse];

/** What an entry is known by: a record's id or path, a row's first cell, an item's number, or a line's first word. */
const RECORD_ID = /\b(id|name|key|path|artifactId)["']? ?[:=>] ?["']?([^\s"',<]+)/g;
const ENUM_LIKE = /\b[A-Z]\w* = |freeze\(|\benum\b/;
const ROW_ID = /^\|[^|]*|^\s*(?!1\.)\d+\. /;

/** What no other new block in the same place may have. Imports and headings that both sides add are made one. */
function claimsOf(block: Block, syntax: Syntax, parent: string): (string | undefined)[] {
  const { head, text, lines } = block;
  if (isImportOrExport(block, syntax, parent) || headingLevel(head, syntax) > 0) return [];
  if (syntax === "list") return [/^[^\s,]+/.exec(head)?.[0]];
  if (syntax === "prose") return [ROW_ID.exec(head)?.[0].trim()];
  const name = declaredBy(head, syntax, parent) ?? keyOf(head, syntax, parent);
  const labels = lines.slice(0, lines.indexOf(head)).filter((line) => isPreamble(line, syntax) && !isComment(line));
  const ids = name ? [name] : [...text.matchAll(RECORD_ID)].map(([, field, id]) => `${field} ${id}`);
  return [
    ...ids,
    // PHP and PowerShell ignore the case.
    /^(?:\w+ ){0,3}(function [\w-]+)/.exec(head.trim())?.[1]?.toLowerCase(),
    ids[0] ?? /^\s*(?:[[(]|\w+\()?["']?([^\s"',]+)["']?,/.exec(head)?.[1],
    syntax === "code" ? literalOf(head) : undefined,
    ENUM_LIKE.test(parent) ? /: \d+\b/.exec(head)?.[0] : undefined,
    ...labels.filter((line) => /["']/.test(line)).map((line) => line.trim().replaceAll("'", '"')),
  ];
}

/** Whether the `sides`' edits of `base`, which touch, are safe together. */
export function areSafeTogether(
  base: Lines,
  sides: readonly (readonly Edit[])[],
  syntax: Syntax,
  scopeAt: ScopeAt,
): boolean {
  const claimed = new Map<string | undefined, { side: number; text: string }>();
  const isSafe = (edit: Edit, side: number, lines: Lines): boolean =>
    isBalanced(lines, syntax) &&
    blocksOf(lines, syntax).every((block) => {
      const { line: parent = "", has } = scopeAt(edit.start, block.head);
      const claims = lines === edit.lines ? claimsOf(block, syntax, parent).filter(Boolean) : [];
      const rivals = claims.flatMap((claim) => claimed.get(claim) ?? []);
      for (const claim of claims) if (!claimed.has(claim)) claimed.set(claim, { side, text: block.text });
      // To give a name that is there another value is a step, and the order of steps matters.
      if (isInsertion(edit) && claims.some((claim) => claim && has(claim))) return false;
      const rules = isInsertion(edit) ? MAY_BE_ADDED : MAY_CHANGE;
      return (
        rules.some((rule) => rule(block, syntax, parent)) &&
        rivals.every((it) => it.side === side || it.text === block.text)
      );
    });
  return sides.every((edits, side) =>
    edits.every((edit) => isSafe(edit, side, edit.lines) && isSafe(edit, side, base.slice(edit.start, edit.end))),
  );
}
