import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { basename, extname } from "node:path";
import * as z from "zod";

const FRAME = /^ +at (async )?(?:(.+?) \()?(file:\S+):(\d+):(\d+)\)?$/;

/**
 * The frames of an error's stack, as places in `src/`. The bundle's source maps are read only here: with Node's own
 * support, every start would pay for them.
 */
export function sourceStack(error: unknown): string {
  if (!(error instanceof Error) || !error.stack) return "";
  const lines = error.stack.replace(error.message, "").split("\n");
  return lines
    .filter((line) => /^ +at /.test(line))
    .map(inSource)
    .join("\n");
}

function inSource(frame: string): string {
  const [, awaited = "", name, url, line, column] = FRAME.exec(frame) ?? [];
  const map = url ? readSourceMap(url) : undefined;
  const entry = map?.findEntry(Number(line) - 1, Number(column) - 1);
  if (!map || !entry || !("originalSource" in entry) || !entry.originalSource) return frame;
  const file = entry.originalSource.replace(/^(\.\.\/)+/, "");
  // Of a library, the maps know the file and no more.
  const place = file.startsWith("src/") ? `${file}:${entry.originalLine + 1}:${entry.originalColumn + 1}` : file;
  // Where two files use one name, the bundler puts the file's before it.
  const original = name?.replace(`${basename(file, extname(file)).replaceAll("-", "_")}_`, "");
  return `    at ${awaited}${original ? `${original} (${place})` : place}`;
}

function readSourceMap(url: string): SourceMap | undefined {
  const texts = z.array(z.string());
  const schema = z.object({ version: z.number(), sources: texts, names: texts, mappings: z.string() });
  try {
    const payload = schema.parse(JSON.parse(readFileSync(new URL(`${url}.map`), "utf8")));
    return new SourceMap({ ...payload, file: url, sourceRoot: "", sourcesContent: [] });
  } catch {
    // The stack is still worth having as it is.
    return undefined;
  }
}
