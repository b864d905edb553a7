import { fail, ok, type Result } from "../../common/result.js";
import { listOf, plural } from "../../common/text.js";
import type { Plan } from "../../engine/plan/plan.js";
import { diffTrees } from "../../git/content/trees.js";
import { baseTrailer } from "../../git/history/base-trailer.js";
import { listCommits } from "../../git/history/commits.js";
import { changeOf, findIncoming, type Ground, type Incoming } from "../../git/merging/incoming.js";
import { mergeRemoval } from "../../git/merging/merge-removal.js";
import { isAncestor, mergeBase } from "../../git/refs.js";
import { remoteTarget } from "../../git/remote/remote-target.js";
import { type Target, unpushedTarget } from "../../git/target.js";
import { RECEIPTS_FOLDER } from "../../specs/receipts.js";
import type { PullLane } from "../lane.js";
import type { Workplace } from "../link.js";
import { keepPull } from "../pull/keep-pull.js";
import { type BranchRules, bindingRuleOf, createRuleKeeper } from "../push/branch-rules.js";
import type { Base } from "../start/base.js";
import { isRoot } from "../start/branch-names.js";
import type { Start } from "../start/start.js";

/** One of Arial's branches, as it moves during a run. */
export interface OwnBranch {
  readonly lane: Pick<PullLane, "target" | "baseNow" | "trailerOn" | "isOutdated" | "publish">;
  /** One that is new and stacked starts wherever its parent is when it gets its first commit. */
  start(): string;
  checkRules(plan?: Plan): Promise<Result<void>>;
  /** Whether its rules let it take the base in. It warns where they do not, or where something is lost by that. */
  mayTakeIn(incoming: Incoming): Promise<Result<boolean>>;
}

