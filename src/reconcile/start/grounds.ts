import { diffTrees } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import { basesNamedBy } from "../../git/history/base-trailer.js";
import { type Commit, listCommits } from "../../git/history/commits.js";
import type { Ground } from "../../git/merging/incoming.js";
import { mergeBase } from "../../git/refs.js";
import { RECEIPTS_FOLDER } from "../../specs/receipts.js";

// A wrong guess here would lose someone's work. So a commit may leave a branch only on proof that it is not the
// branch's own, and that proof comes from git or from the forge's records, never from a description.

export interface Evidence {
  readonly baseBranch: string;
  readonly targetBranch: string;
  /** Whether the base is another of Arial's branches. */
  readonly isStacked: boolean;
  /** Commits that the base is known to have been at. */
  readonly formerTips: readonly string[];
  /** What was merged from this branch, or from one that it was stacked on. */
  readonly mergedTips: readonly string[];
  /** What was merged into the base from any branch. These commits need not be in the clone. */
  readonly mergedHeads: readonly string[];
}

/** The commits of `head` that `base` lacks, though they are not the branch's own work. */
export async function findGrounds(git: Git, head: string, base: string, evidence: Evidence): Promise<Ground[]> {
  const { targetBranch, isStacked, formerTips, mergedTips, mergedHeads } = evidence;
  const commits = await listCommits(git, head, `^${base}`, "--");
  const among = (prefix?: string): string[] => commits.flatMap(({ id }) => (prefix && id.startsWith(prefix) ? id : []));
  const sharedWith = async (tips: readonly string[]): Promise<string[]> =>
    (await Promise.all(tips.map((tip) => mergeBase(git, tip, head)))).flatMap(among);

  const ofBase = await sharedWith(formerTips);
  const ofOthers = [...(await sharedWith(mergedTips)), ...mergedHeads.flatMap(among)];
  for (const commit of commits) {
    const named = basesNamedBy(commit, targetBranch);
    if (named.length === 0 && isMergeOfBase(commit, evidence)) ofBase.push(...among(commit.parents[1]));
    for (const { prefix, isOn } of named) {
      for (const id of among(prefix)) {
        if (!isOn) ofBase.push(id);
        // Someone who gives it another base while the one below is unmerged wants both in one pull request.
        else if ((isStacked && isOn(evidence.baseBranch)) || (await hasReached(git, id, base))) ofOthers.push(id);
      }
    }
  }
  const grounds = ofOthers.map((commit) => ({ commit, wasBase: false }));
  for (const commit of ofBase) {
    // What is lost of the base may be only merges, which bring nothing back.
    const gone = await git(["rev-list", "-1", "--no-merges", commit, `^${base}`, "--"]);
    if (gone) grounds.push({ commit, wasBase: !isStacked });
  }
  return [...new Map(grounds.map((ground) => [ground.commit, ground])).values()];
}

/** Whether `base` has had every receipt that `commit` adds to it, in whatever way that work was merged. */
async function hasReached(git: Git, commit: string, base: string): Promise<boolean> {
  const fork = (await mergeBase(git, commit, base)) ?? base;
  const added = (await diffTrees(git, fork, commit)).filter(({ path }) => path.startsWith(`${RECEIPTS_FOLDER}/`));
  for (const { path } of added) if (!(await git(["rev-list", "-1", base, `^${fork}`, "--", path]))) return false;
  return added.length > 0;
}

/** The merge of the button "Update branch", of origin's base, or of a release that wrote no trailer. */
function isMergeOfBase({ subject, committer }: Commit, { baseBranch, targetBranch }: Evidence): boolean {
  return (
    (subject === `Merge ${baseBranch} into ${targetBranch}` && /^GitHub$|\[bot\]$/.test(committer)) ||
    subject.startsWith(`Merge remote-tracking branch 'origin/${baseBranch}' `) ||
    (subject.startsWith(`Merge branch '${baseBranch}' `) && committer === "GitHub")
  );
}
