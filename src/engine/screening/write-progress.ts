import { editTree } from "../../git/content/edit-tree.js";
import { countLines, surplus } from "../../git/content/line-counts.js";
import { readObjects, writeObject } from "../../git/content/objects.js";
import { diffTrees, type TreeEdit } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import type { Settler } from "../../git/merging/settle.js";
import { isMarkdown } from "../../specs/files.js";
import { boxesIn, lineOf, piecesOf } from "../../specs/progress/pieces.js";
import { saysCancelled, standingOf } from "../../specs/progress/status.js";
import type { Spec } from "../../specs/spec.js";
import { decodeSpecFile, type ProgressEdit, sortedLines } from "./progress.js";

/** `tree`, with `edits` written into the spec's files as it has them. */
export async function withProgress(
  git: Git,
  tree: string,
  spec: Spec,
  edits: readonly ProgressEdit[] = [],
): Promise<string> {
  const written: TreeEdit[] = [];
  for (const edit of edits) {
    const [bytes] = await readObjects(git, [`${tree}:${edit.path}`]);
    const text = bytes && (await withEdit(spec, edit, bytes));
    if (text === undefined) continue;
    written.push({ path: edit.path, entry: { mode: edit.mode, id: await writeObject(git, "blob", text) } });
  }
  return written.length > 0 ? editTree({ git }, tree, written) : tree;
}

/** A file of the spec's, with `edit` written into it. Nothing if it is not text. */
export async function withEdit(spec: Spec, edit: ProgressEdit, bytes: Buffer): Promise<string | undefined> {
  const current = decodeSpecFile(bytes);
  if (current === undefined) return undefined;
  return savedLike(bytes, current === edit.before ? edit.after : await redone(spec, edit, current));
}

function savedLike(bytes: Buffer, text: string): string {
  const mark = bytes.toString("utf8", 0, 3) === "\ufeff" ? "\ufeff" : "";
  return mark + (bytes.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text);
}

/** `tree`, with the spec's ticks and status as the commit `earlier` has them. */
export async function withProgressOf(git: Git, tree: string, spec: Spec, earlier: string): Promise<string> {
  const { progress } = spec;
  const edits: ProgressEdit[] = [];
  for (const { path, after: entry } of await diffTrees(git, earlier, tree)) {
    if (!entry?.mode.startsWith("100") || !progress?.files.includes(path)) continue;
    const [before, old] = (await readObjects(git, [entry.id, `${earlier}:${path}`])).map(decodeSpecFile);
    if (before === undefined || old === undefined) continue;
    const after = progress.keep(path, before, old);
    if (after !== before) edits.push({ path, mode: entry.mode, before, after, isWhole: true });
  }
  return withProgress(git, tree, spec, edits);
}

/** Where our side has only recorded progress in a file, writes that into theirs, unless it would cost a line of theirs. */
export const progressSettler =
  (specs: readonly Spec[]): Settler =>
  async (path, ...versions) => {
    const [base, ours, theirs] = versions.map(decodeSpecFile);
    if (base === undefined || ours === undefined || theirs === undefined) return undefined;
    let recorded: string = base;
    let text: string = theirs;
    for (const spec of specs) {
      const after: string = spec.progress?.files.includes(path) ? spec.progress.keep(path, base, ours) : base;
      if (!spec.progress || after === base) continue;
      recorded = spec.progress.keep(path, recorded, ours);
      text = await redone(spec, { path, before: base, after }, text);
    }
    const [known, kept] = [new Set(base.split("\n")), new Set(text.split("\n"))];
    const isWhole =
      sortedLines(recorded) === sortedLines(ours) &&
      theirs.split("\n").every((line) => known.has(line) || kept.has(line));
    return recorded !== base && isWhole ? Buffer.from(savedLike(versions[2], text)) : undefined;
  };

/** Whether a status has become one such as "cancelled" or "deferred". */
function isPutOff(before: string, after: string): boolean {
  const added = surplus(countLines(after.split("\n")), countLines(before.split("\n")));
  const values = added.map((line) => /^(?:[^:]*status\W*:|[\w-]+:)(.*)/i.exec(line)?.[1] ?? "");
  return values.some((value) => saysCancelled(value) || standingOf(value) === "not-ready");
}

/** Someone has changed the file meanwhile. Their own ticks and notes stay, and a task that they wrote stays open. */
async function redone(
  { progress }: Spec,
  { path, before, after }: Pick<ProgressEdit, "path" | "before" | "after">,
  current: string,
): Promise<string> {
  if (progress && isPutOff(before, progress.keep(path, before, current))) return current;
  const { applyPatch, structuredPatch } = await import("diff");
  const patched =
    isMarkdown(path) && applyPatch(current, structuredPatch(path, path, before, after, "", "", { context: 0 }));
  const kept = progress?.keep(path, current, patched || after) ?? current;
  if (!isMarkdown(path)) return kept;
  const [known, marks] = [new Set(before.split("\n")), { anyBox: true }];
  const boxes = boxesIn(piecesOf(current, marks));
  return piecesOf(kept, marks)
    .flatMap(({ lines, box }) => {
      const [own, twin] = boxes.filter(({ after }) => after === box?.after).map((one) => lineOf(one, one.mark));
      return own && !twin && !known.has(own) ? own : lines;
    })
    .join("\n");
}
