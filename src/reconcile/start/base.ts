import { fail, ok, type Result } from "../../common/result.js";
import { CHECK_THE_TOKEN, type Pull } from "../../forge/forge.js";
import { isAncestor, mergeBase, refuseBranchName } from "../../git/refs.js";
import type { Link } from "../link.js";
import { isDescribedByArial } from "../pull/description.js";
import { homeOf, isUnder, PULL_BRANCH_PREFIX } from "./branch-names.js";

export interface BaseRequest {
  readonly baseBranch: string;
  /** The checkout's commit, if that may be ahead of origin. */
  readonly local?: string;
  /** The `branch` setting. */
  readonly branch?: string;
  /** Commits that the base is known to have been at. */
  readonly formerTips?: readonly string[];
  /** The pull request of Arial's that the run was woken for. It may have another base than the one it was made for. */
  readonly pull?: Pull;
}

/** A base branch and all that Arial has on origin for it, at one moment. */
export interface Base {
  readonly name: string;
  /** The branch after which all of Arial's for this base are named. If it is the base, there are no others. */
  readonly root: string;
  /** Whether each spec or group has a branch of its own. */
  readonly isEach: boolean;
  /** The base's commit on origin, and the one that the work is for, which may be ahead of it. */
  readonly basis: string;
  readonly commit: string;
  readonly formerTips: readonly string[];
  /** The commit of each of origin's branches. */
  readonly branches: ReadonlyMap<string, string>;
  /** Those that are `ours`, oldest first. */
  readonly open: readonly Pull[];
  isMadeHere(branch: string): boolean;
  /** Whether a pull request is from a branch that was made for this base, or is Arial's and goes into it. */
  isOurs(pull: Pull): boolean;
  /** Whether someone gave it another base than the one that it was made for. */
  isRetargeted(pull: Pull): boolean;
}

export const isArials = (pull: Pull): boolean =>
  !pull.head.isFork && (pull.head.branch.startsWith(PULL_BRANCH_PREFIX) || isDescribedByArial(pull));

export async function observeBase(link: Link, request: BaseRequest): Promise<Result<Base>> {
  const { repo, remote, forge } = link;
  const { formerTips = [] } = request;
  // In this order, the base has the receipts of every pull request that is not listed because it was merged.
  const asked = request.branch === request.baseBranch ? ok([]) : await forge.listOpenPulls();
  const listed = await remote.list();
  if (!listed.ok) return listed;
  const branches = listed.value;
  // A job that only plans need not be able to read pull requests before there is a branch to have one.
  const mayHavePulls = [...branches.keys()].some((name) => name.startsWith(request.branch ?? PULL_BRANCH_PREFIX));
  const pulls = asked.ok || mayHavePulls || !asked.error.includes(CHECK_THE_TOKEN) ? asked : ok([]);
  if (!pulls.ok) return pulls;
  const { name, root } = request.pull ? namesFor(request.pull, request, pulls.value, branches) : namesOf(request);
  const refusal = await refuseBranchName(repo.git, root);
  if (refusal) return fail(refusal);

  // A dry run of the push does not find this.
  const obstacle = [...branches.keys()].find((branch) => root.startsWith(`${branch}/`));
  if (obstacle) {
    return fail(
      `origin has a branch ${obstacle}, and git cannot have ${root} beside it. Rename or delete that branch, or choose another "branch".`,
    );
  }
  const basis = branches.get(name);
  if (!basis) return fail(`origin has no branch ${name} for a pull request to go into. Push it first.`);

  const all = pulls.value;
  const isUsual = root === PULL_BRANCH_PREFIX + name;
  const isMadeHere = (branch: string): boolean => isUnder(root, branch) && (homeOf(branch, branches) ?? name) === name;
  const isOfRenamed = (branch: string): boolean =>
    isUsual && branch.startsWith(PULL_BRANCH_PREFIX) && !homeOf(branch, branches);
  function leadsHere({ base }: Pull, depth = 0): boolean {
    if (base.branch === name || isMadeHere(base.branch)) return true;
    const below = isOfRenamed(base.branch) && all.find(({ head }) => head.branch === base.branch);
    return !!below && depth < all.length && leadsHere(below, depth + 1);
  }
  const strays = await findStrays(
    link,
    basis,
    branches,
    all,
    (pull) => isOfRenamed(pull.head.branch) && !leadsHere(pull),
  );
  function isOurs(pull: Pull): boolean {
    const { branch, isFork } = pull.head;
    if (isFork) return false;
    if (strays.has(pull.number)) return true;
    if (isMadeHere(branch)) return isArials(pull) || (branch === root && leadsHere(pull));
    return branch.startsWith(PULL_BRANCH_PREFIX) && leadsHere(pull) && (isOfRenamed(branch) || isUsual);
  }
  const isRetargeted = (pull: Pull): boolean =>
    !(isMadeHere(pull.head.branch) || isOfRenamed(pull.head.branch)) ||
    !(leadsHere(pull) || isOfRenamed(pull.base.branch));

  const open = all.filter((pull) => isOurs(pull) && branches.has(pull.head.branch)).reverse();
  const wanted = [name, root, ...open.flatMap(({ head, base }) => [head.branch, base.branch])];
  const obtained = await remote.obtain([...new Set(wanted.flatMap((branch) => branches.get(branch) ?? []))]);
  if (!obtained.ok) return obtained;
  const commit = await chooseCommit(link, basis, request, root);
  await remote.track(name, basis);
  const isEach = link.settings["pull-requests"] === "each" && root !== name;
  return ok({ name, root, isEach, basis, commit, formerTips, branches, open, isMadeHere, isOurs, isRetargeted });
}

