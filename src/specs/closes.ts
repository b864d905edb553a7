import { isFollowUpPath } from "./follow-up.js";
import { isIssuePath } from "./issue.js";
import type { Spec } from "./spec.js";

/** Code, a comment or a quotation only shows the words. */
const QUOTED = /^ *(```|~~~)[\s\S]*?(?:^ *\1|$(?![\s\S]))|`[^`\n]*`|<!--[\s\S]*?(?:-->|$(?![\s\S]))|^ *>.*/gm;
const ISSUE = String.raw`(?:[\w.-]{1,100}/[\w.-]{1,100})?#\d+|GH-\d+|https?://[\w./:-]{1,300}/issues/\d+`;
const CLOSING = new RegExp(
  String.raw`(?<!(?:not|n['’]t|never|partly|partially) (?:\w{1,20} )?)\b(?:closes?|fix(?:es)?|resolves?)\*{0,2}:?\*{0,2} {1,3}(${ISSUE})\b`,
  "gi",
);

/** The issues that a spec's author wants its work to close, as in `Closes #54`. A follow-up or an issue has other people's words. */
export function closedBy({ path, text, closes = [] }: Pick<Spec, "path" | "text" | "closes">): string[] {
  const written = isFollowUpPath(path) || isIssuePath(path) ? [] : [...text.replace(QUOTED, " ").matchAll(CLOSING)];
  return [...new Set([...closes, ...written.flatMap(([, issue]) => issue ?? [])])];
}
