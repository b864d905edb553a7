import type { Plan } from "../../engine/plan/plan.js";
import type { Git } from "../../git/git.js";
import { listCommits } from "../../git/history/commits.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { branchRef } from "../../git/refs.js";
import type { Repository } from "../../git/repository.js";
import type { Target } from "../../git/target.js";

// The engine deletes a workstream's branch once its work is on the target. Work that is only handed over may never be
// pushed, so its branch is put aside, and goes into the saved state as finished work.

const ASIDE = "refs/arial-unpushed/";

export function keepingWork(target: Target, { git }: Repository, { jobs }: Plan): Target {
  return {
    ...target,
    async advance(from, to) {
      for (const commit of await listCommits(git, "--first-parent", to, `^${from}`, "--")) {
        const isMerge = commit.parents.length > 1;
        const job = jobs.find(({ spec, kind }) => (isMerge ? kind.incoming : spec.id === workstreamOf(commit)));
        // Of two changes to one spec the first is kept, since the second builds on it. A merge may have no branch.
        if (job) await git.attempt(["update-ref", ASIDE + job.branch, branchRef(job.branch), ""]);
      }
      return target.advance(from, to);
    },
  };
}

export async function bringBackWork(git: Git): Promise<void> {
  const refs = await git(["for-each-ref", "--format=%(refname)", ASIDE]);
  for (const ref of refs.split("\n").filter(Boolean))
    await git(["update-ref", branchRef(ref.slice(ASIDE.length)), ref]);
}
