import * as z from "zod";
import { parseJson } from "../../common/files.js";
import { GAP, printable, unicodeEscape } from "../../common/text.js";

// GitHub, git and release tools act on some words of a commit message. Text that Arial only quotes must do nothing.

const CLOSING =
  /\b((?:close[sd]?|fix(?:e[sd])?|resolve[sd]?)(?: ?:)?\s{0,99})((?:[\w.-]{1,100}\/[\w.-]{1,100})?#\d+|\bGH-\d+|https?:\/\/\S{1,300}\/(?:issues|pull)\/\d+)/gi;
const SKIPPING = /\[((?:skip|no)[\s_-]+[\w -]{1,20}|[\w -]{1,20}[\s_-]skip)\]/gi;
/** Wrapping can bring any word to the start of a line, so these count wherever they stand. */
const KNOWN_TRAILER =
  /\b(\w+-by|on-behalf-of|Arial-[\w-]{1,30}|skip-checks|request-checks|Release-As|Change-Id|BREAKING[\s-]CHANGES?)[ \t]*:/gi;
const MENTION = /(?<!\w)@(?=\w)/g;
/** Git looks for no trailer below either of these. */
const DIVIDER = /^(?:---(?=\s|$)|. -+ >8 -+$)/gm;

/** The same words, which close no issue, call nobody, forge no trailer and skip no CI. */
export const inertMessage = (text: string): string =>
  printable(text)
    .replace(SKIPPING, "($1)")
    .replace(/\*{3}NO_CI\*{3}/g, "NO_CI")
    .replace(KNOWN_TRAILER, "$1 -")
    .replace(CLOSING, "$1($2)")
    .replace(MENTION, `@${GAP}`)
    .replace(DIVIDER, " $&");

/** For a trailer that is read back exactly: JSON, in whose strings the signs of any live words are escaped. */
export const exactValue = (value: unknown): string =>
  JSON.stringify(value).replace(/"[^"\\]*(?:\\.[^"\\]*)*"?/g, (text) =>
    inertMessage(text) === text ? text : text.replace(/[[#@*:\p{Cc}\u202a-\u202e\u2066-\u2069-]/gu, unicodeEscape),
  );

/** A name in a trailer. Nearly all stand as they are, which is how earlier versions wrote every one. */
export const writeName = (name: string): string =>
  exactValue(name) === JSON.stringify(name) && !/^"|\p{Cc}/u.test(name) ? name : exactValue(name);

export const readName = (written: string): string =>
  (written.includes("\\") ? parseJson(written, z.string()) : undefined) ?? written;
