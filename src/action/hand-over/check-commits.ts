import type { Problem } from "../../common/problem.js";
import { listOf } from "../../common/text.js";
import { refuseProtected } from "../../engine/commits/protect.js";
import { isRecord } from "../../engine/plan/whole-tip.js";
import type { Project } from "../../engine/project.js";
import type { Pull } from "../../forge/forge.js";
import type { Change } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import { listCommits } from "../../git/history/commits.js";
import { isAncestor } from "../../git/refs.js";
import { createScrub, findSecrets } from "../../process/secrets.js";
import type { PullLane } from "../../reconcile/lane.js";
import { examineCommit } from "../artifacts/check-imported-work.js";
import type { HandedLane } from "../artifacts/manifest.js";

// The job that made these commits ran agents and the project's own code, so nothing is taken on its word.

/** GitHub's own limit. */
const MOST_FILE_BYTES = 100 * 1024 * 1024;

export const NOT_VERIFIED: Problem = {
  code: "git",
  message: "The commits that were handed over are not those that were verified. Start a new run.",
};

export const moved = (branch: string): Problem => ({
  code: "interrupted",
  message: `${branch} changed before the work could be pushed, and only verified work is. The next run merges it without an agent.`,
});

export const closedFirst = ({ number, isMerged }: Pull): Problem => ({
  code: "interrupted",
  message: `Pull request ${number} was ${isMerged ? "merged" : "closed"} before the work could be pushed. The next run takes up the specs that are still to do, but no review or fix from there.`,
});

/** Whether the branch and its pull request are as the work found them. The base may have gone on. */
export async function isUnmoved(git: Git, lane: PullLane, { head, start, pull }: HandedLane): Promise<boolean> {
  if (lane.head !== head || lane.pull?.number !== pull) return false;
  const now = await lane.target.tip();
  return now === start || (now !== head && (await isAncestor(git, start, now)));
}

/** Why the commits after `from`, up to `to`, may not be pushed to `lane`. */
export async function objectTo(
  project: Project,
  lane: PullLane,
  from: string,
  to: string,
  asPushed: (commit: string) => string,
): Promise<Problem | undefined> {
  const { repo, env, specs } = project;
  const scrub = createScrub(findSecrets(env));
  const progress = new Set(specs.specs.flatMap((spec) => spec.progress?.files ?? []));
  const commits = await listCommits(repo.git, "--first-parent", to, `^${from}`, "--");
  if (commits[0]?.parents[0] !== from) return NOT_VERIFIED;
  for (const commit of commits) {
    const [, merged, ...more] = commit.parents;
    if (more.length > 0) return NOT_VERIFIED;
    if (merged && !(await isOfBase(repo.git, lane, asPushed(merged)))) return moved(lane.baseBranch);
    if (scrub(commit.message) !== commit.message)
      return { code: "secret", message: "A commit's message contains a secret. Consider changing it." };
    const examined = await examineCommit(project, commit, (path) => isRecord(path) || progress.has(path));
    if (!examined.ok) return examined.error;
    const problem = refuseProtected(project, examined.value) ?? (await refuseLarge(repo.git, examined.value));
    if (problem) return problem;
  }
  return undefined;
}

/** After a force push to the base, only the very merge that this job would make leaves the removed commits out. */
async function isOfBase(git: Git, lane: PullLane, merged: string): Promise<boolean> {
  const { commit, incoming } = await lane.baseNow();
  return (
    commit === merged || (incoming !== undefined && !incoming.isRemoval && (await isAncestor(git, merged, commit)))
  );
}

async function refuseLarge(git: Git, changes: readonly Change[]): Promise<Problem | undefined> {
  const files = changes.flatMap(({ path, after }) => (after && after.mode !== "160000" ? { path, id: after.id } : []));
  if (files.length === 0) return undefined;
  const input = `${files.map(({ id }) => id).join("\n")}\n`;
  const sizes = (await git(["cat-file", "--batch-check=%(objectsize)"], { input })).split("\n").map(Number);
  const large = files.filter((_, index) => (sizes[index] ?? 0) > MOST_FILE_BYTES).map(({ path }) => path);
  if (large.length === 0) return undefined;
  return { code: "git", message: `${listOf(large)} is larger than 100 MiB. Keep it in Git LFS, or drop the work.` };
}
