import { posix } from "node:path";
import type { Attention } from "../../common/attention.js";
import { decodeText } from "../../common/decode.js";
import { clip, listOf, plural } from "../../common/text.js";
import { readObjects } from "../../git/content/objects.js";
import { type Change, diffTrees } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import { isWithin } from "../../specs/files.js";
import { versionAt } from "../../specs/history.js";
import { sumTasks, type Tasks } from "../../specs/progress/tasks.js";
import { placeOf, type Spec } from "../../specs/spec.js";
import type { Work } from "../commits/checkpoint.js";
import type { RunContext } from "../context.js";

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

export function decodeSpecFile(bytes: Buffer | undefined): string | undefined {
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
    const [before, edited] = (await readObjects(repo.git, names)).map(decodeSpecFile);
    if (!progress || before === undefined) continue;
    const mode = changes.find((change) => change.path === path)?.before?.mode;
    const known = new Set(before.split("\n"));
    const safe = mode?.startsWith("100") && edited?.replace(/.+/g, (line) => (known.has(line) ? line : scrub(line)));
    const after = safe ? progress.keep(path, before, safe) : before;
    if (mode && after !== before)
      edits.push({ path, mode, before, after, isWhole: sortedLines(after) === sortedLines(edited ?? "") });
    lists.push({ before: progress.tasksIn(path, before), after: progress.tasksIn(path, after) });
  }
  const [before, after] = [sumTasks(lists.map(({ before }) => before)), sumTasks(lists.map(({ after }) => after))];
  const { tasks } = spec;
  // A list that is not committed cannot be ticked.
  const isSameList =
    !tasks || before.done + before.open.length === 0 || tasks.open.join("\n") === before.open.join("\n");
  if (isSameList || (await versionAt(repo.git, work.base, spec))?.hash === spec.hash) return { edits, before, after };
  // The work stands on another version of the spec, and its ticks are all that counts of that.
  const open = tasks.open.filter((task) => after.open.includes(task) || !before.open.includes(task));
  return { edits, before: tasks, after: { open, done: tasks.done + tasks.open.length - open.length } };
}

/** Notes and keys may have been put in another place. */
export const sortedLines = (text: string): string => (text.match(/\S.*/g) ?? []).sort().join("\n");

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

/** Whether the spec has been edited since the work's base, and the work has one of those two versions, at most ticked. */
async function holdsOnlyAnEdit(git: Git, spec: Spec, { base, commit }: Work): Promise<boolean> {
  const [before, after] = await Promise.all([base, commit].map(async (id) => (await versionAt(git, id, spec))?.hash));
  return after !== undefined && before !== spec.hash && [before, spec.hash].includes(after);
}

/** What to tell the user of the agent's changes to the `reserved` files, if they are more than progress. */
export async function leftOutNote(
  git: Git,
  spec: Spec,
  work: Work,
  reserved: readonly Change[],
  { edits }: RecordedProgress,
): Promise<string | undefined> {
  let lost = reserved
    .map(({ path }) => path)
    .filter((path) => !edits.some((edit) => edit.path === path && edit.isWhole));
  const isOwn = (path: string): boolean => isWithin(placeOf(spec.path), path);
  if (lost.some(isOwn) && (await holdsOnlyAnEdit(git, spec, work))) lost = lost.filter((path) => !isOwn(path));
  if (lost.length === 0) return undefined;
  const kept = edits.length > 0 ? " Its ticks, status and notes are kept." : "";
  return `The agent's changes to ${listOf(lost)} are left out: specs and .arial/ are not its to change.${kept}`;
}
