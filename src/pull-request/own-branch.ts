import { fail, ok, type Result } from "../common/result.js";
import type { Pull } from "../forge/forge.js";
import { isAncestor, refuseBranchName } from "../git/refs.js";
import type { Link } from "../reconcile/link.js";
import { isUsedUp, PULL_BRANCH_PREFIX } from "./closed-pulls.js";
import { holdsRemoved } from "./former-base.js";

export interface OwnBranchRequest {
  readonly baseBranch: string;
  /** The checkout's commit, if that may be ahead of origin. */
  readonly local?: string;
  /** The `branch` setting. */
  readonly branch?: string;
  /** Commits that the base is known to have been at. */
  readonly formerTips?: readonly string[];
}

/** Arial's own branch, as origin has it now. */
export interface OwnBranch {
  readonly baseBranch: string;
  readonly targetBranch: string;
  /** The base's commit on origin, and the one that the work is for, which may be ahead of it. */
  readonly basis: string;
  readonly base: string;
  /** The target's commit on origin, if it is there. */
  readonly head: string | undefined;
  /** The commit that the run builds on. */
  readonly start: string;
  /** Whether the first push takes the commits of a closed pull request off it. */
  readonly replaces: boolean;
  /** Those from the target, newest first. */
  readonly pulls: readonly Pull[];
}

export async function findOwnBranch(link: Link, request: OwnBranchRequest): Promise<Result<OwnBranch>> {
  const { repo, remote, forge, settings } = link;
  const { baseBranch } = request;
  const targetBranch = request.branch ?? PULL_BRANCH_PREFIX + baseBranch;
  const refusal = await refuseBranchName(repo.git, targetBranch);
  if (refusal) return fail(refusal);

  const folders = [...targetBranch.matchAll(/\//g)].map(({ index }) => targetBranch.slice(0, index));
  const fetched = await remote.fetch(baseBranch, targetBranch, ...folders);
  if (!fetched.ok) return fetched;
  const [basis, head, ...atFolders] = fetched.value;
  // A dry run of the push does not find this.
  const obstacle = folders.find((_, index) => atFolders[index]);
  if (obstacle) {
    return fail(
      `origin has a branch ${obstacle}, and git cannot have ${targetBranch} beside it. Rename or delete that branch, or choose another "branch".`,
    );
  }
  if (!basis) return fail(`origin has no branch ${baseBranch} for a pull request to go into. Push it first.`);
  const base = await chooseBase(link, basis, request, targetBranch);

  const mayHavePulls = targetBranch !== baseBranch && (head !== undefined || settings["on-close"] === "drop");
  const pulls = mayHavePulls ? await forge.listPulls(targetBranch) : ok([]);
  if (!pulls.ok) return pulls;
  const isMergedIn = head !== undefined && (await isAncestor(repo.git, head, base));
  const replaces = head !== undefined && !isMergedIn && isUsedUp(pulls.value, head);
  if (replaces) {
    // The pull request may have been merged during the fetch, and then `basis` lacks its receipts.
    const again = await remote.fetch(baseBranch);
    if (again.ok && again.value[0] !== basis) return findOwnBranch(link, request);
  }
  const start = head === undefined || isMergedIn || replaces ? base : head;
  return ok({ baseBranch, targetBranch, basis, base, head, start, replaces, pulls: pulls.value });
}

async function chooseBase(
  { repo: { git }, warn }: Link,
  basis: string,
  { baseBranch, local, formerTips = [] }: OwnBranchRequest,
  targetBranch: string,
): Promise<string> {
  // A run that waited in line, or is run again, has a checkout without the receipts that were merged since.
  if (!local || local === basis || !(await isAncestor(git, basis, local))) return basis;
  if (await holdsRemoved(git, local, basis, { baseBranch, formerTips })) {
    warn(
      `The checkout has commits that were taken off origin's ${baseBranch}. The work builds on origin's, without them.`,
    );
    return basis;
  }
  warn(`${baseBranch} has commits that origin lacks. They are pushed to ${targetBranch} too.`);
  return local;
}
