import { ok } from "../../common/result.js";
import { BASE_MERGE } from "../../engine/plan/base-merge.js";
import type { RunState } from "../../engine/state/state.js";
import type { Pull, Text } from "../../forge/forge.js";
import { type Commit, listCommits } from "../../git/history/commits.js";
import { isOpen } from "../../pull-request/closed-pulls.js";
import type { OwnBranch } from "../../pull-request/own-branch.js";
import type { Publication, Wording, Workplace } from "../link.js";
import type { News } from "../report.js";
import { describe, isHeldAsDraft, saySame } from "./description.js";

/** The one pull request from Arial's own branch into the base. */
export interface StandingPull {
  /** Gives the reason if there is to be no push now. */
  veto(isFirst: boolean): Promise<string | undefined>;
  /** Whether `publish` would write anything. */
  isOutdated(tip: string, news: News): Promise<boolean>;
  /** Opens it, or brings it up to date with the branch, which is at `tip`. */
  publish(tip: string, news: News, wording: Wording): Promise<Publication>;
}

/** Between pushes that are closer than this, GitHub is not asked whether the pull request is still open. */
const RECHECK_MS = 15_000;

export function keepPull(place: Workplace, branch: OwnBranch & { formerBase?: string }): StandingPull {
  const { repo, forge, settings, warn, wishes = {} } = place;
  const { baseBranch, targetBranch, basis, base, formerBase, head, replaces } = branch;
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

  /** A draft that a person made, or that the user wishes for, is not Arial's to mark ready. */
  const isHeld = (pull: Pull): boolean => isHeldAsDraft(pull) && !wishes.draft;
  const mustFlip = (pull: Pull, { isUnfinished }: News): boolean =>
    isUnfinished !== undefined && (isUnfinished ? !pull.isDraft : isHeld(pull));

  /** Gives it, and whether it is then a draft only on Arial's account, so that a later run may mark it ready. */
  async function settleDraft(pull: Pull, news: News): Promise<[Pull, boolean]> {
    const flipped = mustFlip(pull, news) ? await forge.setDraft(pull, !pull.isDraft) : undefined;
    if (flipped?.ok) return [flipped.value, !pull.isDraft];
    if (flipped) warn(flipped.error);
    return [pull, isHeld(pull)];
  }

  async function textOf(tip: string, news: News, wording: Wording, isHeld: boolean, pull?: Pull): Promise<Text> {
    const commits = await listCommits(repo.git, tip, "--not", basis, ...(formerBase ? [formerBase] : []), "--");
    const [state, holdsDraft] = [withoutRebase(news.state, commits), isHeld && !wishes.draft];
    return describe({ ...news, commits, state, wording, title: wishes.title, holdsDraft }, pull);
  }

  /** A run that has done nothing leaves the account of the last one that has, unless the rest is no longer true. */
  async function isOutdated(tip: string, news: News): Promise<boolean> {
    if (targetBranch === baseBranch) return false;
    if (!open) return tip !== base && tip !== basis;
    const { workstreams, costUsd } = news.state;
    if (tip !== head || workstreams.length > 0 || costUsd !== null || mustFlip(open, news)) return true;
    const text = await textOf(tip, news, {}, isHeld(open), open);
    return text.title !== open.title || !saySame(text.body, open.body);
  }

  async function publish(tip: string, news: News, wording: Wording): Promise<Publication> {
    if (!(await isOutdated(tip, news))) return { pull: open };
    const listed = await forge.listPulls(targetBranch);
    if (!listed.ok) return { pull: open, problem: listed.error };
    const found = listed.value.find((other) => isOpen(other) && other.base.branch === baseBranch);
    if (!found && open && listed.value.some((other) => other.head.commit === tip)) return { pull: open };

    const [pull, holdsDraft] = found ? await settleDraft(found, news) : [undefined, news.isUnfinished !== false];
    const text = await textOf(tip, news, wording, holdsDraft, pull);
    if (!pull) {
      const isDraft = wishes.draft === true || holdsDraft;
      const created = await forge.createPull({ ...text, head: targetBranch, base: baseBranch, isDraft });
      if (created.ok) open = created.value;
      return created.ok ? { pull: open } : { problem: created.error };
    }

    open = pull;
    const edited = text.body === pull.body && text.title === pull.title ? ok() : await forge.editPull(pull, text);
    return { pull, problem: edited.ok ? undefined : edited.error };
  }

  return { veto, isOutdated, publish };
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
