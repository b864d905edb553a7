import type { Problem } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import type { Job, Plan } from "../../engine/plan/plan.js";
import { ARIAL_FOLDER, type Project } from "../../engine/project.js";
import { findLeaks } from "../../git/content/leaks.js";
import { type Change, diffTrees } from "../../git/content/trees.js";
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
export function guarded(target: Target, project: Project, plan: Plan): Target {
  const { repo } = project;
  const imported = new Map(plan.jobs.filter(({ kept, replan }) => kept || replan).map((job) => [job.spec.id, job]));
  const merge = plan.jobs.find(({ kind }) => kind.incoming)?.spec.id;

  async function objectTo(commit: Commit, { spec, receipt }: Job): Promise<Problem | undefined> {
    const records = recordPaths(RECEIPTS_FOLDER, { id: spec.id, spec: spec.path });
    const own = [...records, receipt?.file, droppedFileOf(spec), ...(spec.progress?.files ?? [])];
    const examined = await examineCommit(project, commit, (path) => own.includes(path));
    return examined.ok ? undefined : examined.error;
  }

  return {
    tip: target.tip,
    async advance(from, to) {
      const commits = imported.size > 0 ? await listCommits(repo.git, "--first-parent", to, `^${from}`, "--") : [];
      for (const commit of commits) {
        const job = imported.get((commit.parents.length > 1 ? merge : workstreamOf(commit)) ?? "");
        const problem = job && (await objectTo(commit, job));
        if (problem) return { kind: "refused", problem, byContent: true };
      }
      return target.advance(from, to);
    },
  };
}

/** What a commit changes of its own accord, unless that holds a secret, or is a spec or Arial's and not `isAllowed`. */
export async function examineCommit(
  { repo: { git }, env, specs }: Project,
  { id, parents: [tip = "", merged] }: Commit,
  isAllowed: (path: string) => boolean,
): Promise<Result<Change[], Problem>> {
  // What the commit would hold without the work, and the paths that the work had to settle.
  const { tree, conflict } = merged
    ? await mergeOnto(git, tip, (await mergeBase(git, tip, merged)) ?? tip, merged)
    : { tree: tip, conflict: undefined };
  const [all, leaks] = await Promise.all([diffTrees(git, tree, id), findLeaks(git, tree, id, findSecrets(env))]);
  if (leaks.length > 0) {
    const message = `The work contains the value of ${listOf(leaks)}. Consider changing the secret.`;
    return fail({ code: "secret", message });
  }
  // A file that a merge leaves as the base has it is people's work.
  const added = merged ? new Set((await diffTrees(git, merged, id)).map(({ path }) => path)) : undefined;
  const changes = all.filter(({ path }) => added?.has(path) !== false);
  const reserved = changes
    .map(({ path }) => path)
    .filter((path) => path.split("/")[0]?.toLowerCase() === ARIAL_FOLDER || specs.covers(path))
    .filter((path) => !conflict?.paths.includes(path) && !isAllowed(path));
  if (reserved.length === 0) return ok(changes);
  const message = `Merged, the work would change ${listOf(reserved)}. Find out why, then delete its artifact to start over.`;
  return fail({ code: "protected", message });
}