/**
 * The pull requests that were made for the base at `basis` before it was renamed, and go into another. Their names no
 * longer tell, but they stand on commits of this base which that other lacks.
 */
async function findStrays(
  { repo: { git }, remote }: Link,
  basis: string,
  branches: ReadonlyMap<string, string>,
  open: readonly Pull[],
  isHomeless: (pull: Pull) => boolean,
): Promise<Set<number>> {
  const strays = new Set<number>();
  for (const pull of open.filter((one) => !one.head.isFork && isHomeless(one))) {
    const [head, into] = [branches.get(pull.head.branch), branches.get(footOf(pull, open).base.branch)];
    if (!head || !into || !(await remote.obtain([head, into, basis])).ok) continue;
    const fork = await mergeBase(git, head, basis);
    if (fork && !(await isAncestor(git, fork, into))) strays.add(pull.number);
  }
  return strays;
}

/** The lowest of the stack that `pull` is in. */
function footOf(pull: Pull, open: readonly Pull[]): Pull {
  const stack = new Set([pull]);
  for (const { base } of stack)
    for (const other of open) if (isArials(other) && other.head.branch === base.branch) stack.add(other);
  return [...stack].at(-1) ?? pull;
}

const namesOf = ({ baseBranch, branch }: BaseRequest): Pick<Base, "name" | "root"> => ({
  name: baseBranch,
  root: branch ?? PULL_BRANCH_PREFIX + baseBranch,
});

/** The base that `pull` was made for. If its branch's name does not tell, that is the one at the foot of its stack. */
function namesFor(
  pull: Pull,
  { branch }: BaseRequest,
  open: readonly Pull[],
  branches: ReadonlyMap<string, string>,
): Pick<Base, "name" | "root"> {
  const head = pull.head.branch;
  const baseBranch = homeOf(head, branches) ?? footOf(pull, open).base.branch;
  const isUsual = head.startsWith(PULL_BRANCH_PREFIX);
  return namesOf({ baseBranch, branch: branch && isUnder(branch, head) ? branch : isUsual ? undefined : head });
}

async function chooseCommit(link: Link, basis: string, request: BaseRequest, root: string): Promise<string> {
  const { baseBranch, local } = request;
  // A run that waited in line, or is run again, has a checkout without the receipts that were merged since.
  if (!local || local === basis || !(await isAncestor(link.repo.git, basis, local))) return basis;
  if (await holdsRemoved(link, local, basis, request)) {
    link.warn(
      `The checkout has commits that were taken off origin's ${baseBranch}. The work builds on origin's, without them.`,
    );
    return basis;
  }
  link.warn(`${baseBranch} has commits that origin lacks. They are pushed to ${root} too.`);
  return local;
}

/** Whether a checkout that is ahead of origin's base, at `basis`, is so only with commits that were taken off it. */
async function holdsRemoved(
  { repo: { git } }: Link,
  local: string,
  basis: string,
  { baseBranch, formerTips = [] }: BaseRequest,
): Promise<boolean> {
  const forkPoint = await git.attempt(["merge-base", "--fork-point", `refs/remotes/origin/${baseBranch}`, local]);
  for (const tip of [forkPoint.stdout.toString().trim(), ...formerTips].filter(Boolean)) {
    const shared = await mergeBase(git, tip, local);
    if (shared && !(await isAncestor(git, shared, basis))) return true;
  }
  return false;
}
