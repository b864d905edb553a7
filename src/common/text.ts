import { createHash } from "node:crypto";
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

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

export const oneLine = (text: string): string => text.replace(/\s+/g, " ").trim();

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
