import { ok } from "../../common/result.js";
import { BASE_MERGE } from "../../engine/plan/base-merge.js";
import type { Project } from "../../engine/project.js";
import type { RunState } from "../../engine/state/state.js";
import { workBranchName } from "../../engine/workstream/checkpoint.js";
import { listKeptWork } from "../../engine/workstream/unmerged-work.js";
import type { Pull } from "../../forge/forge.js";
import { splitNul } from "../../git/git.js";
import { type Commit, listCommits } from "../../git/history/commits.js";
import { isOpen } from "../../pull-request/closed-pulls.js";
import type { OwnBranch } from "../../pull-request/own-branch.js";
import type { Link, Publication, Wording } from "../link.js";
import { findDeletedSpecs } from "./deleted-specs.js";
import { describe, isHeldAsDraft } from "./description.js";

export interface PullWishes {
  readonly draft?: boolean;
  readonly title?: string;
}

/** The one pull request from Arial's own branch into the base. */
export interface StandingPull {
  /** Gives the reason if there is to be no push now. */
  veto(isFirst: boolean): Promise<string | undefined>;
  /** Opens it, or brings it up to date with the branch, which is at `tip`. */
  publish(tip: string, project: Project, state: RunState, wording: Wording): Promise<Publication>;
}

/** Between pushes that are closer than this, GitHub is not asked whether the pull request is still open. */
const RECHECK_MS = 15_000;

export function keepPull(link: Link, branch: OwnBranch & { formerBase?: string }, request: PullWishes): StandingPull {
  const { repo, forge, settings, warn } = link;
  const { baseBranch, targetBranch, basis, base, formerBase, replaces } = branch;
  let open = branch.pulls.find((pull) => isOpen(pull) && pull.base.branch === baseBranch);
  let checkedAt = Number.NEGATIVE_INFINITY;
  // Work that is pushed after the closing would bring the whole branch back in a new pull request.
  const recheckMs = settings["on-close"] === "drop" ? 0 : RECHECK_MS;

  async function veto(isFirst: boolean): Promise<string | undefined> {
    const isForced = isFirst && replaces;
    if (!isForced && (!open || performance.now() - checkedAt < recheckMs)) return undefined;
    const now = await forge.listPulls(targetBranch);
    if (!now.ok) return isForced ? now.error : undefined;
    if (isForced)
      return now.value.some(isOpen) ? `A pull request from ${targetBranch} was opened during the run.` : undefined;
    if (!now.value.some(isOpen)) return `The pull request from ${targetBranch} was merged or closed during the run.`;
    checkedAt = performance.now();
    return undefined;
  }

  /** Gives it, and whether it is then a draft only on Arial's account, so that a later run may mark it ready. */
  async function settleDraft(pull: Pull, isUnfinished: boolean): Promise<[Pull, boolean]> {
    const isHeld = isHeldAsDraft(pull) && !request.draft;
    if (isUnfinished ? pull.isDraft : !isHeld) return [pull, isHeld];
    const flipped = await forge.setDraft(pull, isUnfinished);
    if (!flipped.ok) warn(flipped.error);
    return flipped.ok ? [flipped.value, isUnfinished] : [pull, isHeld];
  }

  async function publish(tip: string, project: Project, state: RunState, wording: Wording): Promise<Publication> {
    if (targetBranch === baseBranch || (tip === base && !open)) return {};
    const listed = await forge.listPulls(targetBranch);
    if (!listed.ok) return { pull: open, problem: listed.error };
    const found = listed.value.find((other) => isOpen(other) && other.base.branch === baseBranch);
    if (!found && open && listed.value.some((other) => other.head.commit === tip)) return { pull: open };

    const isUnfinished = state.status !== "done" || (await hasOtherWork(project, state, base));
    const [pull, isHeld] = found ? await settleDraft(found, isUnfinished) : [undefined, isUnfinished];
    const holdsDraft = isHeld && !request.draft;
    const commits = await listCommits(repo.git, tip, "--not", basis, ...(formerBase ? [formerBase] : []), "--");
    const alerts = await findDeletedSpecs(project, base, tip);
    const text = describe(
      { commits, alerts, state: withoutRebase(state, commits), wording, title: request.title, holdsDraft },
      pull,
    );
    if (!pull) {
      const isDraft = request.draft === true || isUnfinished;
      const created = await forge.createPull({ ...text, head: targetBranch, base: baseBranch, isDraft });
      if (created.ok) open = created.value;
      return created.ok ? { pull: open } : { problem: created.error };
    }

    open = pull;
    const edited = text.body === pull.body && text.title === pull.title ? ok() : await forge.editPull(pull, text);
    return { pull, problem: edited.ok ? undefined : edited.error };
  }

  return { veto, publish };
}

/** A rebase ends at someone else's commit, which must not be described as if it had brought the base in. */
function withoutRebase(state: RunState, commits: readonly Commit[]): RunState {
  const isMerge = (commit: string | null): boolean =>
    commits.some(({ id, parents }) => id === commit && parents.length > 1);
  const workstreams = state.workstreams.map((workstream) =>
    workstream.id === BASE_MERGE && !isMerge(workstream.commit) ? { ...workstream, commit: null } : workstream,
  );
  return { ...state, workstreams };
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
    paths.some(
      (path) =>
        path.toLowerCase().includes(id.toLowerCase()) && branch.endsWith(workBranchName(id, path, targetBranch)),
    ),
  );
}
