import { createHash } from "node:crypto";
import { stripVTControlCharacters } from "node:util";
import { closest, distance } from "fastest-levenshtein";

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** `a, b, c and 7 more`. */
export function listOf(items: readonly string[], most = 10): string {
  const rest = items.length - most;
  return items.slice(0, most).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

export const formatUsd = (usd: number): string => `$${usd.toFixed(usd > 0 && usd < 0.01 ? 4 : 2)}`;

/** Cuts to `most` UTF-16 units, and never within a surrogate pair. */
export function clip(text: string, most: number): string {
  return text.length <= most ? text : `${text.slice(0, most - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** The last `most` characters, in at most `lines` lines. An ellipsis says that there were more. */
export function endOf(text: string, most: number, lines = most): string {
  const end = text.slice(-most).split("\n").slice(-lines).join("\n");
  return end.length < text.length ? `…${end.replace(/^[\udc00-\udfff]/, "")}` : text;
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: removing them is the point
const CONTROLS = /[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

/** Without a terminal's escapes, control characters, and the marks that turn text round. Lines and tabs stay. */
export const printable = (text: string): string =>
  stripVTControlCharacters(text).replace(/\r\n?/g, "\n").replace(CONTROLS, "");

/** Breaks a pattern without showing. */
export const GAP = "\u200b";

/** How JSON writes any character. */
export const unicodeEscape = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** A name as it is typed in a shell. */
export const typed = (name: string): string =>
  /^[\p{L}\p{N}_.-]+$/u.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`;

export const oneLine = (text: string): string => text.replace(/\s+/g, " ").trim();

/** The one of `known` that is most like `word`, however far off. */
export const nearest = (word: string, known: readonly string[]): string | undefined =>
  known.length > 0 ? closest(word.slice(0, 200).toLowerCase(), known) : undefined;

/** ` Did you mean "x"?` when one of `known` is a typo away, else nothing. */
export function didYouMean(word: string, known: readonly string[]): string {
  if (known.length === 0 || word.length > 200) return "";
  const best = closest(word.toLowerCase(), known);
  return distance(word.toLowerCase(), best.toLowerCase()) <= 2 ? ` Did you mean "${best}"?` : "";
}

export const sha256 = (text: string): string => createHash("sha256").update(text).digest("hex");

/** A readable name that is safe in a ref and a file name, and as unique as `key`. */
export function safeName(name: string, key: string): string {
  const slug = name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "-")
    .slice(0, 48)
    .replace(/^-|-$/g, "");
  // Names in another script all lose their slug, so the hash alone has to tell thousands apart.
  return `${slug || "spec"}-${sha256(key).slice(0, slug === name.toLowerCase() ? 6 : 12)}`;
}

export const shellWord = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;

/** A command as a message shows it. A long value of a variable would crowd out what is run. */
export const commandText = (command: string): string => clip(oneLine(command).replace(/="[^"]{40,400}"/g, "=…"), 80);
