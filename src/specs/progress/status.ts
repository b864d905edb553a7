export type Standing = "finished" | "not-ready" | "open";

/** Work that waits for a review is built, and work that was given up is over. */
const WORDS: readonly (readonly [Standing, RegExp])[] = [
  [
    "finished",
    /^(?:(?:ready (?:for|to)|awaiting|in|under|pending|needs) (?!dev|progress|impl)(?:\w+ )?(?:review|qa|done|merge|test(?:ing)?|deploy(?:ment)?|production|release)|(?:code )?review(?:ed)?|done|(?:(?:dev|development|implementation) )?complete(?:d)?|implemented|finished|closed|merged|shipped|released|deployed|cancell?ed|superseded|obsolete|deprecated|abandoned|won ?t (?:do|fix))\b/,
  ],
  ["not-ready", /^(?:draft(?:ed)?|backlog|blocked|deferred|on hold|paused|postponed|proposed|not ready)\b/],
  [
    "open",
    /^(?:approved|ready|in ?progress|to ?do|pending|open|not started|planned|accepted|active|changes required)\b/,
  ],
];

const wordsOf = (status: string): string =>
  status
    .toLowerCase()
    .replace(/[^\p{L}]+/gu, " ")
    .trim();

export const saysCancelled = (status: string): boolean =>
  /^(?:cancell?ed|superseded|obsolete|deprecated|abandoned|won ?t (?:do|fix))\b/.test(wordsOf(status));

/** What a status means, however it is decorated: `**Ready for Review**`, `✅ done (May 3)`. */
export function standingOf(status: string): Standing | undefined {
  const words = wordsOf(status);
  return WORDS.find(([, pattern]) => pattern.test(words))?.[0];
}
