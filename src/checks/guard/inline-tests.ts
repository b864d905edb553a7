import { languageOf, mask } from "./languages.js";

const ATTRIBUTES = /(?:#\[[^\]\n]*\]\s*){0,10}/.source;
const KINDS = [
  String.raw`#\[cfg\((?:all\()?test\b[^\]\n]*\]\s*${ATTRIBUTES}(?:pub )?mod \w+\s*[{;]`,
  String.raw`(?:pub )?mod tests?\s*\{`,
  String.raw`#\[(?:\w+::)?test\b`,
];
const START = new RegExp(String.raw`^[ \t]*${ATTRIBUTES}(?:${KINDS.join("|")})`, "gm");

/** Rust keeps unit tests in the file that they test. Gives the code, and those tests. */
export function splitInlineTests(text: string): readonly [string, string] {
  const masked = mask(languageOf(".rs"), text);
  let [code, tests, reached] = ["", "", 0];
  for (const { index } of masked.matchAll(START)) {
    if (index < reached) continue;
    code += text.slice(reached, index);
    reached = endOfItem(masked, index);
    tests += `${text.slice(index, reached)}\n`;
  }
  return [code + text.slice(reached), tests];
}

function endOfItem(masked: string, start: number): number {
  let depth = 0;
  for (const { 0: mark, index } of masked.slice(start).matchAll(/[{};]/g)) {
    if (mark !== ";") depth += mark === "{" ? 1 : -1;
    if (depth === 0) return start + index + 1;
  }
  return masked.length;
}
