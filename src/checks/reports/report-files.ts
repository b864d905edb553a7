import { existsSync, type Stats, statSync } from "node:fs";
import { basename, relative, resolve } from "node:path";
import picomatch from "picomatch";
import { walk } from "../../common/walk.js";
import { readObjects } from "../../git/content/objects.js";
import type { Change } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";

export interface ReportFile {
  /** From the top of the checkout. */
  readonly path: string;
  readonly stats: Stats;
}

const NEVER_ENTERED = [".git", "node_modules"];

/** A folder stands for the XML files in it. */
export function reportMatcher(globs: readonly string[]): (path: string) => boolean {
  const plain = globs.map((glob) => glob.replace(/^(!?)\.\//, "$1").replace(/\/$/, "") || "**/*.xml");
  const expand = (glob: string): string[] => [glob, `${glob}/**/*.xml`];
  const ignore = plain.filter((glob) => glob.startsWith("!")).flatMap((glob) => [glob.slice(1), `${glob.slice(1)}/**`]);
  const matches = picomatch(plain.filter((glob) => !glob.startsWith("!")).flatMap(expand), { dot: true, ignore });
  return (path) => matches(path);
}

/** The plain files below `root` that `globs` name. Whatever ran there may have left a link or a pipe in their place. */
export function findReportFiles(root: string, globs: readonly string[]): ReportFile[] {
  const matches = reportMatcher(globs);
  const found = new Map<string, ReportFile>();
  for (const { base, negated } of globs.map((glob) => picomatch.scan(glob))) {
    const start = resolve(root, base);
    if (negated || !existsSync(start)) continue;
    // With the slash, a link to a folder, such as Bazel's, is entered.
    const from = statSync(start).isDirectory() ? `${start}/` : start;
    for (const { path: file, stats } of walk(from, (folder) => !NEVER_ENTERED.includes(basename(folder)))) {
      const path = relative(root, file);
      if (stats.isFile() && (matches(path) || matches(file))) found.set(path, { path, stats });
    }
  }
  return [...found.values()];
}

/** The `changes` that write a test report. A glob may be wide, so the file must look like one, unless it is named outright. */
export async function reportsAmong(git: Git, changes: readonly Change[], globs: readonly string[]): Promise<Change[]> {
  const matches = reportMatcher(globs);
  const suspects = changes.filter(({ path, after }) => after && matches(path));
  const blobs = await readObjects(
    git,
    suspects.map(({ after }) => after?.id ?? ""),
  );
  const looksLikeOne = (blob?: Buffer): boolean =>
    /<testsuite|"Action":|^$/.test(blob?.toString("utf8", 0, 1000) ?? "");
  return suspects.filter(({ path }, index) => globs.includes(path) || looksLikeOne(blobs[index]));
}
