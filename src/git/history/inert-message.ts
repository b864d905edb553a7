// GitHub, git and release tools act on some words of a commit message. Text that Arial only quotes must do nothing.

const CLOSING =
  /\b((?:close[sd]?|fix(?:e[sd])?|resolve[sd]?)(?: ?:)?\s*)((?:[\w.-]+\/[\w.-]+)?#\d+|\bGH-\d+|https?:\/\/\S+\/(?:issues|pull)\/\d+)/gi;
const SKIPPING = /\[((?:skip|no)[\s_-]+[\w -]{1,20}|[\w -]{1,20}[\s_-]skip)\]/gi;
/** Wrapping can bring any word to the start of a line, so these count wherever they stand. */
const KNOWN_TRAILER =
  /\b(\w+-by|on-behalf-of|Arial-[\w-]{1,30}|skip-checks|request-checks|Release-As|Change-Id|BREAKING[\s-]CHANGES?)[ \t]*:/gi;
/** Git looks for no trailer below either of these. */
const DIVIDER = /^(?:---(?=\s|$)|. -+ >8 -+$)/gm;

/** The same words, which close no issue, forge no trailer and skip no CI. The change is small, and can be seen. */
export const inertMessage = (text: string): string =>
  text
    .replace(SKIPPING, "($1)")
    .replace(/\*{3}NO_CI\*{3}/g, "NO_CI")
    .replace(KNOWN_TRAILER, "$1 -")
    .replace(CLOSING, "$1($2)")
    .replace(DIVIDER, " $&");
