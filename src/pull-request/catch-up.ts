import { fail, ok, type Result } from "../common/result.js";
import { listOf, plural } from "../common/text.js";
import { standInCommit } from "../git/content/objects.js";
import { diffTrees } from "../git/content/trees.js";
import { mergeRemoval } from "../git/merging/merge-removal.js";
import { isAncestor, mergeBase } from "../git/refs.js";
import type { Link } from "../reconcile/link.js";
import { type BranchRules, bindingRuleOf, ruleOf } from "../reconcile/push/branch-rules.js";
import { RECEIPTS_FOLDER } from "../specs/receipts.js";
import { type BaseEvidence, findRemoved } from "./former-base.js";

/** How the target takes in what has become of the base. */
export interface CatchUp {
  /** The commit to merge, if there is any. */
  readonly merges?: string;
  /** Whether that merge reaches the remote as a rebase. */
  readonly rebases: boolean;
  /** The newest commit on the target that the base once had, and has no more. */
  readonly formerBase?: string;
}

export async function planCatchUp(
  { repo: { git }, warn }: Link,
  { base, start }: { base: string; start: string },
  evidence: BaseEvidence,
  rules: () => Promise<BranchRules>,
): Promise<Result<CatchUp>> {
  const { baseBranch, targetBranch } = evidence;
  const removed = start === base ? [] : await findRemoved(git, base, start, evidence);
  const formerBase = removed.at(-1)?.id;
  if (formerBase) {
    warn(
      `A force push took ${plural(removed.length, "commit")} off ${baseBranch}. The work on ${targetBranch} is carried onto ${baseBranch} as it is now, so that its pull request brings nothing back.`,
    );
    // As a child of what it was, the base is a change like any other: one that takes away what those commits brought.
    const merges = await standInCommit(git, base, [formerBase]);
    const { overruled } = await mergeRemoval(git, start, formerBase, merges);
    if (overruled.length > 0) {
      warn(
        `The force push removed ${listOf(overruled)}, so what ${targetBranch} had changed there goes too. If that is needed, take it from ${start.slice(0, 7)}.`,
      );
    }
    return ok({ merges, rebases: true, formerBase });
  }
  if (await isAncestor(git, base, start)) return ok({ rebases: false });

  const { onTarget, onBase } = await rules();
  const noForce = bindingRuleOf(onTarget, "non_fast_forward");
  if (!noForce) return ok({ merges: base, rebases: !!ruleOf([...onTarget, ...onBase], "required_linear_history") });
  const noMerge = bindingRuleOf(onTarget, "required_linear_history");
  if (!noMerge) return ok({ merges: base, rebases: false });

  const stuck = `${baseBranch} has moved, and ${targetBranch} cannot follow: the rule ${noMerge.name} forbids a merge, and ${noForce.name} a rebase.`;
  const wayOut = `Allow force pushes to ${targetBranch}, or merge its pull request.`;
  const changes = await diffTrees(git, (await mergeBase(git, base, start)) ?? start, base);
  if (changes.some(({ path }) => path.startsWith(`${RECEIPTS_FOLDER}/`))) {
    return fail(`${stuck} Specs that are done on ${baseBranch} would be paid for again. ${wayOut}`);
  }
  warn(`${stuck} The work goes on without the newer commits. ${wayOut}`);
  return ok({ rebases: false });
}
