import type { Attention } from "../../common/attention.js";
import { listOf, plural } from "../../common/text.js";
import { countLines, readLines, surplus, withoutHeir } from "../../git/content/line-counts.js";
import { readObjects } from "../../git/content/objects.js";
import { type Change, diffTrees } from "../../git/content/trees.js";
import { type Git, GitError } from "../../git/git.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";

/** How far back along the target earlier workstreams are looked for. */
const MOST_COMMITS = 200;

interface PastCommit {
  readonly parent?: string;
  readonly id?: string;
  readonly changes: ReadonlyMap<string, Change>;
}

interface LineChange {
  readonly added: ReadonlySet<string>;
  readonly removed: ReadonlySet<string>;
}

// Git's objects never change, so what was read once holds for the life of the process.
const pastCommits = new Map<string, Promise<PastCommit>>();
const lineChanges = new WeakMap<Change, Promise<LineChange | undefined>>();

async function readPastCommit(git: Git, commit: string): Promise<PastCommit> {
  const message = (await readObjects(git, [commit]))[0]?.toString() ?? "";
  const parent = /^parent (\w+)$/m.exec(message)?.[1];
  const id = workstreamOf({ message });
  const changes = id && parent ? await diffTrees(git, parent, commit).catch(ifMissing([])) : [];
  return { parent, id, changes: new Map(changes.map((change) => [change.path, change])) };
}

/** A shallow or partial clone lacks some of the past. */
const ifMissing =
  <T>(fallback: T) =>
  (error: unknown): T => {
    if (error instanceof GitError) return fallback;
    throw error;
  };

async function compareLines(git: Git, { before, after }: Change): Promise<LineChange | undefined> {
  const [old, now] = [await readLines(git, before), await readLines(git, after)];
  if (!old || !now) return undefined;
  const [from, to] = [countLines(old), countLines(now)];
  return { added: new Set(surplus(to, from)), removed: new Set(surplus(from, to)) };
}

function linesOf(git: Git, change: Change): Promise<LineChange | undefined> {
  const lines = lineChanges.get(change) ?? compareLines(git, change).catch(ifMissing(undefined));
  lineChanges.set(change, lines);
  return lines;
}

/** What `change` takes back of `earlier`, in words or as a number of lines. `all` are the changes of the same work. */
async function takenBack(
  git: Git,
  earlier: Change,
  change: Change,
  all: readonly Change[],
  share: number,
): Promise<string | number | undefined> {
  const { path, before, after } = change;
  if (!earlier.after) return before ? undefined : `brings back ${path}`;
  if (!after && all.some((other) => !other.before && other.after?.id === before?.id)) return undefined;
  const [theirs, ours] = [await linesOf(git, earlier), await linesOf(git, change)];
  const isReverted = after?.id === earlier.before?.id && after?.mode === earlier.before?.mode;
  if (!theirs || !ours || theirs.added.size + theirs.removed.size === 0) {
    const isReplaced = before?.id === earlier.after.id && after?.id !== before.id && share === 1;
    return isReverted || isReplaced || !after ? `${after ? "replaces" : "deletes"} ${path}` : undefined;
  }
  let gone = [...ours.removed].filter((line) => theirs.added.has(line));
  for (const other of gone.length > 0 ? all : []) {
    const moved = other === change ? undefined : (await linesOf(git, other))?.added;
    if (moved) gone = gone.filter((line) => !moved.has(line));
  }
  const back = [...ours.added].filter((line) => theirs.removed.has(line));
  const lost = withoutHeir(
    gone,
    [...ours.added].filter((line) => !theirs.removed.has(line)),
    share,
  );
  const count = Math.max(lost.length, back.length);
  if (count === 0) return undefined;
  return after ? count : `deletes ${path}`;
}

/**
 * Points out where `changes`, the work of `id` on top of `base`, take back what another workstream landed. A line
 * that was moved or added to is still there. So is one that was edited, unless it landed in `thisRun`.
 */
export async function findUndone(
  git: Git,
  id: string,
  base: string,
  changes: readonly Change[],
  thisRun: (id: string) => boolean,
): Promise<Attention[]> {
  const found = new Map<string, Map<string, string | number>>();
  let commit: string | undefined = base;
  for (let count = 0; commit && count < MOST_COMMITS; count++) {
    const reading: Promise<PastCommit> = pastCommits.get(commit) ?? readPastCommit(git, commit);
    pastCommits.set(commit, reading);
    const past: PastCommit = await reading;
    commit = past.parent;
    if (!past.id || past.id === id) continue;
    const parts = found.get(past.id) ?? new Map<string, string | number>();
    for (const change of changes) {
      const earlier = past.changes.get(change.path);
      const part = earlier && (await takenBack(git, earlier, change, changes, thisRun(past.id) ? 1 : 0.5));
      const known = parts.get(change.path) ?? 0;
      if (part && typeof known === "number") parts.set(change.path, typeof part === "number" ? known + part : part);
    }
    if (parts.size > 0) found.set(past.id, parts);
  }
  return [...found].map(([other, parts]) => {
    const said = [...parts].map(([path, part]) =>
      typeof part === "number" ? `takes back ${plural(part, "line")} of ${path}` : part,
    );
    return { code: "undoes", message: `Undoes work of ${other}: ${listOf(said, 5)}.` };
  });
}
