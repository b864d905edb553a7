import { Lexer, parseDocument } from "yaml";
import { fail, messageOf, ok, type Result } from "./result.js";

const MAX_CHARS = 64 * 1024;
const MAX_TOKENS = 10_000;
const MAX_DEPTH = 32;

/**
 * Reads a YAML mapping within fixed bounds. Every scalar stays text, so an id such as `001` or `1.10` is
 * not changed on the way; the schemas convert what should be a number or a boolean.
 */
export function parseYamlMapping(text: string): Result<Record<string, unknown>> {
  if (text.length > MAX_CHARS) return fail("is longer than 64 KiB. Shorten it");
  if (tooIntricate(text)) return fail("is nested too deeply or has too many entries. Simplify it");
  try {
    const document = parseDocument(text, { schema: "failsafe", merge: true, logLevel: "error" });
    const [error] = document.errors;
    if (error) throw error;
    const value: unknown = document.toJS({ maxAliasCount: 50 }) || {};
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      return fail("is not a list of `key: value` lines. Correct it");
    }
    return ok({ ...value });
  } catch (error) {
    return fail(`is not valid YAML: ${messageOf(error).split("\n")[0]?.replace(/:$/, "")}. Correct it`);
  }
}

/** The parser recurses and compares keys pairwise; the lexer does neither. */
function tooIntricate(text: string): boolean {
  let depth = 0;
  let tokens = 0;
  for (const token of new Lexer().lex(text)) {
    if (token === "[" || token === "{") depth++;
    if (token === "]" || token === "}") depth--;
    if (depth > MAX_DEPTH || ++tokens > MAX_TOKENS) return true;
  }
  return false;
}
