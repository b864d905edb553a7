import { isUtf8 } from "node:buffer";
import { parse as parseToml } from "smol-toml";
import { parseAllDocuments } from "yaml";
import { differInEntries } from "./insertions.js";
import { joinJson } from "./json.js";
import { syntaxOf } from "./syntax.js";
import { joinText, linesIn, type Versions } from "./text.js";
import { holdsBoth } from "./values.js";

/** The whole run waits while a file is joined. */
const MOST_BYTES = 1_000_000;

/**
 * One file with both sides' changes, or nothing if that takes judgement. `base` is missing where both sides made
 * the file.
 */
export function joinFile(path: string, base: Buffer | undefined, ours: Buffer, theirs: Buffer): Buffer | undefined {
  const all = [base ?? Buffer.alloc(0), ours, theirs];
  if (all.some((bytes) => bytes.length > MOST_BYTES || bytes.includes(0))) return undefined;
  // Latin-1 gives back the very bytes of any other encoding.
  const encoding = all.every((bytes) => isUtf8(bytes)) ? "utf8" : "latin1";
  const versions = {
    base: base?.toString(encoding) ?? "",
    ours: ours.toString(encoding),
    theirs: theirs.toString(encoding),
  };
  if (!base && !areBothLists(path, versions)) return undefined;
  try {
    const joined = joinByKind(path, versions);
    return joined === undefined ? undefined : Buffer.from(joined, encoding);
  } catch (error) {
    // Data that is nested too deeply for the parser.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

const isJson = (path: string): boolean =>
  /\.(jsonc?|webmanifest|arb)$|(^|\/)\.(babel|eslint|prettier|swc)rc$/i.test(path);

/** Two new files of one name are mostly two attempts at one thing. An index or a changelog is not. */
const areBothLists = (path: string, { ours, theirs }: Versions): boolean =>
  isJson(path) || differInEntries(linesIn(`${ours}\n`), linesIn(`${theirs}\n`), syntaxOf(path));

function joinByKind(path: string, versions: Versions): string | undefined {
  if (isJson(path)) return joinJson(versions);
  const joined = joinText(versions, syntaxOf(path));
  const parse = /\.ya?ml$/.test(path) ? parseYaml : /\.toml$|(^|\/)(uv|Cargo)\.lock$/.test(path) ? readToml : undefined;
  if (joined === undefined || !parse) return joined;
  // Joining lines keeps comments and layout. Parsing shows whether it also joined the keys.
  try {
    return holdsBoth(parse(versions.base), parse(versions.ours), parse(versions.theirs), parse(joined))
      ? joined
      : undefined;
  } catch {
    return undefined;
  }
}

const readToml = (text: string): unknown => parseToml(text.replace(/^\ufeff/, ""), { integersAsBigInt: "asNeeded" });

function parseYaml(text: string): unknown {
  const documents = parseAllDocuments(text, { logLevel: "silent" }).map((document): unknown => {
    if (document.errors[0]) throw document.errors[0];
    return document.toJS();
  });
  return documents.length > 0 ? documents : [undefined];
}
