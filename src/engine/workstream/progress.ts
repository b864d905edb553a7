import { posix } from "node:path";
import type { Attention } from "../../common/attention.js";
import { decodeText } from "../../common/decode.js";
import { clip, listOf, plural } from "../../common/text.js";
import { editTree } from "../../git/edit-tree.js";
import type { Git } from "../../git/git.js";
import { readObjects, writeObject } from "../../git/objects.js";
import type { Settler } from "../../git/settle.js";
import { type Change, diffTrees, type TreeEdit } from "../../git/trees.js";
import { isMarkdown } from "../../specs/files.js";
import { boxesIn, lineOf, piecesOf } from "../../specs/progress/pieces.js";
import { sumTasks, type Tasks } from "../../specs/progress/tasks.js";
import type { Spec } from "../../specs/spec.js";
import type { RunContext } from "../context.js";
import type { Work } from "./checkpoint.js";

// An agent's ticks, status and notes do not go through git's merge. They are taken out of its work, and written into
// the spec's files as those are when the work lands. So two workstreams never conflict over one file of statuses.

export interface ProgressEdit {
  readonly path: string;
  readonly mode: string;
  readonly before: string;
  readonly after: string;
  /** Whether the agent changed nothing else in the file. */
  readonly isWhole: boolean;
}

export interface RecordedProgress {
  readonly edits: readonly ProgressEdit[];
  /** The spec's tasks as the work found them, and as it leaves them. */
  readonly before: Tasks;
  readonly after: Tasks;
}

function taskText(bytes: Buffer | undefined): string | undefined {
  const decoded = bytes && decodeText(bytes);
  return decoded?.ok ? decoded.value : undefined;
}

/** An agent may have moved the file, as when it archives a change. */
function editedAs(path: string, { path: unit }: Spec, changes: readonly Change[]): string {
  const tail = unit === path ? `/${posix.basename(path)}` : path.slice(posix.dirname(unit).length + 1);
  const isGone = changes.some((change) => change.path === path && !change.after);
  return (isGone && changes.find((change) => !change.before && change.path.endsWith(tail))?.path) || path;
}

/** The progress that `work` records in the files of `spec`. */
export async function readProgress({ repo, scrub }: RunContext, spec: Spec, work: Work): Promise<RecordedProgress> {
  const { progress } = spec;
  const changes = progress ? await diffTrees(repo.git, work.base, work.commit) : [];
  const edits: ProgressEdit[] = [];
  const lists: Record<"before" | "after", Tasks | undefined>[] = [];
  for (const path of progress?.files ?? []) {
    const names = [`${work.base}:${path}`, `${work.commit}:${editedAs(path, spec, changes)}`];
    const [before, edited] = (await readObjects(repo.git, names)).map(taskText);
    if (!progress || before === undefined) continue;
    const mode = changes.find((change) => change.path === path)?.before?.mode;
    const known = new Set(before.split("\n"));
    const safe = mode?.startsWith("100") && edited?.replace(/.+/g, (line) => (known.has(line) ? line : scrub(line)));
    const after = safe ? progress.keep(path, before, safe) : before;
    if (mode && after !== before)
      edits.push({ path, mode, before, after, isWhole: linesOf(after) === linesOf(edited ?? "") });
    lists.push({ before: progress.tasksIn(path, before), after: progress.tasksIn(path, after) });
  }
  return {
    edits,
    before: sumTasks(lists.map(({ before }) => before)),
    after: sumTasks(lists.map(({ after }) => after)),
  };
}

/** Notes and keys may have been put in another place. */
const linesOf = (text: string): string => (text.match(/\S.*/g) ?? []).sort().join("\n");

/** `tree`, with a candidate's progress written into the spec's files as it has them. */
export async function withProgress(
  git: Git,
  tree: string,
  {
    job: { spec },
    progress: edits = [],
  }: { readonly job: { readonly spec: Spec }; readonly progress?: readonly ProgressEdit[] },
): Promise<string> {
  const written: TreeEdit[] = [];
  for (const edit of edits) {
    const [bytes] = await readObjects(git, [`${tree}:${edit.path}`]);
    const current = taskText(bytes);
    if (!bytes || current === undefined) continue;
    const text = current === edit.before ? edit.after : await redone(spec, edit, current);
    written.push({
      path: edit.path,
      entry: { mode: edit.mode, id: await writeObject(git, "blob", savedLike(bytes, text)) },
    });
  }
  return written.length > 0 ? editTree({ git }, tree, written) : tree;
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
    const [before, old] = (await readObjects(git, [entry.id, `${earlier}:${path}`])).map(taskText);
    if (before === undefined || old === undefined) continue;
    const after = progress.keep(path, before, old);
    if (after !== before) edits.push({ path, mode: entry.mode, before, after, isWhole: true });
  }
  return withProgress(git, tree, { job: { spec }, progress: edits });
}

/** Where our side has only recorded progress in a file, writes that into theirs, unless it would cost a line of theirs. */
export const progressSettler =
  (specs: readonly Spec[]): Settler =>
  async (path, ...versions) => {
    const [base, ours, theirs] = versions.map(taskText);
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
      linesOf(recorded) === linesOf(ours) && theirs.split("\n").every((line) => known.has(line) || kept.has(line));
    return recorded !== base && isWhole ? Buffer.from(savedLike(versions[2], text)) : undefined;
  };

/** Someone has changed the file meanwhile. Their own ticks and notes stay, and a task that they wrote stays open. */
async function redone(
  { progress }: Spec,
  { path, before, after }: Pick<ProgressEdit, "path" | "before" | "after">,
  current: string,
): Promise<string> {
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

export function openTasksAttention({ after: { open, done } }: RecordedProgress): Attention[] {
  if (open.length === 0) return [];
  const named = listOf(
    open.map((task) => `"${clip(task, 80)}"`),
    5,
  );
  return [
    { code: "open-tasks", message: `Leaves ${open.length} of ${plural(open.length + done, "task")} open: ${named}.` },
  ];
}

/** What to tell the user of the agent's changes to the `reserved` files, if they are more than progress. */
export function leftOutNote(reserved: readonly Change[], { edits }: RecordedProgress): string | undefined {
  const lost = reserved
    .map(({ path }) => path)
    .filter((path) => !edits.some((edit) => edit.path === path && edit.isWhole));
  if (lost.length === 0) return undefined;
  const kept = edits.length > 0 ? " Its ticks, status and notes are kept." : "";
  return `The agent's changes to ${listOf(lost)} are left out: specs and .arial/ are not its to change.${kept}`;
}
