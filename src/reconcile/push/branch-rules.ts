import { fail, ok, type Result } from "../../common/result.js";
import { finishMessage } from "../../engine/commits/commit-rules.js";
import { commitSubject } from "../../engine/commits/commit-subject.js";
import type { Plan } from "../../engine/plan/plan.js";
import type { BranchRule, MadeCommit, Rules } from "../../forge/forge.js";
import { haveSameFiles, treeIdOf } from "../../git/content/objects.js";
import { commitForTarget } from "../../git/content/trees.js";
import { withBaseTrailer } from "../../git/history/base-trailer.js";
import { listCommits } from "../../git/history/commits.js";
import { workstreamTrailer } from "../../git/history/workstream-trailer.js";
import { type Ground, lostAmong, splitCommits } from "../../git/merging/incoming.js";
import { replay } from "../../git/merging/replay.js";
import { wantsLinearHistory, wantsSignatures } from "../../git/remote/remote-refusals.js";
import type { Rewriter } from "../../git/remote/remote-target.js";
import type { Branches, Link } from "../link.js";
import { findObstacles, type PlannedPush } from "./rule-obstacles.js";
import { signCommits, trySigning, UNSIGNED } from "./sign-commits.js";

export interface BranchRules {
  readonly onTarget: readonly BranchRule[];
  readonly onBase: readonly BranchRule[];
  /** Why the target may have more. */
  readonly unread?: string;
}

/**
 * Reads a branch's rules when they are first needed, which in a run with nothing to do is never. The branches of
 * single specs differ only in how their names end, so the first of them speaks for all.
 */
export function rulesOf(
  { forge }: Link,
  root?: string,
): (branches: Pick<Branches, "baseBranch" | "targetBranch">) => () => Promise<BranchRules> {
  const known = new Map<string, Promise<Rules>>();
  function read(branch: string): Promise<Rules> {
    const key = root && branch.startsWith(`${root}--`) ? `${root}--` : branch;
    const rules = known.get(key) ?? forge.readRules(branch);
    known.set(key, rules);
    return rules;
  }
  return ({ baseBranch, targetBranch }) =>
    async () => {
      const [target, base] = await Promise.all([read(targetBranch), read(baseBranch)]);
      return { onTarget: target.rules, onBase: base.rules, unread: target.unread };
    };
}

export const ruleOf = (rules: readonly BranchRule[], type: string): BranchRule | undefined =>
  rules.find((rule) => rule.type === type);
export const bindingRuleOf = (rules: readonly BranchRule[], type: string): BranchRule | undefined =>
  rules.find((rule) => rule.type === type && !rule.isBypassed);

export interface RuledBranch extends Pick<PlannedPush, "isNew"> {
  readonly baseBranch: string;
  readonly targetBranch: string;
  /** The base's commit on the remote, and the one that the work is for, which may be ahead of it. */
  readonly basis: string;
  readonly base: string;
  /** The commits on it that are not its own work. */
  grounds?(): Promise<readonly Ground[]>;
  /** The trailer that names a commit as the base's. */
  trailerFor?(commit: string): string;
}

export interface RuleKeeper extends Rewriter {
  /** Decides how to sign, and warns of or refuses what cannot be adapted. It comes before the first push. */
  check(plan?: Plan, replaces?: boolean): Promise<Result<void>>;
}

/** One token signs for all branches, or for none. */
const trials = new WeakMap<object, ReturnType<typeof trySigning>>();

