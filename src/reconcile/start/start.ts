import { ok, type Result } from "../../common/result.js";
import type { Pull } from "../../forge/forge.js";
import { findIncoming, type Ground, type Incoming } from "../../git/merging/incoming.js";
import { isAncestor } from "../../git/refs.js";
import type { Link } from "../link.js";
import { type Base, isArials } from "./base.js";
import { isRoot } from "./branch-names.js";
import { findGrounds } from "./grounds.js";

/** Where one of Arial's branches starts, and what may be removed from it. */
export interface Start {
  readonly baseBranch: string;
  readonly targetBranch: string;
  /** Its base's commit on origin, and the one that the work is for, which may be ahead of it. */
  readonly basis: string;
  readonly base: string;
  /** Its commit on origin, if it is there. */
  readonly head?: string;
  /** The commit that the run builds on. */
  readonly start: string;
  /** Whether the first push takes the commits of a closed pull request off it. */
  readonly replaces: boolean;
  /** Its open pull request. That may still name a base which was merged since. */
  readonly pull?: Pull;
  /** Whether someone gave its pull request another base. The base's run then leaves it alone. */
  readonly isRetargeted: boolean;
  /** The branch of Arial's that it is stacked on. That is then its `baseBranch`. */
  readonly parent?: string;
  /** Why no work may be added to it for now, as the rest of a sentence that begins "It waits: ". */
  readonly waits?: string;
  /** Its own commits are those above `basis` and these. No other commit ever leaves it. */
  readonly grounds: readonly Ground[];
  readonly incoming?: Incoming;
}

export interface Branch {
  readonly name: string;
  /** Those from it, newest first. */
  readonly pulls: readonly Pull[];
  /** The branch that it goes into, and that one's commit, unless that is the base. */
  readonly on?: { readonly branch: string; readonly commit: string };
  /** The merged pull requests that it was stacked on. */
  readonly below?: readonly Pull[];
  readonly waits?: string;
  /** All that are known to be merged. */
  readonly merged: readonly Pull[];
}

export async function findStart({ repo: { git }, remote }: Link, of: Base, branch: Branch): Promise<Result<Start>> {
  const { name: targetBranch, pulls, on, below = [] } = branch;
  const pull = pulls.find((one) => one.isOpen && of.isOurs(one));
  const isRetargeted = pull !== undefined && of.isRetargeted(pull);
  const baseBranch = on?.branch ?? of.name;
  const [basis, base] = on ? [on.commit, on.commit] : [of.basis, of.commit];
  const head = of.branches.get(targetBranch);
  const [parent, waits] = isRetargeted
    ? [undefined, `pull request ${pull.number} has its work, and goes into ${pull.base.branch} now`]
    : [on?.branch, branch.waits];
  const named = { baseBranch, targetBranch, pull, isRetargeted, parent, waits };
  const fresh = { ...named, basis, base, head, start: base, grounds: [] };
  if (!head) return ok({ ...fresh, replaces: false });
  const obtained = await remote.obtain([head]);
  if (!obtained.ok) return obtained;
  if (isRetargeted) return ok({ ...fresh, start: head, replaces: false });
  if (await isAncestor(git, head, base)) return ok({ ...fresh, replaces: false });
  if (isUsedUp(pulls, head)) return ok({ ...fresh, replaces: true });

  const own = [...pulls.filter((one) => one.isMerged && !of.isRetargeted(one)).slice(0, 1), ...below];
  const mergedTips = own.flatMap((one) => one.head.commit ?? []);
  // These are only evidence, so they may well be gone.
  if (mergedTips.length > 0) await remote.obtain(mergedTips);
  const mergedHeads = branch.merged.flatMap((one) => (one.base.branch === of.name && one.head.commit) || []);
  const ofPull = isRoot(targetBranch, of.root)
    ? pulls.find(({ base }) => base.branch === of.name)?.base.commit
    : undefined;
  const formerTips = on ? [] : [...of.formerTips, ...(ofPull ? [ofPull] : [])];
  const grounds = await findGrounds(git, head, base, {
    baseBranch,
    targetBranch,
    isStacked: !!on,
    formerTips,
    mergedTips,
    mergedHeads,
  });
  return ok({
    ...fresh,
    start: head,
    replaces: false,
    grounds,
    incoming: await findIncoming(git, head, base, grounds),
  });
}

/**
 * Whether the branch holds just what a pull request of Arial's was merged or closed with. The forge keeps those
 * commits, so replacing the branch loses nothing. One that was pushed to since, or never had one, is continued.
 */
export const isUsedUp = (pulls: readonly Pull[], head: string): boolean =>
  !pulls.some(({ isOpen }) => isOpen) && pulls.some((pull) => (pull.head.commit ?? head) === head && isArials(pull));
