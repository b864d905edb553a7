import type { Pull } from "../forge/forge.js";
import type { Git } from "../git/git.js";
import { type Commit, listCommits } from "../git/history/commits.js";
import { isAncestor, mergeBase } from "../git/refs.js";

// A force push can take commits off the base that the target has already built on. Git cannot tell those from the
// target's own, and a wrong guess would lose someone's work. So a commit counts only where there is evidence.

export interface BaseEvidence {
  readonly baseBranch: string;
  readonly targetBranch: string;
  /** The short ids of the commits that the pull request's description lists, and that were therefore not the base's. */
  readonly listed: ReadonlySet<string>;
  /** Commits that the base is known to have been at. */
  readonly formerTips: readonly string[];
}

/** `pull` is the latest from the target into the base. */
export const evidenceOf = (
  { baseBranch, targetBranch }: Pick<BaseEvidence, "baseBranch" | "targetBranch">,
  pull?: Pull,
  formerTips: readonly string[] = [],
): BaseEvidence => ({
  baseBranch,
  targetBranch,
  listed: new Set(pull?.body?.match(/(?<=^\| )[0-9a-f]{7}(?= \|)/gm)),
  formerTips: [...formerTips, ...(pull?.base.commit ? [pull.base.commit] : [])],
});

/** The commits of `head` that were taken off the base, oldest first. The last is the one that the work builds on. */
export async function findRemoved(git: Git, base: string, head: string, evidence: BaseEvidence): Promise<Commit[]> {
  const commits = await listCommits(git, head, `^${base}`, "--");
  const isListed = ({ id }: Commit): boolean => evidence.listed.has(id.slice(0, 7));
  const shared = await Promise.all(evidence.formerTips.map((tip) => mergeBase(git, tip, head)));
  const former = new Set([
    ...shared,
    ...(commits.find(isListed)?.parents ?? []),
    ...commits.filter((commit) => isMergeOfBase(commit, evidence)).map(({ parents }) => parents[1]),
  ]);
  const removed = commits.toReversed().filter(({ id, parents }) => {
    if (former.has(id)) for (const parent of parents) former.add(parent);
    return former.has(id);
  });
  const isDoubtful = removed.some(isListed) || removed.every(({ parents }) => parents.length > 1);
  return isDoubtful ? [] : removed.reverse();
}

/** Arial's merge, that of the button "Update branch", or one of origin's base. A local base may never have been pushed. */
function isMergeOfBase({ subject, committer }: Commit, { baseBranch, targetBranch }: BaseEvidence): boolean {
  return (
    subject === `Merge ${baseBranch} into ${targetBranch}` ||
    subject.startsWith(`Merge remote-tracking branch 'origin/${baseBranch}' `) ||
    (subject.startsWith(`Merge branch '${baseBranch}' `) && committer === "GitHub")
  );
}

/** Whether a checkout that is ahead of origin's base, at `basis`, is so only with commits that were taken off it. */
export async function holdsRemoved(
  git: Git,
  local: string,
  basis: string,
  { baseBranch, formerTips }: Pick<BaseEvidence, "baseBranch" | "formerTips">,
): Promise<boolean> {
  const forkPoint = await git.attempt(["merge-base", "--fork-point", `refs/remotes/origin/${baseBranch}`, local]);
  for (const tip of [forkPoint.stdout.toString().trim(), ...formerTips].filter(Boolean)) {
    const shared = await mergeBase(git, tip, local);
    if (shared && !(await isAncestor(git, shared, basis))) return true;
  }
  return false;
}