/** Keeps the pushes to one branch within its rules. */
export function createRuleKeeper(link: Link, rules: () => Promise<BranchRules>, branch: RuledBranch): RuleKeeper {
  const { repo, settings, warn } = link;
  const { baseBranch, targetBranch, basis, base } = branch;
  const maySign = settings["sign-commits"] === "auto" && !repo.signsCommits;
  let wantsRebase = false;
  let signs = settings["sign-commits"] === "on";
  let signer: MadeCommit["author"];
  let hasMerge = false;

  async function settleSigning({ onTarget, onBase }: BranchRules): Promise<Result<void>> {
    const rule = ruleOf([...onTarget, ...onBase], "required_signatures");
    const demand = rule ? `The rule ${rule.name} demands signed commits.` : '"sign-commits" is on.';
    if (!signs && !(rule && maySign)) {
      if (rule && !repo.signsCommits) warn(`${demand} Set "sign-commits" to auto.`);
      return ok();
    }
    const trying = trials.get(link.forge) ?? trySigning(link, basis);
    trials.set(link.forge, trying);
    const tried = await trying;
    if (tried.ok && tried.value.isSigned) {
      [signs, signer] = [true, tried.value.author];
      return ok();
    }
    const text = `${demand} ${tried.ok ? UNSIGNED : tried.error}`;
    if (signs || bindingRuleOf(onTarget, "required_signatures")) return fail(`${text} Nothing was started.`);
    warn(text);
    return ok();
  }

  async function check(plan?: Plan, isForced = false): Promise<Result<void>> {
    const known = await rules();
    const signing = await settleSigning(known);
    if (!signing.ok || known.onTarget.length === 0) return signing;
    const emailOf = async (role: string): Promise<string | undefined> =>
      signs ? undefined : /<([^<>]*)>/.exec(await repo.git.once(["var", `GIT_${role}_IDENT`]))?.[1];
    const messages: string[] = [];
    for (const { spec, kind } of plan?.jobs ?? []) {
      if (!kind.isAuthored) continue;
      messages.push(await finishMessage(link, await commitSubject(spec, link), [workstreamTrailer(spec.id)]));
    }
    const emails = { author: await emailOf("AUTHOR"), committer: await emailOf("COMMITTER") };
    const obstacles = findObstacles(known.onTarget, { ...branch, branch: targetBranch, isForced, emails, messages });
    const certain = obstacles.filter(({ isCertain }) => isCertain).map(({ text }) => text);
    if (certain.length > 0) return fail(`${certain.join(" ")} Nothing was started.`);
    for (const { text } of obstacles) warn(text);
    return ok();
  }

  /** The target's own commits on top of the base, ending in the very files of `merge`, which were verified. */
  async function rebase(from: string, merge: string, onto: string, lost: readonly Ground[]): Promise<string> {
    const { own } = await splitCommits(repo.git, from, onto, lost);
    const { unjoin: settler } = await import("../../engine/drop/take-out.js");
    const top = await replay(repo, {
      commits: withBaseTrailer(own, branch.trailerFor?.(onto)),
      onto,
      goal: merge,
      isTainted: lost.some(({ wasBase }) => wasBase),
      settler,
    });
    if (await haveSameFiles(repo.git, top, merge)) return top;
    const subject = await commitSubject({ type: "chore", title: `Fit the work to ${baseBranch}` }, link);
    return commitForTarget(
      repo,
      await treeIdOf(repo.git, merge),
      [top],
      await finishMessage(link, subject),
      link.signal,
    );
  }

  /** A merge would keep commits that the base has lost, or has in another shape, and a later one could bring them back. */
  async function mustRebase(lost: readonly Ground[]): Promise<boolean> {
    if (wantsRebase || lost.some(({ wasBase }) => wasBase)) return true;
    const { onTarget, onBase } = await rules();
    if (bindingRuleOf(onTarget, "non_fast_forward")) return false;
    return lost.length > 0 || !!ruleOf([...onTarget, ...onBase], "required_linear_history");
  }

  const rewrite: Rewriter["rewrite"] = async (from, to) => {
    // Everything else waits for the base to be in, so its merge comes alone.
    const merged = (await listCommits(repo.git, "--no-walk", to, "--"))[0]?.parents[1];
    hasMerge = merged !== undefined;
    const lost = merged ? await lostAmong(repo.git, from, merged, (await branch.grounds?.()) ?? []) : [];
    const top = merged && (await mustRebase(lost)) ? await rebase(from, to, merged, lost) : to;
    if (!signs) return ok(new Map([[to, top]]));
    const signed = await signCommits(link, {
      branch: targetBranch,
      to: top,
      kept: [from, base, ...(merged ? [merged] : [])],
      signer,
    });
    return signed.ok ? ok(new Map([...signed.value, [to, signed.value.get(top) ?? top]])) : signed;
  };

  function learn(output: string): boolean {
    const [toRebase, mustSign] = [
      !wantsRebase && hasMerge && wantsLinearHistory(output),
      !signs && maySign && wantsSignatures(output),
    ];
    wantsRebase ||= toRebase;
    signs ||= mustSign;
    return toRebase || mustSign;
  }

  return { check, rewrite, learn };
}
