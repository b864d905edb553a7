import type { Problem } from "../../common/problem.js";
import { fail, type Result } from "../../common/result.js";
import { type Merge, mergeOnto } from "../../git/merging/merge.js";
import { mergeRemoval } from "../../git/merging/merge-removal.js";
import { settleFiles } from "../../git/merging/settle.js";
import type { RunContext } from "../context.js";
import type { Candidate } from "../screening/check-work.js";
import { progressSettler } from "../screening/write-progress.js";
import { examineMerged, type SameName } from "./same-name.js";
import type { MergedWork } from "./shown-join.js";

export type Clash =
  /** `tried` says why joining did not do. */
  { readonly kind: "conflict"; readonly paths: readonly string[]; readonly tried?: Problem } | SameName;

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

/** `candidate` on top of `top`: merged by git, joined where git gives up, and examined where it does not. */
export async function mergeWork(
  context: RunContext,
  top: string,
  candidate: Candidate,
  told: readonly SameName[],
): Promise<Result<MergedWork, Clash>> {
  // Only `verify` can tell that a join means what both sides meant.
  const mayJoin = context.settings.join && !!context.settings.verify;
  const { tree, conflict }: Merge =
    candidate.base === top ? { tree: candidate.commit } : await mergeByGit(context, top, candidate);
  const merged = conflict
    ? mayJoin && (await (await import("./join-conflict.js")).joinConflict(context, top, candidate, tree, conflict))
    : { tree, joined: [], attention: [] };
  if (!merged) return fail({ kind: "conflict", paths: conflict?.paths ?? [] });
  return examineMerged(context, top, candidate, merged, { told, mayJoin });
}
