import { posix } from "node:path";
import { listOf } from "../../common/text.js";
import { countLines, readLines, surplus } from "../../git/content/line-counts.js";
import { findId } from "../../git/content/objects.js";
import { listFiles, type TreeEntry } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import { isMarkdown } from "../../specs/files.js";
import { matchReceipts, type Receipt, readReceipts } from "../../specs/receipts.js";
import type { Project } from "../project.js";
import { readHistories, type SpecHistory } from "./spec-history.js";

const ARCHIVE = /(?:^|\/)(?:archived?|done|completed|implemented)\//i;
const MOST_FILES_READ = 20;

/** The receipts whose specs were files and are gone. One that is put away in an archive is not. */
export async function findOrphans(
  { repo, specs }: Project,
  tip: string,
  receipts: readonly Receipt[],
): Promise<Receipt[]> {
  const gone = receipts.filter(({ spec }) => !/^\w+:\d+$/.test(spec) && !specs.exists(spec));
  if (gone.length === 0) return [];
  const inUse = new Set([...matchReceipts(specs, receipts).values()].map(({ file }) => file));
  const paths = (await listFiles(repo.git, tip, ".")).map(({ path }) => path);
  const archived = paths.filter((path) => isMarkdown(path) && ARCHIVE.test(path)).flatMap((path) => path.split("/"));
  const names = new Set(archived.map((name) => name.replace(/^\d{4}-\d\d-\d\d-/, "")).concat(archived));
  return gone.filter(({ file, spec }) => !inUse.has(file) && !names.has(posix.basename(spec)));
}

/** Those of `orphans` whose code is still there, as far as git can tell. */
export async function withCodeLeft(
  { repo, specs }: Project,
  tip: string,
  orphans: readonly Receipt[],
): Promise<Receipt[]> {
  if (orphans.length === 0) return [];
  const historyOf = await readHistories(repo.git, tip);
  const left: Receipt[] = [];
  for (const receipt of orphans) {
    const changes = (await historyOf(receipt))?.changes.filter(({ path, after }) => after && !specs.covers(path)) ?? [];
    if (changes.length === 0 || (await isAnyLeft(repo.git, tip, changes))) left.push(receipt);
  }
  return left;
}

/** Whether a file still has most of the lines that one of `changes` put into it. */
async function isAnyLeft(git: Git, tip: string, changes: SpecHistory["changes"]): Promise<boolean> {
  for (const { path, before, after } of changes.slice(0, MOST_FILES_READ)) {
    const id = await findId(git, `${tip}:${path}`);
    if (!id || !after) continue;
    if (id === after.id) return true;
    const linesOf = async (entry?: TreeEntry) => countLines((await readLines(git, entry)) ?? []);
    const [added, kept] = [surplus(await linesOf(after), await linesOf(before)), await linesOf({ ...after, id })];
    if (added.filter((line) => kept.has(line)).length > added.length / 2) return true;
  }
  return changes.length > MOST_FILES_READ;
}

export function deletedText(deleted: readonly Pick<Receipt, "id" | "spec" | "file">[]): string | undefined {
  const [first] = deleted;
  if (!first) return undefined;
  const which = listOf(deleted.map(({ id, spec }) => `${id} (${spec})`));
  const cause =
    deleted.length > 1 ? `The specs ${which} were deleted, but their` : `The spec ${which} was deleted, but its`;
  const receipt = deleted.length > 1 ? `a receipt in ${posix.dirname(first.file)}` : first.file;
  return `${cause} code is still there. "arial drop ${first.id}" takes that out. To keep the code, delete ${receipt}.`;
}

/** A warning of the deleted specs whose code `tip` still has, if there are any. */
export async function warnOfDeleted(project: Project, tip: string): Promise<string[]> {
  const receipts = await readReceipts(project.repo.git, tip, project.specs.specs);
  const orphans = await findOrphans(project, tip, receipts.ok ? receipts.value : []);
  return [deletedText(await withCodeLeft(project, tip, orphans)) ?? []].flat();
}
