import type { Problem } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import { editTree } from "../../git/content/edit-tree.js";
import { readObjects, writeObject } from "../../git/content/objects.js";
import { diffTrees } from "../../git/content/trees.js";
import { type Merge, mergeOnto } from "../../git/merging/merge.js";
import { mergeRemoval } from "../../git/merging/merge-removal.js";
import { settleFiles } from "../../git/merging/settle.js";
import type { RunContext } from "../context.js";
import type { Candidate } from "../workstream/check-work.js";
import { progressSettler } from "../workstream/write-progress.js";

export interface MergedWork {
  readonly tree: string;
  /** The paths that git could not merge, and Arial did. */
  readonly joined: readonly string[];
}

export type Clash =
  /** `tried` says why joining did not do. */
  | { readonly kind: "conflict"; readonly paths: readonly string[]; readonly tried?: Problem }
  | { readonly kind: "red"; readonly problem: Problem; readonly cause?: undefined };

/** No agent may keep a file that a force push has taken off the base. */
export async function mergeByGit(
  { repo: { git }, specs }: RunContext,
  top: string,
  { job, base, commit }: Candidate,
): Promise<Merge> {
  const { incoming } = job.kind;
  const merge = await (incoming?.isRemoval && base === incoming.since ? mergeRemoval : mergeOnto)(
    git,
    top,
    base,
    commit,
  );
  return incoming ? settleFiles(git, merge, progressSettler(specs.specs)) : merge;
}

/** `candidate` on top of `top`: merged by git, and joined where git gives up. */
export async function mergeWork(
  context: RunContext,
  top: string,
  candidate: Candidate,
): Promise<Result<MergedWork, Clash>> {
  const { settings } = context;
  if (candidate.base === top) return ok({ tree: candidate.commit, joined: [] });
  const { tree: marked, conflict } = await mergeByGit(context, top, candidate);
  const joined = conflict?.paths ?? [];
  // Only `verify` can tell that a join means what both sides meant.
  if (!settings.join || !settings.verify)
    return conflict ? fail({ kind: "conflict", paths: joined }) : ok({ tree: marked, joined });
  const tree = conflict
    ? await (await import("./join-conflict.js")).joinConflict(context, top, candidate, marked, conflict)
    : marked;
  return tree ? keepKeysSingle(context, top, candidate, { tree, joined }) : fail({ kind: "conflict", paths: joined });
}

/** Git sees no conflict where both sides add one key to a JSON file at two points, and a parser takes the last. */
async function keepKeysSingle(
  { repo, targetBranch, scrub }: RunContext,
  top: string,
  { base, commit }: Candidate,
  merged: MergedWork,
): Promise<Result<MergedWork, Clash>> {
  let { tree, joined } = merged;
  const byBoth = new Set((await diffTrees(repo.git, commit, tree)).map(({ path }) => path));
  for (const { path, before, after } of await diffTrees(repo.git, top, tree)) {
    if (!before || !after || !/^[^\n]*\.jsonc?$/.test(path) || !byBoth.has(path) || joined.includes(path)) continue;
    const [was, ours, theirs, both] = await readObjects(
      repo.git,
      [base, top, commit, tree].map((at) => `${at}:${path}`),
    );
    if (!ours || !theirs || !both) continue;
    const { repeatedKeys } = await import("../../join/repeated-keys.js");
    const known = [ours, theirs].flatMap((side) => repeatedKeys(side.toString()));
    const keys = repeatedKeys(both.toString()).filter((key) => !known.includes(key));
    if (keys.length === 0) continue;
    const single = (await import("../../join/join-file.js")).joinFile(path, was, ours, theirs);
    if (!single) {
      const message = `Together with ${targetBranch}, ${path} has two values for ${listOf(keys)}.`;
      return fail({ kind: "red", problem: { code: "conflict", message: scrub(message) } });
    }
    tree = await editTree(repo, tree, [{ path, entry: { ...after, id: await writeObject(repo.git, "blob", single) } }]);
    joined = [...joined, path];
  }
  return ok({ tree, joined });
}
