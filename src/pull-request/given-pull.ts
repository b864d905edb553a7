import { fail, ok, type Result } from "../common/result.js";
import { planRun } from "../engine/plan/plan.js";
import type { RunState } from "../engine/state/state.js";
import { remoteTarget } from "../git/remote-target.js";
import type { Pull } from "../github/pulls.js";
import { markdownSummary } from "../report/markdown.js";
import { MOST_BODY_BYTES, type Reply } from "./comment.js";
import { checkPush, type Destination, type Link, type Wording } from "./destination.js";

/** The branch of a pull request that someone has pointed Arial at. It reports through `reply`, and changes no more. */
export async function openGivenPull(link: Link, pull: Pull, reply: Reply): Promise<Result<Destination>> {
  const { repo, remote, signal } = link;
  const [baseBranch, targetBranch] = [pull.base.ref, pull.head.ref];
  // The checkout is at a merge that GitHub made up, which must not get onto the branch.
  const fetched = await remote.fetch(baseBranch, targetBranch);
  if (!fetched.ok) return fetched;
  const [basis, head] = fetched.value;
  if (!basis || !head)
    return fail(`The branch ${basis ? targetBranch : baseBranch} is gone. Restore it, then try again.`);

  const report = (state: RunState, wording: Wording): Promise<Result<void>> =>
    reply(markdownSummary(state, { ...wording, maxBytes: MOST_BODY_BYTES }));
  return ok({
    baseBranch,
    targetBranch,
    basis,
    specsAt: head,
    start: head,
    target: remoteTarget(repo.git, remote, { name: targetBranch, head, start: head }, signal),
    plan: (project) => planRun(project, head),
    async check(state, wording) {
      const pushes = await checkPush(link, targetBranch, head, head);
      return pushes.ok ? report(state, wording) : pushes;
    },
    async publish(_project, state, wording) {
      const reported = await report(state, wording);
      return { pull, problem: reported.ok ? undefined : reported.error };
    },
  });
}
