import { isUtf8 } from "node:buffer";
import { parse as parseToml } from "smol-toml";
import { parseAllDocuments } from "yaml";
import { examineLines } from "./examine-merge.js";
import { differInEntries } from "./insertions.js";
import { joinJson } from "./json.js";
import { linesIn } from "./name-lists.js";
import { type Lines, syntaxOf } from "./syntax.js";
import { joinText } from "./text.js";
import { holdsBoth } from "./values.js";

/** A larger file, or one with a longer line, is generated or minified. */
const MOST_BYTES = 1_000_000;
const MOST_LINE_CHARS = 20_000;

export interface Joined {
  readonly bytes: Buffer;
  /** Each place that no rule proves safe, as a diff. */
  readonly hunks: readonly string[];
}

const isJson = (path: string): boolean =>
  /\.(jsonc?|webmanifest|arb)$|(^|\/)\.(babel|eslint|prettier|swc)rc$/i.test(path);

/** One file with both sides' changes, or nothing if that takes judgement. It has no `base` if both sides made it. */
export function joinFile(path: string, base: Buffer | undefined, ours: Buffer, theirs: Buffer): Joined | undefined {
  const all = [base ?? Buffer.alloc(0), ours, theirs];
  if (all.some((bytes) => bytes.length > MOST_BYTES || bytes.includes(0))) return undefined;
  // Latin-1 gives back the very bytes of any other encoding.
  const encoding = all.every((bytes) => isUtf8(bytes)) ? "utf8" : "latin1";
  const [was = "", a = "", b = ""] = all.map((bytes) => bytes.toString(encoding));
  const [text, hunks = []] = isJson(path) ? [joinJson(was, a, b)] : (joinByLines(path, was, a, b, !base) ?? []);
  return text === undefined ? undefined : { bytes: Buffer.from(text, encoding), hunks };
}

function joinByLines(path: string, base: string, ours: string, theirs: string, isNew: boolean): [string, Lines] | null {
  const syntax = syntaxOf(path, ours + theirs);
  // Whoever adds to a last line that has no line end also changes that line. With one, it is an insertion like any.
  const newline = /\r?\n/.exec(ours + theirs)?.[0] ?? "\n";
  const isOpen = (text: string): boolean => text !== "" && !text.endsWith("\n");
  const mark = [base, ours, theirs].every((text) => text.startsWith("\ufeff")) ? "\ufeff" : "";
  const split = (text: string): string[] => linesIn((isOpen(text) ? text + newline : text).slice(mark.length), syntax);
  const [before, a, b] = [split(base), split(ours), split(theirs)];
  if ([before, a, b].flat().some(({ length }) => length > MOST_LINE_CHARS)) return null;
  // Two new files of one name are mostly two attempts at one thing. An index or a changelog is not.
  const [lines, hunks = []] = ((!isNew || differInEntries(a, b, syntax)) && joinText(before, a, b, syntax)) || [];
  const found = lines && examineLines([lines, before, a, b], syntax);
  if (!lines || !found || found.twice.length > 0) return null;
  const endsOpen = isOpen(ours) === isOpen(base) ? isOpen(theirs) : isOpen(ours);
  const text = mark + (endsOpen ? lines.join("").replace(/\r?\n$/, "") : lines.join(""));
  const parse = /\.ya?ml$/.test(path) ? parseYaml : /\.toml$|(^|\/)(uv|Cargo)\.lock$/.test(path) ? readToml : undefined;
  if (!parse) return [text, [...found.hunks, ...hunks]];
  // Joining lines keeps comments and layout. Parsing shows whether it also joined the keys.
  try {
    return holdsBoth(parse(base), parse(ours), parse(theirs), parse(text)) ? [text, []] : null;
  } catch {
    return null;
  }
}

const readToml = (text: string): unknown => parseToml(text.replace(/^\ufeff/, ""), { integersAsBigInt: "asNeeded" });

/** The parser would look for repeated keys pair by pair. The outline has done that. */
function parseYaml(text: string): unknown {
  const documents = parseAllDocuments(text, { logLevel: "silent", uniqueKeys: false }).map((document): unknown => {
    if (document.errors[0]) throw document.errors[0];
    return document.toJS();
  });
  return documents.length > 0 ? documents : [undefined];
}
