import { fail, ok, type Result } from "../common/result.js";
import { readPage } from "./content.js";
import type { Files } from "./files.js";
import type { ContextFile } from "./formats/format.js";

/** Every call pays for these again. What does not fit is named, and the agent opens it if it has to. */
const MOST_CHARS = 128 * 1024;
const MOST_REFERENCE_CHARS = 32 * 1024;

/** The text that every agent is given: the files `own`, which were written for Arial, and the `tools`' own. */
export function readContext(
  files: Files,
  own: readonly string[],
  tools: readonly ContextFile[],
): Result<{ context: string; warnings: string[] }> {
  const parts: string[] = [];
  for (const path of own) {
    const bytes = files.bytes(path);
    if (!bytes.ok) return bytes;
    if (bytes.value.length > 2 ** 20) return fail(`${path} is larger than 1 MiB. Shorten it.`);
    const page = readPage({ path, bytes: bytes.value });
    if (!page.ok) return page;
    parts.push(page.value.body);
  }
  const warnings: string[] = [];
  const named: string[] = [];
  const room = { rules: MOST_CHARS, reference: MOST_REFERENCE_CHARS };
  for (const { path, text, isReference } of tools) {
    const kind = isReference ? "reference" : "rules";
    if (!text.ok) warnings.push(`The agents go without some context. ${text.error}`);
    else if (text.value.length > room[kind]) named.push(`- ${path}`);
    else if (text.value.trim()) {
      room[kind] -= text.value.length;
      parts.push(`<!-- ${path} -->\n${text.value.trim()}`);
    }
  }
  if (named.length > 0) parts.push(`Read those of these files that bear on your work:\n${named.join("\n")}`);
  return ok({ context: parts.join("\n\n"), warnings });
}
