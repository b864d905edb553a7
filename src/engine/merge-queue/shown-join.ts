import type { Attention } from "../../common/attention.js";
import { clip, plural } from "../../common/text.js";
import type { Scrub } from "../../process/secrets.js";

export interface MergedWork {
  readonly tree: string;
  /** The paths that git could not merge, and Arial did. */
  readonly joined: readonly string[];
  readonly attention: readonly Attention[];
}

const MOST_LINES = 40;
const MOST_LINE_CHARS = 160;

/** For a join that no rule proves safe: a sentence, and below it the hunks. */
export function shownJoin(path: string, hunks: readonly string[], scrub: Scrub): Attention {
  const lines = scrub(hunks.join(" …\n")).trimEnd().split("\n");
  const shown = lines.slice(0, MOST_LINES).map((line) => clip(line, MOST_LINE_CHARS));
  const rest = lines.length > MOST_LINES ? [` …and ${plural(lines.length - MOST_LINES, "more line")}`] : [];
  const sentence = `Both sides' changes to ${path} were kept, and no rule proves that safe. Check that they fit together:`;
  return { code: "joined", message: [sentence, ...shown, ...rest].join("\n") };
}
