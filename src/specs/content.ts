import { decodeText } from "../common/decode.js";
import { fail, ok, type Result } from "../common/result.js";
import { sha256 } from "../common/text.js";
import { splitFrontMatter } from "./front-matter.js";

export interface SpecFile {
  readonly path: string;
  readonly bytes: Uint8Array;
}

export interface Content {
  /** The front matter of the first file. */
  readonly yaml: string;
  readonly text: string;
  readonly hash: string;
}

/**
 * What the files of the spec at `path` say, whichever way they were saved. Receipts hold this hash, so a
 * change to how it is computed would make every spec in every repository run again.
 */
export function readContent(path: string, files: readonly SpecFile[]): Result<Content> {
  const parts: string[] = [];
  let yaml: string | undefined;
  for (const file of files) {
    const decoded = decodeText(file.bytes);
    if (!decoded.ok) return fail(`${file.path} ${decoded.error}.`);
    const split = splitFrontMatter(decoded.value);
    if (!split.ok) return fail(`The front matter of ${file.path} ${split.error}.`);
    yaml ??= split.value.yaml;
    const lines = split.value.body.normalize().split("\n");
    const body = lines
      .map((line) => line.trimEnd())
      .join("\n")
      .replace(/^\n+/, "")
      .trimEnd();
    if (body)
      parts.push(file.path === path ? body : `<!-- ${file.path.slice(path.length + 1).normalize()} -->\n${body}`);
  }
  const text = parts.join("\n\n");
  return ok({ yaml: yaml ?? "", text, hash: `sha256:${sha256(text)}` });
}
