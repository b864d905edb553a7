import { posix } from "node:path";

// Whether a spec asks for a test to go. To name one is not enough: many a spec names the test that it must make pass.

export interface SpecWishes {
  /** Whether it asks for one of these tests or files to go. */
  asksToRemove(names: readonly string[]): boolean;
  /** Whether it names one, other than to have it kept. */
  names(names: readonly string[]): boolean;
  /** Whether it asks for anything at all to go. */
  readonly removesSomething: boolean;
}

const GOES =
  /\b(?:(?:delet|remov|retir|disabl|replac|renam|supersed|rewrit)(?:e|es|ed|ing|al|ten)|(?:drop|skip)(?:s|ped|ping)?|obsolete|get rid|takes? out|no longer|(?:can|should|must|may) go|goes away)\b/i;
const STAYS =
  /\b(?:keeps?|kept|stays?|remains?|pass(?:es|ing)?|green|untouched|unchanged|never|without)\b|(?:\b(?:do|must|should|may|shall) not|n[’']t)\b/i;
const QUOTED = /"[^"\n]{1,300}"|`[^`\n]{1,300}`|“[^”\n]{1,300}”|(?<!\w)'[^'\n]{1,300}'(?!\w)/g;
const FILE = /\.[a-z]{1,5}$/;

/** The names under which a spec may speak of a file. */
export const fileNames = (path: string): string[] => [path, posix.basename(path)];

/** Its sentences and their halves. An item of a list goes with the line that leads to it. */
function clausesOf(text: string): { own: string; lead: string }[] {
  let lead = "";
  return text.split(/\n(?=[ \t]{0,20}(?:[-*+#\n]|\d{1,9}\. ))/).flatMap((block) => {
    const isItem = /^\s*(?:[-*+]|\d+\.) /.test(block);
    const parts =
      block.match(/(?:"[^"\n]{1,300}"|`[^`\n]{1,300}`|[.!?]\S|(?!,? but |,? and keep )[^.!?;]){1,2000}/g) ?? [];
    if (!isItem && block.trim())
      lead = /^\s*#/.test(block) || block.trimEnd().endsWith(":") ? (parts.at(-1) ?? "") : "";
    return parts.map((part) => ({ own: part.replace(/\s+/g, " "), lead: isItem ? lead : "" }));
  });
}

export function readWishes(specText: string): SpecWishes {
  const clauses = clausesOf(specText).map(({ own, lead }) => ({
    quotes: (own.match(QUOTED) ?? []).map((quote) => quote.slice(1, -1)),
    words: `${lead} ${own.replace(QUOTED, " ")}`,
    // In "delete the test `adds` from cart.test.js", the file is only where it is.
    isOfOneTest: /\btest (?:named |called )?["`“'][^."`”']{1,300}["`”']/.test(own),
  }));

  /** What else the clause says, if it names `name`. One plain word is a test's name only where tests are spoken of. */
  function beside(name: string, { quotes, words, isOfOneTest }: (typeof clauses)[number]): string[] {
    if (!name || (isOfOneTest && FILE.test(name))) return [];
    if (quotes.some((quote) => quote.endsWith(name) && /(?:^|[.:/#]|> )$/.test(quote.slice(0, -name.length))))
      return [words];
    const at = words.indexOf(name);
    const isWhole = at >= 0 && !/\w/.test(words.charAt(at - 1) + words.charAt(at + name.length));
    return isWhole && (/test/i.test(words) || !/^\p{Ll}+$/u.test(name)) ? [words.replace(name, " ")] : [];
  }

  const removes = (words: string): boolean => GOES.test(words) && !STAYS.test(words);
  const saidOf = (names: readonly string[], among = clauses): string[] =>
    among.flatMap((clause) => names.flatMap((name) => beside(name, clause)));
  const removing = clauses.filter(({ words }) => GOES.test(words));
  return {
    asksToRemove: (names) => saidOf(names, removing).some(removes),
    names: (names) => saidOf(names).some((words) => !STAYS.test(words)),
    removesSomething: removing.some(({ words }) => removes(words)),
  };
}
