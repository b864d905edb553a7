import type { Problem } from "../../common/problem.js";
import { listOf } from "../../common/text.js";
import { BASE_MERGE } from "../../engine/plan/base-merge.js";
import type { Job, Plan } from "../../engine/plan/plan.js";
import { ARIAL_FOLDER, type Project } from "../../engine/project.js";
import { findLeaks } from "../../git/content/leaks.js";
import { diffTrees } from "../../git/content/trees.js";
import { type Commit, listCommits } from "../../git/history/commits.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { mergeOnto } from "../../git/merging/merge.js";
import { mergeBase } from "../../git/refs.js";
import type { Target } from "../../git/target.js";
import { findSecrets } from "../../process/secrets.js";
import { droppedFileOf } from "../../specs/dropped.js";
import { RECEIPTS_FOLDER } from "../../specs/receipts.js";
import { recordPaths } from "../../specs/records.js";

/**
 * The engine judges work by how it differs from the commit that it builds on. Work from an artifact names that commit
 * itself, and can hide a secret or a rename behind it. So this judges each commit as it would be pushed.
 */
export function guarded(target: Target, { repo, env, specs }: Project, plan: Plan): Target {
  const imported = new Map(plan.jobs.filter(({ kept }) => kept).map((job) => [job.spec.id, job]));
  const secrets = findSecrets(env);

  /** What the commit would hold without the work, and the paths that the work had to settle. */
  async function groundOf({ parents: [tip = "", merged] }: Commit): Promise<{ tree: string; open: readonly string[] }> {
    if (!merged) return { tree: tip, open: [] };
    const { tree, conflict } = await mergeOnto(repo.git, tip, (await mergeBase(repo.git, tip, merged)) ?? tip, merged);
    return { tree, open: conflict?.paths ?? [] };
  }

  async function objectTo(commit: Commit, { spec, receipt }: Job): Promise<Problem | undefined> {
    const { tree, open } = await groundOf(commit);
    const [changes, leaks] = await Promise.all([
      diffTrees(repo.git, tree, commit.id),
      findLeaks(repo.git, tree, commit.id, secrets),
    ]);
    if (leaks.length > 0) {
      return {
        code: "secret",
        message: `The work contains the value of ${listOf(leaks)}. Consider changing the secret.`,
      };
    }
    const records = recordPaths(RECEIPTS_FOLDER, { id: spec.id, spec: spec.path });
    const own = [...records, receipt?.file, droppedFileOf(spec), ...(spec.progress?.files ?? [])];
    const reserved = changes
      .map(({ path }) => path)
      .filter((path) => !open.includes(path))
      .filter((path) => path.split("/")[0]?.toLowerCase() === ARIAL_FOLDER || specs.covers(path))
      .filter((path) => !own.includes(path));
    if (reserved.length === 0) return undefined;
    const message = `Merged, the work would change ${listOf(reserved)}. Find out why, then delete its artifact to start over.`;
    return { code: "protected", message };
  }

  return {
    tip: target.tip,
    async advance(from, to) {
      const commits = imported.size > 0 ? await listCommits(repo.git, "--first-parent", to, `^${from}`, "--") : [];
      for (const commit of commits) {
        const job = imported.get(commit.parents.length > 1 ? BASE_MERGE : (workstreamOf(commit) ?? ""));
        const problem = job && (await objectTo(commit, job));
        if (problem) return { kind: "refused", problem, byContent: true };
      }
      return target.advance(from, to);
    },
  };
}
