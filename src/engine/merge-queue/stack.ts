import type { Problem } from "../../common/problem.js";
import { editTree } from "../../git/edit-tree.js";
import { mergeOnto } from "../../git/merge.js";
import { commitForTarget, countChanges } from "../../git/trees.js";
import { receiptEdits } from "../../specs/receipts.js";
import type { RunContext } from "../context.js";
import type { DiffSize } from "../state/state.js";
import { type Candidate, refuseProtected } from "../workstream/check-work.js";
import { commitMessage } from "./commit-message.js";

export type Stacked =
  | { readonly kind: "stacked"; readonly commit: string; readonly diff: DiffSize }
  | { readonly kind: "conflict"; readonly paths: readonly string[] }
  | { readonly kind: "refused"; readonly problem: Problem };

/** Makes the commit that the target would get for `candidate`, work and receipt together, on top of `top`. */
export async function stackOn(context: RunContext, top: string, candidate: Candidate): Promise<Stacked> {
  const { repo } = context;
  const { spec, receipt, merges } = candidate.job;
  const merged = candidate.base === top ? undefined : await mergeOnto(repo.git, top, candidate.base, candidate.commit);
  if (merged?.conflict) return { kind: "conflict", paths: merged.conflict.paths };
  const work = merged?.tree ?? candidate.commit;

  const [counts, tree] = await Promise.all([
    countChanges(repo.git, top, work),
    merges ? `${work}^{tree}` : receiptEdits(repo.git, spec, receipt).then((edits) => editTree(repo, work, edits)),
  ]);
  // A merge follows renames, which can take a change to another path.
  const problem = merges ? undefined : refuseProtected(context, counts);
  if (problem) return { kind: "refused", problem };

  const commit = await commitForTarget(
    repo,
    tree,
    merges ? [top, merges] : [top],
    await commitMessage(context, candidate),
    context.signal,
  );
  const total = (field: "added" | "removed"): number => counts.reduce((sum, count) => sum + count[field], 0);
  return { kind: "stacked", commit, diff: { files: counts.length, added: total("added"), removed: total("removed") } };
}
