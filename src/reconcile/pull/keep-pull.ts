import { ok } from "../../common/result.js";
import { isBaseMerge } from "../../engine/plan/base-merge.js";
import type { RunState } from "../../engine/state/state.js";
import type { Pull, Text } from "../../forge/forge.js";
import type { Commit } from "../../git/history/commits.js";
import type { Publication, Wording, Workplace } from "../link.js";
import type { News } from "../report.js";
import type { Start } from "../start/start.js";
import { describe, isHeldAsDraft, saySame } from "./description.js";

/** The pull request from one of Arial's own branches. `tip` is where that is now, and `base` where its base is. */
export interface StandingPull {
  /** Gives the reason if there is to be no push now. */
  veto(isFirst: boolean): Promise<string | undefined>;
  /** Whether `publish` would write anything. */
  isOutdated(tip: string, base: string, news: News): Promise<boolean>;
  /** Opens it, or brings it up to date with the branch. */
  publish(tip: string, base: string, news: News, wording: Wording): Promise<Publication>;
}

interface KeptBranch extends Start {
  /** Whether it is for all of the base's specs. */
  readonly isRoot: boolean;
  /** Its own, oldest first. */
  commitsUpTo(tip: string): Promise<Commit[]>;
}

/** Between pushes that are closer than this, GitHub is not asked whether the pull request is still open. */
const RECHECK_MS = 15_000;

export function keepPull(place: Workplace, branch: KeptBranch): StandingPull {
  const { forge, settings, warn, wishes = {} } = place;
  const { baseBranch, targetBranch, basis, head, replaces, isRoot } = branch;
  let open = branch.pull;
  let checkedAt = Number.NEGATIVE_INFINITY;
  let told: string | undefined;
  // Work that is pushed after the closing would bring the whole branch back in a new pull request.
  const recheckMs = settings["on-close"] === "drop" || !isRoot ? 0 : RECHECK_MS;
  const isOpen = (pull: Pull): boolean => pull.isOpen;
  const isAsFound = (pull: Pull): boolean =>
    pull.isOpen && [baseBranch, branch.pull?.base.branch].includes(pull.base.branch);

  async function veto(isFirst: boolean): Promise<string | undefined> {
    const isForced = isFirst && replaces;
    if (!isForced && (!open || performance.now() - checkedAt < recheckMs)) return undefined;
    const now = await forge.listPulls(targetBranch);
    if (!now.ok) return isForced ? now.error : undefined;
    if (isForced)
      return now.value.some(isOpen) ? `A pull request from ${targetBranch} was opened during the run.` : undefined;
    if (!now.value.some(isOpen)) return `The pull request from ${targetBranch} was merged or closed during the run.`;
    if (!now.value.some(isAsFound)) return `The pull request from ${targetBranch} got another base during the run.`;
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
    const commits = await branch.commitsUpTo(tip);
    const [state, holdsDraft] = [withoutRebase(news.state, commits), isHeld && !wishes.draft];
    return describe({ ...news, commits, state, wording, title: isRoot ? wishes.title : undefined, holdsDraft }, pull);
  }

  /** A run that has done nothing leaves the account of the last one that has, unless the rest is no longer true. */
  async function isOutdated(tip: string, base: string, news: News): Promise<boolean> {
    if (targetBranch === baseBranch) return false;
    if (!open)
      return (
        tip !== base &&
        tip !== basis &&
        !((branch.waits || news.isHeldBack) && tip === head) &&
        (await branch.commitsUpTo(tip)).length > 0
      );
    if (open.base.branch !== baseBranch) return true;
    const { workstreams, costUsd } = news.state;
    if (tip !== head || workstreams.length > 0 || costUsd !== null || mustFlip(open, news)) return true;
    const text = await textOf(tip, news, {}, isHeld(open), open);
    return text.title !== open.title || !saySame(text.body, open.body);
  }

  async function publish(tip: string, base: string, news: News, wording: Wording): Promise<Publication> {
    const telling = JSON.stringify([tip, news, wording.lead]);
    if (telling === told || !(await isOutdated(tip, base, news))) return { pull: open };
    const published = await write(tip, news, wording);
    told = published.problem ? undefined : telling;
    return published;
  }

  async function write(tip: string, news: News, wording: Wording): Promise<Publication> {
    // A branch that this run has made has no pull request but the one that it opens.
    const listed = open || head ? await forge.listPulls(targetBranch) : ok([]);
    if (!listed.ok) return { pull: open, problem: listed.error };
    const found = listed.value.find(isAsFound);
    const isOver = listed.value.some(
      (other) => other.head.commit === tip || (other.isOpen && other.number === open?.number),
    );
    if (!found && open && isOver) return { pull: open };
    // Another run has pushed since this one looked, and knows more.
    if (found && tip === head && (found.head.commit ?? tip) !== tip && found.head.commit !== open?.head.commit)
      return { pull: found };

    const [pull, holdsDraft] = found ? await settleDraft(found, news) : [undefined, news.isUnfinished !== false];
    const text = await textOf(tip, news, wording, holdsDraft, pull);
    if (!pull) {
      const isDraft = wishes.draft === true || holdsDraft;
      const created = await forge.createPull({ ...text, head: targetBranch, base: baseBranch, isDraft });
      if (created.ok) open = created.value;
      return created.ok ? { pull: open } : { problem: created.error };
    }

    open = pull;
    const changes = pull.base.branch === baseBranch ? text : { ...text, base: baseBranch };
    const isSame = changes === text && text.body === pull.body && text.title === pull.title;
    const edited = isSame ? ok(pull) : await forge.editPull(pull, changes);
    if (edited.ok) open = edited.value;
    return { pull, problem: edited.ok ? undefined : edited.error };
  }

  return { veto, isOutdated, publish };
}

/** A rebase ends at someone else's commit, which must not be described as if it had brought the base in. */
function withoutRebase(state: RunState, commits: readonly Commit[]): RunState {
  const isMerge = (commit: string | null): boolean =>
    commits.some(({ id, parents }) => id === commit && parents.length > 1);
  const workstreams = state.workstreams.map((workstream) =>
    isBaseMerge(workstream.id) && !isMerge(workstream.commit) ? { ...workstream, commit: null } : workstream,
  );
  return { ...state, workstreams };
}
