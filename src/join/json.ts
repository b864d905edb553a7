import { getNodeValue, type Node, type ParseError, parseTree } from "jsonc-parser";
import { type JsonValue, type Layout, layoutOf, type Member, render, sourceOf } from "./json-layout.js";
import { joinSequences, orderKeptBy } from "./sequences.js";
import { canonical, holdsBoth } from "./values.js";

function parse(source: string): JsonValue | undefined {
  const errors: ParseError[] = [];
  const node = parseTree(source.replace(/^\ufeff/, " "), errors, { allowTrailingComma: true });
  return node && errors.length === 0 ? { source, node } : undefined;
}

/** Joins JSON, with or without comments, by key. Every member keeps the text that its side gave it. */
export function joinJson(...versions: [base: string, ours: string, theirs: string]): string | undefined {
  const [base, ours, theirs] = versions.map(parse);
  if (!ours || !theirs || (!base && versions[0].trim() !== "")) return undefined;
  const before = ({ source, node }: JsonValue): string => source.slice(0, node.offset);
  const after = ({ source, node }: JsonValue): string => source.slice(node.offset + node.length);
  const [top, bottom] = [before, after].map((part) => pick(base && part(base), part(ours), part(theirs)));
  const value = joinValues(base, ours, theirs, "");
  if (top === undefined || bottom === undefined || value === undefined) return undefined;
  const joined = parse(top + value + bottom);
  const [was, a, b, result] = [base, ours, theirs, joined].map((piece): unknown => piece && getNodeValue(piece.node));
  return holdsBoth(was, a, b, result) ? joined?.source : undefined;
}

/** The side that changed some space or comment. Two changes of space alone do not matter. */
function pick(base: string | undefined, ours: string, theirs: string): string | undefined {
  if (ours === base) return theirs;
  if (theirs === base || ours.trim() === theirs.trim()) return ours;
  const was = base?.trim() ?? "";
  return theirs.trim() === was ? ours : ours.trim() === was ? theirs : undefined;
}

function joinValues(base: JsonValue | undefined, ours: JsonValue, theirs: JsonValue, name: string): string | undefined {
  const [was, a, b] = [base && sourceOf(base), sourceOf(ours), sourceOf(theirs)];
  if (a === b || b === was) return a;
  if (a === was) return b;
  const { type }: Node = ours.node;
  if ((type !== "object" && type !== "array") || theirs.node.type !== type || (base && base.node.type !== type))
    return undefined;
  const [before, left, right] = [base && layoutOf(base), layoutOf(ours), layoutOf(theirs)];
  if (!left || !right || (base && !before)) return undefined;
  const old = before?.members ?? [];
  const members =
    type === "object"
      ? joinMembers(old, left.members, right.members, name)
      : joinItems(old, left.members, right.members);
  const filled = (layout?: Layout): layout is Layout => layout !== undefined && layout.members.length > 0;
  const end =
    filled(left) && filled(right) ? pick(before?.end, left.end, right.end) : (filled(left) ? left : right).end;
  if (!members || end === undefined) return undefined;
  return render(members, end, [left, right, before].filter(filled), type);
}

function joinMember(base: Member | undefined, ours: Member, theirs: Member): Member | undefined {
  const [lead, label, trail] = (["lead", "label", "trail"] as const).map((part) =>
    pick(base?.[part], ours[part], theirs[part]),
  );
  const text = joinValues(base?.value, ours.value, theirs.value, ours.key);
  if (lead === undefined || label === undefined || trail === undefined || text === undefined) return undefined;
  return { ...ours, lead, label, trail, text };
}

type Members = readonly Member[];
const keysOf = (members: Members): string[] => members.map(({ key }) => key);
const wholeText = ({ lead, text, trail }: Member): string => lead.trim() + text + trail.trim();

function joinMembers(base: Members, ours: Members, theirs: Members, name: string): Member[] | undefined {
  const byKey = (members: Members): Map<string, Member> => new Map(members.map((member) => [member.key, member]));
  const [before, a, b] = [byKey(base), byKey(ours), byKey(theirs)];
  if (before.size < base.length || a.size < ours.length || b.size < theirs.length) return undefined;
  const joined: Member[] = [];
  for (const key of orderOf(keysOf(base), keysOf(ours), keysOf(theirs), name)) {
    const [was, left, right] = [before.get(key), a.get(key), b.get(key)];
    const member = left && right ? joinMember(was, left, right) : (left ?? right);
    if (!member) return undefined;
    if (!was || (left && right)) joined.push(member);
    // One side removed what the other changed.
    else if (wholeText(member) !== wholeText(was)) return undefined;
  }
  return joined;
}

/** Sorted keys stay sorted. Otherwise each new key follows the key that it followed, the target's new ones first. */
function orderOf(base: readonly string[], ours: readonly string[], theirs: readonly string[], name: string): string[] {
  const order = (base.length > 1 || /dependencies$|^packages$/i.test(name)) && orderKeptBy(base, ours, theirs);
  // A key that one side removed has no place, and only has to be looked at.
  const keys = [...new Set([...(joinSequences(base, ours, theirs) ?? []), ...ours, ...theirs])];
  return order ? keys.sort(order) : keys;
}

function joinItems(base: Members, ours: Members, theirs: Members): Member[] | undefined {
  const known = new Map<string, Member>();
  const idsOf = (members: Members): string[] =>
    members.map((member) => {
      const comments = wholeText(member).match(/(?<=^|\s)\/[/*].*/gm) ?? [];
      const id = canonical([getNodeValue(member.value.node), comments]);
      known.set(id, member);
      return id;
    });
  const [before, b, a] = [idsOf(base), idsOf(theirs), idsOf(ours)];
  const ids = joinSequences(before, a, b, (...versions) => {
    const [was, left, right] = versions.map((id) => known.get(id));
    const member = left && right && joinMember(was, left, right);
    if (member) known.set(versions.join(), member);
    return member && versions.join();
  });
  return ids?.flatMap((id) => known.get(id) ?? []);
}
