import { existsSync } from "node:fs";
import { unescape as unescapeQuery } from "node:querystring";
import { escapeRegExp, printable } from "../common/text.js";
import { type Environment, isSecretName } from "./environment.js";

export interface Secret {
  /** The variable that holds it, for messages. */
  readonly name: string;
  readonly value: string;
}

/** Anything shorter turns up in ordinary text by chance. */
const SHORTEST_SECRET = 8;
const SHORTEST_LINE = 16;

/** The values of the variables that are named as secrets, in each form in which they are likely to be printed. */
export function findSecrets(env: Environment): Secret[] {
  return Object.entries(env).flatMap(([name, raw]) => {
    const value = raw?.trim() ?? "";
    const isPath = value.startsWith("/") && existsSync(value);
    if (!isSecretName(name) || value.length < SHORTEST_SECRET || isPath) return [];
    const parts = name.endsWith("_HEADERS") ? headerValues(value) : [];
    return [value, ...parts].flatMap(formsOf).map((form) => ({ name, value: form }));
  });
}

/** The keys in `a=b,c=Bearer%20d` or in lines of `a: b`. A short value is more likely the name of a dataset. */
const headerValues = (headers: string): string[] =>
  headers
    .split(/[,\n]/)
    .map((header) =>
      unescapeQuery(header.replace(/^[^=:]*[=:]/, ""))
        .trim()
        .replace(/^(Bearer|Basic) /i, ""),
    )
    .filter((value) => value.length >= SHORTEST_LINE);

function formsOf(value: string): string[] {
  // Output is handled by the line, so a key of many lines is known by each of them.
  const lines = value.split(/[\r\n]+/).map((line) => line.trim());
  const plain = lines.length > 1 ? lines.filter((line) => line.length >= SHORTEST_LINE && !/^-----/.test(line)) : lines;
  const escaped = [JSON.stringify(value).slice(1, -1), encodeURIComponent(value)];
  return [...new Set([...plain, ...base64FormsOf(value), ...escaped])];
}

/** Without the groups of four at either end that depend on the text around the value. */
function base64FormsOf(value: string): string[] {
  const encode = (text: string): string => Buffer.from(text).toString("base64").slice(0, -4);
  const whole = [encode(value), encode(`x-access-token:${value}`)];
  if (value.length < SHORTEST_LINE) return whole;
  // As in `user:key`, where it can start at any of the three bytes of a group.
  const shifted = [" ", "  "].map((before) => encode(before + value).slice(4));
  // The `base64` command breaks its lines. The first is the same for all PEM files of a kind.
  const lines = (encode(value).match(/.{16,76}/g) ?? []).slice(value.startsWith("-----") ? 1 : 0);
  return [...whole, ...shifted, ...lines];
}

/** Makes text safe to store and show: no terminal escapes, no control characters, no known secret. */
export type Scrub = (text: string) => string;

// A password such as `postgres` is also a word. Like the variables, what is known about them holds for the process.
const publicNames = new Set<string>();
const publicValues = new Set<string>();

/** From now on, these ids, paths and titles are left whole, as is any path with a secret's value that they hold. */
export function declarePublic(names: readonly string[], secrets: readonly Secret[]): void {
  for (const { value } of secrets) {
    for (const name of names.filter((text) => text.includes(value))) {
      publicNames.add(name);
      publicValues.add(value);
    }
  }
}

export const isPublic = ({ value }: Secret): boolean => publicValues.has(value);

function redact(text: string, value: string): string {
  if (!publicValues.has(value) || !text.includes(value)) return text.replaceAll(value, "***");
  const names = [...publicNames].filter((name) => name.includes(value)).sort((a, b) => b.length - a.length);
  const path = String.raw`(?<![\w./:@-])[\w.-]{1,99}(?:/[\w.-]{1,99}){1,30}`;
  const kept = new RegExp(`(${[...names.map(escapeRegExp), path].join("|")})`, "i");
  return text
    .split(kept)
    .map((part, index) => (index % 2 ? part : part.replaceAll(value, "***")))
    .join("");
}

export function createScrub(secrets: readonly Secret[]): Scrub {
  const values = [...new Set(secrets.map(({ value }) => value))].sort((a, b) => b.length - a.length);
  // Escapes go first: a colour code in the middle of a secret would hide it from the search.
  return (text) => values.reduce(redact, printable(text));
}
