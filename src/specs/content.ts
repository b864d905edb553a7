import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { decodeText } from "../common/decode.js";
import { fail, ok, type Result } from "../common/result.js";
import { sha256 } from "../common/text.js";
import { isMarkdown } from "./files.js";
import { splitFrontMatter } from "./front-matter.js";
import { type Marks, withoutProgress } from "./progress/pieces.js";
import type { LazyText, SpecFile, Version } from "./spec.js";

const MOST_MARKDOWN_BYTES = 2 ** 20;
/** Other files than markdown are only named in the prompt, once they would take more than this together. */
const MOST_QUOTED_CHARS = 64 * 1024;

const HEADING_MARK = 0x23;
const LINE_END = 0x0a;
const LFS_POINTER = /^version https:\/\/git-lfs\S+\noid sha256:(\w+)/;

/** One markdown file of a spec. */
export interface Page {
  readonly path: string;
  readonly yaml: string;
  readonly body: string;
  /** Its first line, if that is a heading in words and the rest may never have to be decoded. */
  readonly heading?: string;
}

export interface Content extends LazyText, Pick<Version, "formerly"> {
  readonly pages: readonly Page[];
}

export const hashOf = (text: string): string => `sha256:${sha256(text)}`;

/** Trimming line by line is what takes the time in a large folder of specs, and few files need it. */
function tidy(text: string): string {
  const normal = text.normalize();
  const trimmed = /\n(?<=[^\S\n]\n)/.test(normal)
    ? normal
        .split("\n")
        .map((line) => line.trimEnd())
        .join("\n")
    : normal;
  return trimmed.replace(/^\n+/, "").trimEnd();
}

export function readPage({ path, bytes }: SpecFile): Result<Page> {
  const decoded = decodeText(bytes);
  if (!decoded.ok) return fail(`${path} ${decoded.error}.`);
  const split = splitFrontMatter(decoded.value);
  if (!split.ok) return fail(`The front matter of ${path} ${split.error}.`);
  return ok({ path, yaml: split.value.yaml, body: tidy(split.value.body) });
}

/** Much of a folder is design and research, which a plan never looks into. A page that is plainly sound can wait. */
function deferPage(file: SpecFile): Page | undefined {
  const { path, bytes } = file;
  if (bytes[0] !== HEADING_MARK || bytes.includes(0) || !isUtf8(bytes)) return undefined;
  const decode = (end?: number): string =>
    tidy(
      Buffer.from(bytes.subarray(0, end))
        .toString()
        .replace(/(?<!\r)\r+\n|\r/g, "\n"),
    );
  let body: string | undefined;
  return {
    path,
    yaml: "",
    heading: /^# +\w.*/.exec(decode(bytes.indexOf(LINE_END) + 1))?.[0],
    get body() {
      body ??= decode();
      return body;
    },
  };
}

/**
 * What the files of the spec at `path` say, whichever way they were saved. Receipts hold this hash, so a
 * change to how it is computed would make every spec in every repository run again.
 */
export function readContent(
  path: string,
  files: readonly SpecFile[],
  marksOf: (file: string) => Marks,
): Result<Content> {
  const markdown = files.filter((file) => isMarkdown(file.path));
  if (markdown.reduce((sum, { bytes }) => sum + bytes.length, 0) > MOST_MARKDOWN_BYTES)
    return fail(`${path} is larger than 1 MiB. Split it into smaller specs.`);
  const pages: Page[] = [];
  for (const file of markdown) {
    const deferred = markdown.length > 1 && deferPage(file);
    const page = deferred ? ok(deferred) : readPage(file);
    if (!page.ok) return page;
    pages.push(page.value);
  }
  const named = (file: string, text: string): string =>
    text && file !== path ? `<!-- ${file.slice(path.length + 1).normalize()} -->\n${text}` : text;
  const whole = (bodyOf: (page: Page) => string, more: readonly string[] = []): string =>
    [...pages.map((page) => named(page.path, bodyOf(page))), ...more].filter(Boolean).join("\n\n");

  const others = readOthers(files.filter((file) => !isMarkdown(file.path)));
  const digests = others.map((other) => named(other.path, other.digest));
  const quotes = others.map((other) => named(other.path, other.quote));
  return ok({
    pages,
    write: () => whole(({ body }) => body, quotes),
    digest: () => hashOf(whole((page) => withoutProgress(page.body, marksOf(page.path)), digests)),
    // The first release hashed the markdown alone, progress and all, and took some folders for loose files.
    formerly: () => [
      { path, hash: hashOf(whole(({ body }) => body)) },
      { path, hash: hashOf(whole(({ body }) => body.replace(/^([^\S\n\r\u2028\u2029]*[-*+] \[)[xX~-]\]/gm, "$1 ]"))) },
      ...pages
        .filter((page) => !/\/readme\.md$/i.test(page.path))
        .slice(0, 1)
        .map((page) => ({ path: page.path, hash: hashOf(page.body) })),
    ],
  });
}

function readOthers(files: readonly SpecFile[]): { path: string; digest: string; quote: string }[] {
  let room = MOST_QUOTED_CHARS;
  return files.map(({ path, bytes }) => {
    const decoded = bytes.length <= MOST_MARKDOWN_BYTES ? decodeText(bytes) : undefined;
    const text = decoded?.ok ? tidy(decoded.value) : undefined;
    // A file in Git LFS has the same digest whether or not it was fetched.
    const digest =
      LFS_POINTER.exec(text ?? "")?.[1] ??
      createHash("sha256")
        .update(text ?? bytes)
        .digest("hex");
    if (text === undefined || text.length > room) return { path, digest, quote: `Open ${path} to see it.` };
    room -= text.length;
    return { path, digest, quote: text };
  });
}
