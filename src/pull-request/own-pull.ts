import { fail, ok, type Result } from "../common/result.js";
import { safeName } from "../common/text.js";
import { planRun } from "../engine/plan/plan.js";
import type { Project } from "../engine/project.js";
import type { RunState } from "../engine/state/state.js";
import { listKeptWork } from "../engine/workstream/unmerged-work.js";
import { listCommits } from "../git/commits.js";
import { splitNul } from "../git/git.js";
import { isAncestor, refuseBranchName } from "../git/refs.js";
import { remoteTarget } from "../git/remote-target.js";
import { checkPullAccess, createPull, editPull, listPulls, type Pull, setDraft } from "../github/pulls.js";
import { findDeletedSpecs } from "./deleted-specs.js";
import { describe, isDescribedByArial, isHeldAsDraft } from "./description.js";
import { checkPush, type Destination, type Link, type Publication, type Wording } from "./destination.js";

export const PULL_BRANCH_PREFIX = "arial/pr/";

export interface OwnPullRequest {
  readonly baseBranch: string;
  /** The checkout's commit, if that may be ahead of origin. */
  readonly local?: string;
  /** The `branch` setting. */
  readonly branch?: string;
  readonly draft?: boolean;
  readonly title?: string;
}

/** Between pushes that are closer than this, GitHub is not asked whether the pull request is still open. */
const RECHECK_MS = 15_000;

const isOpen = ({ state }: Pull): boolean => state === "open";

/** Arial's own branch, with one pull request into the base. If `branch` is the base itself, there is none. */
export async function openOwnPull(link: Link, request: OwnPullRequest): Promise<Result<Destination>> {
  const { repo, remote, github, warn } = link;
  const { baseBranch, local } = request;
  const targetBranch = request.branch ?? PULL_BRANCH_PREFIX + baseBranch;
  const isDirect = targetBranch === baseBranch;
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
  // A run that waited in line, or is run again, has a checkout without the receipts that were merged since.
  const base = local && (await isAncestor(repo.git, basis, local)) ? local : basis;
  if (base !== basis) warn(`${baseBranch} has commits that origin lacks. They are pushed to ${targetBranch} too.`);

  const pulls = head && !isDirect ? await listPulls(github, targetBranch) : ok([]);
  if (!pulls.ok) return pulls;
  const isMergedIn = head !== undefined && (await isAncestor(repo.git, head, base));
  const replaces = head !== undefined && !isMergedIn && isSpent(pulls.value, head);
  if (replaces) {
    // The pull request may have been merged during the fetch, and then `basis` lacks its receipts.
    const again = await remote.fetch(baseBranch);
    if (again.ok && again.value[0] !== basis) return openOwnPull(link, request);
  }
  const start = head === undefined || isMergedIn || replaces ? base : head;
  let open = pulls.value.find((pull) => isOpen(pull) && pull.base.ref === baseBranch);
  let checkedAt = Number.NEGATIVE_INFINITY;

  async function veto(isFirst: boolean): Promise<string | undefined> {
    const isForced = isFirst && replaces;
    if (!isForced && (!open || performance.now() - checkedAt < RECHECK_MS)) return undefined;
    const now = await listPulls(github, targetBranch);
    if (!now.ok) return isForced ? now.error : undefined;
    if (isForced)
      return now.value.some(isOpen) ? `A pull request from ${targetBranch} was opened during the run.` : undefined;
    if (!now.value.some(isOpen)) return `The pull request from ${targetBranch} was merged or closed during the run.`;
    checkedAt = performance.now();
    return undefined;
  }
  const target = remoteTarget(repo.git, remote, { name: targetBranch, head, start, veto }, link.signal);

  async function check(): Promise<Result<void>> {
    const pushes = await checkPush(link, targetBranch, head, start);
    if (!pushes.ok || isDirect) return pushes;
    const access = await checkPullAccess(github);
    if (access.ok && !open) access.value.forEach(warn);
    return access.ok ? ok() : access;
  }

  /** Gives whether it is then a draft only on Arial's account, so that a later run may mark it ready. */
  async function settleDraft(pull: Pull, isUnfinished: boolean): Promise<boolean> {
    const isHeld = isHeldAsDraft(pull) && !request.draft;
    if (isUnfinished ? pull.draft : !isHeld) return isHeld;
    const flipped = await setDraft(github, pull, isUnfinished);
    if (!flipped.ok) warn(flipped.error);
    return flipped.ok ? isUnfinished : isHeld;
  }

  async function publish(project: Project, state: RunState, wording: Wording): Promise<Publication> {
    const tip = await target.tip();
    if (isDirect || (tip === base && !open)) return {};
    const listed = await listPulls(github, targetBranch);
    if (!listed.ok) return { pull: open, problem: listed.error };
    const pull = listed.value.find((other) => isOpen(other) && other.base.ref === baseBranch);
    if (!pull && open && listed.value.some((other) => other.head.sha === tip)) return { pull: open };

    const isUnfinished = state.status !== "done" || (await hasOtherWork(project, state, base));
    const holdsDraft = (pull ? await settleDraft(pull, isUnfinished) : isUnfinished) && !request.draft;
    const commits = await listCommits(repo.git, "--no-merges", tip, `^${basis}`, "--");
    const alerts = await findDeletedSpecs(project, base, tip);
    const text = describe({ commits, alerts, state, wording, title: request.title, holdsDraft }, pull);
    if (!pull) {
      const draft = request.draft === true || isUnfinished;
      const created = await createPull(github, { ...text, head: targetBranch, base: baseBranch, draft });
      if (created.ok) open = created.value;
      return created.ok ? { pull: open } : { problem: created.error };
    }

    open = pull;
    const edited = text.body === pull.body && text.title === pull.title ? ok() : await editPull(github, pull, text);
    return { pull, problem: edited.ok ? undefined : edited.error };
  }

  const merges = (await isAncestor(repo.git, base, start)) ? undefined : base;
  const plan: Destination["plan"] = (project) => planRun(project, start, merges);
  return ok({ baseBranch, targetBranch, basis, specsAt: base, start, merges, target, plan, check, publish });
}

/**
 * Whether the branch holds just what a pull request of Arial's was merged or closed with. GitHub keeps those commits,
 * so replacing the branch loses nothing. One that was pushed to since, or never had a pull request, is continued.
 */
function isSpent(pulls: readonly Pull[], head: string): boolean {
  const isArials = (pull: Pull): boolean => pull.head.ref.startsWith(PULL_BRANCH_PREFIX) || isDescribedByArial(pull);
  return !pulls.some(isOpen) && pulls.some((pull) => (pull.head.sha ?? head) === head && isArials(pull));
}

/** Whether a spec that `only` or a narrower `specs` left out of this run has work waiting. One that is gone has none. */
async function hasOtherWork({ repo, specs, targetBranch }: Project, state: RunState, base: string): Promise<boolean> {
  const seen = new Set([...state.upToDate, ...[...state.skipped, ...state.workstreams].map(({ id }) => id)]);
  const others = (await listKeptWork(repo.git, targetBranch)).filter(({ checkpoint }) => !seen.has(checkpoint.id));
  if (others.length === 0) return false;
  const committed = splitNul(await repo.git(["ls-tree", "-r", "-t", "-z", "--name-only", base]));
  const paths = [...specs.specs.map(({ path }) => path), ...committed.map((path) => path.normalize())];
  // A workstream's branch is named after its spec's path.
  return others.some(({ branch, checkpoint: { id } }) =>
    paths.some((path) => path.includes(id) && branch.endsWith(safeName(id, `${targetBranch}\n${path}`))),
  );
}
