import { fail, ok, type Result } from "../common/result.js";
import { planRun } from "../engine/plan/plan.js";
import type { RunState } from "../engine/state/state.js";
import { MOST_BODY_BYTES, type Pull } from "../forge/forge.js";
import { remoteTarget } from "../git/remote/remote-target.js";
import { checkPush, type Destination, type Link, type Wording } from "../reconcile/link.js";
import { createRuleKeeper, rulesOf } from "../reconcile/push/branch-rules.js";
import { markdownSummary } from "../report/markdown.js";
import { noteDrop } from "./note-drop.js";
import type { Reply } from "./reply.js";

/** The branch of a pull request that someone has pointed Arial at. It reports through `reply`, and changes no more. */
export async function openGivenPull(link: Link, pull: Pull, reply: Reply): Promise<Result<Destination>> {
  const { repo, remote, signal } = link;
  const [baseBranch, targetBranch] = [pull.base.branch, pull.head.branch];
  // The checkout is at a merge that GitHub made up, which must not get onto the branch.
  const fetched = await remote.fetch(baseBranch, targetBranch);
  if (!fetched.ok) return fetched;
  const [basis, head] = fetched.value;
  if (!basis || !head)
    return fail(`The branch ${basis ? targetBranch : baseBranch} is gone. Restore it, then try again.`);

  const branch = { baseBranch, targetBranch, basis, base: basis, isNew: false, isForced: false, rebases: false };
  const keeper = createRuleKeeper(link, rulesOf(link, baseBranch, targetBranch), branch);
  const destination: Destination = {
    baseBranch,
    targetBranch,
    basis,
    specsAt: head,
    start: head,
    target: remoteTarget(repo.git, remote, { name: targetBranch, head, start: head, rewriter: keeper }, signal),
    plan: (project) => planRun(project, head),
    async check(plan) {
      const pushes = await checkPush(link, targetBranch, head, head);
      return pushes.ok ? keeper.check(plan) : pushes;
    },
    noteDrop: (drop) => noteDrop(link, branch, drop),
    publish: async () => ({ pull }),
  };
  return ok(alsoReplying(destination, reply));
}

/** The same destination, which also tells of the run's start and its end in a comment. */
export function alsoReplying(destination: Destination, reply: Reply): Destination {
  const report = (state: RunState, wording: Wording): Promise<Result<void>> =>
    reply(markdownSummary(state, { ...wording, maxBytes: MOST_BODY_BYTES }));
  return {
    ...destination,
    announce: report,
    async publish(project, state, wording) {
      const published = await destination.publish(project, state, wording);
      const reported = await report(state, wording);
      return { ...published, problem: published.problem ?? (reported.ok ? undefined : reported.error) };
    },
  };
}
