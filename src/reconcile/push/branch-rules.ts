import { fail, ok, type Result } from "../../common/result.js";
import { finishMessage } from "../../engine/merge-queue/commit-rules.js";
import { commitSubject } from "../../engine/merge-queue/commit-subject.js";
import type { Plan } from "../../engine/plan/plan.js";
import type { BranchRule, MadeCommit } from "../../forge/forge.js";
import { haveSameFiles, treeIdOf } from "../../git/content/objects.js";
import { commitForTarget } from "../../git/content/trees.js";
import { listCommits } from "../../git/history/commits.js";
import { workstreamTrailer } from "../../git/history/workstream-trailer.js";
import { replay } from "../../git/merging/replay.js";
import { wantsLinearHistory, wantsSignatures } from "../../git/remote/remote-refusals.js";
import type { Rewriter } from "../../git/remote/remote-target.js";
import type { Link } from "../link.js";
import { findObstacles, type PlannedPush } from "./rule-obstacles.js";
import { signCommits, trySigning, UNSIGNED } from "./sign-commits.js";

export interface BranchRules {
  readonly onTarget: readonly BranchRule[];
  readonly onBase: readonly BranchRule[];
  /** Why the target may have more. */
  readonly unread?: string;
}

/** Reads them when they are first needed, which in a run with nothing to do is never. */
export function rulesOf({ forge }: Link, baseBranch: string, targetBranch: string): () => Promise<BranchRules> {
  let rules: Promise<BranchRules> | undefined;
  async function read(): Promise<BranchRules> {
    const branches = [...new Set([targetBranch, baseBranch])];
    const [target, base = target] = await Promise.all(branches.map((branch) => forge.readRules(branch)));
    return { onTarget: target?.rules ?? [], onBase: base?.rules ?? [], unread: target?.unread };
  }
  return () => (rules ??= read());
}

export const ruleOf = (rules: readonly BranchRule[], type: string): BranchRule | undefined =>
  rules.find((rule) => rule.type === type);
export const bindingRuleOf = (rules: readonly BranchRule[], type: string): BranchRule | undefined =>
  rules.find((rule) => rule.type === type && !rule.isBypassed);

export interface RuledBranch extends Pick<PlannedPush, "isNew" | "isForced"> {
  readonly baseBranch: string;
  readonly targetBranch: string;
  /** The base's commit on the remote, and the one that the work is for, which may be ahead of it. */
  readonly basis: string;
  readonly base: string;
  /** Whether the base comes in by a rebase, and not by a merge commit. */
  readonly rebases: boolean;
  /** The newest commit on the target that the base once had, and has no more. */
  readonly formerBase?: string;
}

export interface RuleKeeper extends Rewriter {
  /** Decides how to sign, and warns of or refuses what cannot be adapted. It comes before the first push. */
  check(plan?: Plan): Promise<Result<void>>;
}

/** Keeps the pushes to one branch within its rules. */
export function createRuleKeeper(link: Link, rules: () => Promise<BranchRules>, branch: RuledBranch): RuleKeeper {
  const { repo, settings, warn } = link;
  const { baseBranch, targetBranch, basis, base, formerBase } = branch;
  const maySign = settings["sign-commits"] === "auto" && !repo.signsCommits;
  let { rebases } = branch;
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
    const tried = await trySigning(link, basis);
    if (tried.ok && tried.value.isSigned) {
      [signs, signer] = [true, tried.value.author];
      return ok();
    }
    const text = `${demand} ${tried.ok ? UNSIGNED : tried.error}`;
    if (signs || bindingRuleOf(onTarget, "required_signatures")) return fail(`${text} Nothing was started.`);
    warn(text);
    return ok();
  }

  async function check(plan?: Plan): Promise<Result<void>> {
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
    const obstacles = findObstacles(known.onTarget, { ...branch, branch: targetBranch, emails, messages });
    const certain = obstacles.filter(({ isCertain }) => isCertain).map(({ text }) => text);
    if (certain.length > 0) return fail(`${certain.join(" ")} Nothing was started.`);
    for (const { text } of obstacles) warn(text);
    return ok();
  }

  /** The target's own commits on top of the base, ending in the very files of `merge`, which were verified. */
  async function rebase(from: string, merge: string): Promise<string> {
    // Work that was handed over has merged the base as it was then.
    const onto = formerBase ? base : await repo.git(["rev-parse", `${merge}^2`]);
    const range = ["--no-merges", "--cherry-pick", "--right-only", `${onto}...${from}`];
    const own = await listCommits(repo.git, ...range, ...(formerBase ? [`^${formerBase}`] : []), "--");
    const { unjoin: settler } = await import("../../engine/drop/take-out.js");
    const top = await replay(repo, {
      commits: own,
      onto,
      goal: merge,
      isTainted: formerBase !== undefined,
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

  const rewrite: Rewriter["rewrite"] = async (from, to) => {
    // Everything else waits for the base to be in, so its merge comes alone.
    hasMerge = (await listCommits(repo.git, "--no-walk", to, "--")).some(({ parents }) => parents.length > 1);
    const top = hasMerge && rebases ? await rebase(from, to) : to;
    if (!signs) return ok(new Map([[to, top]]));
    const signed = await signCommits(link, { branch: targetBranch, to: top, kept: [from, base], signer });
    return signed.ok ? ok(new Map([...signed.value, [to, signed.value.get(top) ?? top]])) : signed;
  };

  function learn(output: string): boolean {
    const [mustRebase, mustSign] = [
      !rebases && hasMerge && wantsLinearHistory(output),
      !signs && maySign && wantsSignatures(output),
    ];
    rebases ||= mustRebase;
    signs ||= mustSign;
    return mustRebase || mustSign;
  }

  return { check, rewrite, learn };
}
