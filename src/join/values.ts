import { countOf } from "../common/lists.js";

// What a join of JSON, YAML or TOML must mean, whatever it looks like.

const isRecord = (value: unknown): value is Readonly<Record<string, unknown>> =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);

const own = (record: Readonly<Record<string, unknown>>, key: string): unknown =>
  Object.hasOwn(record, key) ? record[key] : undefined;

/** The same text for the same value, in whatever order its keys stand. */
export function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  if (!isRecord(value))
    return typeof value === "string" || value instanceof Date ? JSON.stringify(value) : String(value);
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${canonical(member)}`);
  return `{${members.sort().join()}}`;
}

/** Whether `joined` holds each side's changes to `base`, and nothing else. No key may have been given two values. */
export function holdsBoth(base: unknown, ours: unknown, theirs: unknown, joined: unknown): boolean {
  const [before, a, b, result] = [base, ours, theirs, joined].map(canonical);
  if (a === b || b === before) return result === a;
  if (a === before) return result === b;
  const was = base ?? (Array.isArray(ours) ? [] : {});
  if (isRecord(was) && isRecord(ours) && isRecord(theirs) && isRecord(joined)) {
    const keys = new Set([was, ours, theirs, joined].flatMap(Object.keys));
    return [...keys].every((key) => holdsBoth(own(was, key), own(ours, key), own(theirs, key), own(joined, key)));
  }
  if (!Array.isArray(was) || !Array.isArray(ours) || !Array.isArray(theirs) || !Array.isArray(joined)) return false;
  // A list of numbers is one value, such as a colour or a version.
  if (!base && [...ours, ...theirs].every((item) => typeof item === "number")) return false;
  return listHoldsBoth(was, ours, theirs, joined);
}

type List = readonly unknown[];

/** Entries with a name of their own are compared as a record's members are, and the rest are counted. */
function listHoldsBoth(base: List, ours: List, theirs: List, joined: List): boolean {
  const lists = [base, ours, theirs, joined];
  const isByPlace = (item: unknown, at: number): boolean => holdsBoth(item, ours[at], theirs[at], joined[at]);
  if (lists.every(({ length }) => length === base.length) && base.every(isByPlace)) return true;
  const names = [base, ours, theirs].map((list) => countOf(list.flatMap((item) => nameOf(item) ?? [])));
  const isNamed = (item: unknown): boolean => !!nameOf(item) && names.every((count) => count(nameOf(item) ?? "") < 2);
  const named = lists.map((list) => list.filter(isNamed).map((item) => [nameOf(item), item]));
  const [before, a, b, result] = named.map(Object.fromEntries);
  const others = lists.map((list) => list.filter((item) => !isNamed(item)).map(canonical));
  const counts = others.map(countOf);
  const isCountRight = (text: string): boolean => {
    const [before = 0, a = 0, b = 0, result] = counts.map((count) => count(text));
    return result === a + b - before || (a === b && result === a);
  };
  const isEachOnce = Object.keys(result).length === named[3]?.length;
  return isEachOnce && holdsBoth(before, a, b, result) && others.flat().every(isCountRight);
}

/** What an entry of a list is known by: its `id` or `name`, or the name in `requests>=2` and `PORT=80`. */
function nameOf(item: unknown): string | undefined {
  if (typeof item === "string") return /^[A-Za-z][\w.-]*(?=(\[.*\])?\s*[=<>~!])(?!.*;)/.exec(item)?.[0];
  if (!isRecord(item)) return undefined;
  const key = ["id", "name", "key", "path"].find((field) => ["string", "number"].includes(typeof own(item, field)));
  return key && `${key} ${own(item, key)}`;
}
