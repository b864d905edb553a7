import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";

export interface GuidanceFile {
  readonly bytes: Buffer;
  readonly isExecutable: boolean;
}

/** A repository's instructions, rules, skills and subagents, by path, as they are committed on the base. */
export type Guidance = ReadonlyMap<string, GuidanceFile>;

export const guidanceText = (guidance: Guidance, path: string): string | undefined =>
  guidance.get(path)?.bytes.toString();

export const pathsIn = (guidance: Guidance, pattern: RegExp): string[] =>
  [...guidance.keys()].filter((path) => pattern.test(path));

/** The paths that the file at `path` names as `@path`. Code is no place for an import. */
export function importsOf(path: string, text: string): string[] {
  const prose = text.replace(/^ *(```|~~~)[\s\S]*?^ *\1|`[^`\n]*`/gm, "");
  const named = [...prose.matchAll(/(?<=^|[\s*_[])@((?:\\ |[^\s#])+)/g)].map(([, name = ""]) =>
    name.replaceAll("\\ ", " "),
  );
  return named
    .flatMap((name) => [name, name.replace(/\]\(.*|[.,;:)*_\]]{1,9}$/, "")])
    .filter((name) => !/^[/~]/.test(name))
    .map((name) => posix.join(posix.dirname(path), name));
}

/** Those of `paths` that exist and are text, each followed by all that it imports. */
export function withImports(guidance: Guidance, paths: readonly string[]): string[] {
  const reached = new Set<string>();
  function visit(path: string): void {
    const text = guidanceText(guidance, path);
    if (text === undefined || text.includes("\0") || reached.has(path)) return;
    reached.add(path);
    importsOf(path, text).forEach(visit);
  }
  paths.forEach(visit);
  return [...reached];
}

/** The files as part of a prompt, for an agent that cannot be told where to load them from. */
export function quoteInstructions(guidance: Guidance, paths: readonly string[]): string | undefined {
  // One is often a link to another.
  const byText = new Map(paths.toReversed().map((path) => [guidanceText(guidance, path), path]));
  const quoted = [...byText]
    .toReversed()
    .map(([text, path]) => `<instructions path="${path}">\n${text}\n</instructions>`);
  return quoted.length > 0 ? `This repository's instructions for agents:\n${quoted.join("\n")}` : undefined;
}

/** Tells an agent of the instruction files in subfolders, which count only there. */
export function listNested(guidance: Guidance, name: RegExp, folder: string): string | undefined {
  const lines = pathsIn(guidance, name)
    .filter((path) => /^[^.].*\//.test(path))
    .map((path) => `- ${posix.dirname(path)}/: ${join(folder, path)}`);
  const advice = "Before you work in one of these folders, read its own instructions, from the path given here:";
  return lines.length > 0 ? [advice, ...lines].join("\n") : undefined;
}

/** Where a call's copy lies. The sandbox mounts it read-only. */
export const guidanceFolder = (scratch: string): string => join(scratch, "base");

/** Writes a fresh copy, in place of whatever an earlier agent has made of the last one. `edits` replace or drop files. */
export function writeGuidance(
  guidance: Guidance,
  scratch: string,
  edits: Readonly<Record<string, string | null>> = {},
): string {
  const folder = guidanceFolder(scratch);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const path of new Set([...guidance.keys(), ...Object.keys(edits)])) {
    const file = guidance.get(path);
    const content = Object.hasOwn(edits, path) ? edits[path] : file?.bytes;
    if (content == null) continue;
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content, { mode: file?.isExecutable ? 0o755 : 0o644 });
  }
  return folder;
}
