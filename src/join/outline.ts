import { depthOf, isFilled } from "./blocks.js";
import { declaredBy, namesOf } from "./names.js";
import { isBullet, isComment, type Lines, quotedAt, type Syntax } from "./syntax.js";

/** A line that is no comment and in no string, and the line or heading that it stands under. */
export interface Item {
  readonly at: number;
  readonly line: string;
  readonly depth: number;
  readonly parent?: Item;
}

const parentFor = (above: Item | undefined, depth: number): Item | undefined =>
  above && above.depth >= depth ? parentFor(above.parent, depth) : above;

export function outlineOf(lines: Lines, syntax: Syntax): Item[] {
  const [items, quoted]: [Item[], boolean[]] = [[], quotedAt(lines, syntax)];
  for (const [at, line] of lines.entries()) {
    if (!isFilled(line) || quoted[at] || (syntax !== "prose" && isComment(line))) continue;
    const [above, underline] = [items.at(-1), /^([=~^-])\1\1/.exec(lines[at + 1] ?? "")?.[1] ?? "none"];
    const level = syntax === "prose" ? "=-~^".indexOf(underline) + 1 : 0;
    const depth = level || depthOf(line, syntax) + (syntax === "prose" && isBullet(line) ? 0.5 : 0);
    // A brace on a line of its own opens what the line above has named.
    if (line.trim() === "{" && above?.depth === depth && !/[,;}]$/.test(above.line.trim())) continue;
    items.push({ at, line, depth, parent: parentFor(above, depth) });
  }
  return items;
}

/** What a `line` would stand under, were it put before line `at`, and whether that `has` a name already. */
export type ScopeAt = (at: number, line: string) => Partial<Item> & { has(name: string): boolean };

/** The names that `item` claims, each with a key that tells it from the same name under another parent. */
export const claimsIn = ({ line, parent }: Item, syntax: Syntax): { name: string; key: string }[] =>
  namesOf(line, syntax, parent?.line).map((name) => ({ name, key: `${parent?.at} ${name}` }));

export function scopesIn(lines: Lines, syntax: Syntax): ScopeAt {
  const items = new Map(outlineOf(lines, syntax).map((item) => [item.at, item]));
  const taken = new Set([...items.values()].flatMap((item) => claimsIn(item, syntax).map(({ key }) => key)));
  const above: (Item | undefined)[] = [undefined];
  for (const at of lines.keys()) above.push(items.get(at) ?? above[at]);
  return (at, line) => {
    const parent = parentFor(above[at], depthOf(line, syntax));
    return { ...parent, has: (name) => taken.has(`${parent?.at} ${name}`) };
  };
}

/** The lines of `merged` that stand under another heading, or in another function, than on the side that wrote them. */
export function straysIn(merged: Item[], sides: Item[][], syntax: Syntax): Item[] {
  const ids = new Map<string, number>();
  function placesIn(outline: Item[]): string[] {
    const scopes = new Map<Item | undefined, number>();
    return outline.map((item) => {
      const scope = `${scopes.get(item.parent)} ${declaredBy(item.line, syntax) ?? item.line}`;
      scopes.set(item, ids.get(scope) ?? ids.set(scope, ids.size).size - 1);
      return `${scopes.get(item.parent)} ${item.line}`;
    });
  }
  const [known, written] = [new Set(sides.flatMap(placesIn)), new Set(sides.flat().map(({ line }) => line))];
  const places = placesIn(merged);
  return merged.filter(({ line }, at) => /\w/.test(line) && written.has(line) && !known.has(places[at] ?? ""));
}