export function openOwnBranch(
  place: Workplace,
  base: Base,
  from: Start,
  rules: () => Promise<BranchRules>,
  parent?: PullLane,
): OwnBranch {
  const { repo, remote, signal, warn, handsOver } = place;
  const { git } = repo;
  const { baseBranch, targetBranch, head, replaces } = from;
  const answers = new Map<Incoming, Promise<Result<boolean>>>();
  let { start } = from;
  const baseTip = async (): Promise<string> => (parent ? parent.target.tip() : from.base);

  /** What it has of the branch below is never its own, wherever that branch goes. */
  async function grounds(): Promise<Ground[]> {
    const shared = parent && (start === head ? await mergeBase(git, head, from.base) : start);
    return [...from.grounds, ...(shared ? [{ commit: shared, wasBase: false }] : [])];
  }

  // Commits that only a checkout has were never the base's.
  const trailerFor = (commit: string): string =>
    baseTrailer(commit === base.commit ? base.basis : commit, targetBranch, from.parent);
  // New rulesets forbid force pushes. Where they allow deleting, a spent branch is deleted and made anew.
  const forbids = async (type: string): Promise<boolean> => !!bindingRuleOf((await rules()).onTarget, type);
  const deletesFirst = async (): Promise<boolean> =>
    replaces && (await forbids("non_fast_forward")) && !(await forbids("deletion")) && !(await forbids("creation"));
  const keeper = createRuleKeeper(place, rules, { ...from, grounds, trailerFor, isNew: head === undefined });
  const kept = keepPull(place, {
    ...from,
    isRoot: isRoot(targetBranch, base.root),
    async commitsUpTo(tip) {
      const below = [
        from.basis,
        ...(parent ? [await baseTip()] : []),
        ...(await grounds()).map(({ commit }) => commit),
      ];
      return listCommits(git, tip, "--not", ...below, "--");
    },
  });

  function targetAt(commit: string): Target {
    start = commit;
    const branch = { name: targetBranch, head, start, deletesFirst, veto: kept.veto, rewriter: keeper };
    return handsOver ? unpushedTarget(start) : remoteTarget(git, remote, branch, signal);
  }
  const target = parent && start === from.base ? stackedTarget(parent.target, targetAt) : targetAt(start);

  async function baseNow(): ReturnType<PullLane["baseNow"]> {
    const [commit, tip] = [await baseTip(), await target.tip()];
    if ((from.waits && !parent) || tip === commit) return { commit };
    if (tip === from.start && commit === from.base) return { commit, incoming: from.incoming };
    // An earlier step has merged it in. A job that hands over leaves the rebase to the one that pushes.
    if (tip !== from.start && (await isAncestor(git, commit, tip))) return { commit };
    return { commit, incoming: await findIncoming(git, tip, commit, await grounds()) };
  }

  async function warnOfRemoval(tip: string, incoming: Incoming): Promise<void> {
    const removed = await git([
      "rev-list",
      "--count",
      ...from.grounds.map(({ commit }) => commit),
      `^${from.base}`,
      "--",
    ]);
    warn(
      `A force push took ${plural(Number(removed), "commit")} off ${baseBranch}. The work on ${targetBranch} is carried onto ${baseBranch} as it is now, so that its pull request brings nothing back.`,
    );
    const change = await changeOf(git, tip, incoming);
    const { overruled } = await mergeRemoval(git, tip, change.base, change.commit);
    if (overruled.length === 0) return;
    warn(
      `The force push removed ${listOf(overruled)}, so what ${targetBranch} had changed there goes too. If that is needed, take it from ${tip.slice(0, 7)}.`,
    );
  }

  async function mayTakeIn(incoming: Incoming): Promise<Result<boolean>> {
    const tip = await target.tip();
    if (incoming.isRemoval) await warnOfRemoval(tip, incoming);
    const { onTarget } = await rules();
    const noForce = bindingRuleOf(onTarget, "non_fast_forward");
    if (incoming.isRemoval || !noForce) return ok(true);
    const noMerge = bindingRuleOf(onTarget, "required_linear_history");
    const fork = await mergeBase(git, incoming.commit, tip);
    if (!noMerge || fork === incoming.commit) return ok(fork !== incoming.commit);

    const stuck = `${baseBranch} has moved, and ${targetBranch} cannot follow: the rule ${noMerge.name} forbids a merge, and ${noForce.name} a rebase.`;
    const wayOut = `Allow force pushes to ${targetBranch}, or merge its pull request.`;
    const changes = await diffTrees(git, fork ?? tip, incoming.commit);
    if (isRoot(targetBranch, base.root) && changes.some(({ path }) => path.startsWith(`${RECEIPTS_FOLDER}/`)))
      return fail(`${stuck} New work would lack what is done on ${baseBranch}. ${wayOut}`);
    warn(`${stuck} The work goes on without the newer commits. ${wayOut}`);
    return ok(false);
  }

  return {
    lane: {
      target,
      baseNow,
      trailerOn: async (commit) =>
        targetBranch !== baseBranch && commit === (await baseTip()) ? trailerFor(commit) : undefined,
      isOutdated: async (news) => kept.isOutdated(await target.tip(), await baseTip(), news),
      publish: async (news, wording) => kept.publish(await target.tip(), await baseTip(), news, wording),
    },
    start: () => start,
    checkRules: async (plan) =>
      keeper.check(plan, from.incoming?.isRemoval === true || (replaces && !(await deletesFirst()))),
    mayTakeIn(incoming) {
      const answer = answers.get(incoming) ?? mayTakeIn(incoming);
      answers.set(incoming, answer);
      return answer;
    },
  };
}

/** A branch that has no commit of its own yet is wherever the one below it is. */
function stackedTarget(below: Target, targetAt: (commit: string) => Target): Target {
  let own: Target | undefined;
  return {
    tip: () => (own ?? below).tip(),
    advance(from, to) {
      own ??= targetAt(from);
      return own.advance(from, to);
    },
    get unpushed() {
      return own?.unpushed;
    },
  };
}
