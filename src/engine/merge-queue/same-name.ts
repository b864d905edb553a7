import { type Attention, notExamined } from "../../common/attention.js";
import { decodeText } from "../../common/decode.js";
import type { Problem } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import { isAccepted } from "../../common/story.js";
import { listOf } from "../../common/text.js";
import { startTimeLimit } from "../../common/time-limit.js";
import { editTree } from "../../git/content/edit-tree.js";
import { readObjects, writeObject } from "../../git/content/objects.js";
import { type Change, diffTrees, type TreeEdit } from "../../git/content/trees.js";
import { isLockFile } from "../../join/lock-files.js";
import type { RunContext } from "../context.js";
import { type Candidate, isReserved } from "../screening/check-work.js";
import { type MergedWork, shownJoin } from "./shown-join.js";

/** Git sees no conflict where both sides define one name at two points of a file. Often the later one wins in silence. */
export interface SameName {
  readonly kind: "same-name";
  readonly paths: readonly string[];
  readonly clashes: readonly { readonly path: string; readonly name: string }[];
  readonly problem: Problem;
  /** What else was found. */
  readonly attention: readonly Attention[];
}

/**
 * Examines the files that git merged by itself. A name that stands twice goes back to the agent, unless it was `told`
 * so already: then it is shown. With `mayJoin`, a definition that is the same on both sides is made one.
 */
export async function examineMerged(
  context: RunContext,
  top: string,
  candidate: Pick<Candidate, "base" | "commit" | "checkpoint" | "first">,
  merged: MergedWork,
  { told, mayJoin }: { readonly told: readonly SameName[]; readonly mayJoin: boolean },
): Promise<Result<MergedWork, SameName>> {
  const { repo, targetBranch, scrub, signal } = context;
  // Work that was sent back has been merged with a newer tip since, and nobody has examined that merge.
  const { first = candidate, checkpoint } = candidate;
  const isRebased = first.base !== candidate.base;
  const { base, commit } = isRebased ? first : candidate;
  const settled = [...merged.joined, ...checkpoint.resolved];
  const fromQueue = told.flatMap(({ clashes }) => clashes);
  const known = [...fromQueue, ...(checkpoint.twice ?? [])];
  // Whoever accepts the work has been shown them.
  const said = isAccepted(checkpoint.story) ? known : fromQueue;
  const byBoth = new Set(base === top ? [] : (await diffTrees(repo.git, commit, merged.tree)).map(({ path }) => path));
  const isSuspect = ({ path, before, after }: Change): boolean =>
    [before, after].every((entry) => entry?.mode.startsWith("100")) &&
    !isLockFile(path) &&
    !isReserved(context, path) &&
    ((byBoth.has(path) && !settled.includes(path)) || known.some((clash) => clash.path === path));
  const suspects =
    byBoth.size + known.length > 0 ? (await diffTrees(repo.git, top, merged.tree)).filter(isSuspect) : [];
  if (suspects.length === 0) return ok(merged);

  const { examineMerge } = await import("../../join/examine-merge.js");
  const inTime = startTimeLimit(signal);
  const [attention, unread, edits]: [Attention[], string[], TreeEdit[]] = [[...merged.attention], [], []];
  const clashes: SameName["clashes"][number][] = [];
  for (const { path, before, after } of suspects) {
    if (!before || !after) continue;
    // Where the file was renamed meanwhile, its other versions are not found, and the target's stands in.
    const named = path.includes("\n") ? [] : [`${base}:${path}`, `${commit}:${path}`];
    const [both, ours, was = ours, theirs = ours] = await readObjects(repo.git, [after.id, before.id, ...named]);
    const [text, inOurs, inBase, inTheirs] = [both, ours, was, theirs].map((bytes) => bytes && decodeText(bytes));
    if (!text?.ok || !inOurs?.ok || !inBase?.ok || !inTheirs?.ok) continue;
    const found = await inTime(() => examineMerge(path, text.value, inBase.value, inOurs.value, inTheirs.value));
    if (!found.ok) {
      unread.push(path);
      continue;
    }
    const { twice, repeats, hunks } = found.value;
    const isIn = (list: typeof known, name: string): boolean => list.some((it) => it.path === path && it.name === name);
    const shown = [...hunks, ...repeats.flatMap(({ name, hunk }) => (isIn(said, name) ? hunk : []))];
    if (shown.length > 0) attention.push(shownJoin(path, shown, scrub));
    const earlier = repeats.flatMap(({ name }) => (isIn(known, name) ? name : []));
    const names = [...new Set([...twice, ...earlier])].filter((name) => !isIn(said, name));
    if (names.length === 0 || !ours || !theirs) continue;
    const { joinFile } = await import("../../join/join-file.js");
    const single =
      mayJoin && !isRebased && earlier.length === 0 ? await inTime(() => joinFile(path, was, ours, theirs)) : undefined;
    if (single?.ok && single.value?.hunks.length === 0)
      edits.push({ path, entry: { ...after, id: await writeObject(repo.git, "blob", single.value.bytes) } });
    else clashes.push(...names.map((name) => ({ path, name })));
  }

  if (unread.length > 0) attention.push(notExamined(unread, "names that both sides define"));
  const news = attention.filter(({ message }) => !checkpoint.attention?.some((it) => it.message === message));
  if (clashes.length > 0) return fail({ ...sameName(clashes, targetBranch, scrub), attention: news });
  return ok({
    tree: edits.length > 0 ? await editTree(repo, merged.tree, edits) : merged.tree,
    joined: [...merged.joined, ...edits.map(({ path }) => path)],
    attention: news,
  });
}

function sameName(
  clashes: SameName["clashes"],
  targetBranch: string,
  scrub: RunContext["scrub"],
): Omit<SameName, "attention"> {
  const paths = [...new Set(clashes.map(({ path }) => path))];
  const faults = paths.map((path) => {
    const names = clashes.flatMap((clash) => (clash.path === path ? clash.name : []));
    return `${path} has two ${/\.(jsonc?|ya?ml|toml)$/.test(path) ? "values for" : "definitions of"} ${listOf(names)}`;
  });
  const message = `Together with ${targetBranch}, ${listOf(faults)}. Make them one, or give the new one another name.`;
  return { kind: "same-name", paths, clashes, problem: { code: "conflict", message: scrub(message) } };
}
