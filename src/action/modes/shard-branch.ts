import { blankCheckpoint, saveWork } from "../../engine/commits/checkpoint.js";
import { carriedEvidence } from "../../engine/evidence/carry-evidence.js";
import type { Lane } from "../../engine/lane.js";
import { ARIAL_FOLDER, type Project } from "../../engine/project.js";
import { progressSettler } from "../../engine/screening/write-progress.js";
import type { RunState } from "../../engine/state/state.js";
import { editTree } from "../../git/content/edit-tree.js";
import { standInCommit } from "../../git/content/objects.js";
import { diffTrees, redo, undo } from "../../git/content/trees.js";
import { GitError } from "../../git/git.js";
import { listCommits } from "../../git/history/commits.js";
import { costIn, entriesIn } from "../../git/history/story-trailers.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { mergeOnto } from "../../git/merging/merge.js";
import { settleFiles } from "../../git/merging/settle.js";
import { branchRef, setBranch } from "../../git/refs.js";
import type { Repository } from "../../git/repository.js";
import { localTarget, type Target } from "../../git/target.js";
import { readReceipts } from "../../specs/receipts.js";
import type { SplitLane } from "../artifacts/manifest.js";

/** Each lane has a local branch that stands in for it while a shard runs, and a ref that says where that began. */
const [SHARD_BRANCH, STARTS] = ["arial-shard-", "refs/arial-shard-start/"];

/** A lane's branch is made when it is first asked for, which for a stacked one is after the work that it needs. */
export function shardLanes(project: Project, planned: readonly SplitLane[]): Lane[] {
  const { repo } = project;
  const lanes: Lane[] = [];
  for (const [index, lane] of planned.entries()) {
    const { baseBranch, targetBranch } = lane;
    const parent = lanes.find((other) => other.targetBranch === baseBranch);
    async function begin(): Promise<Target> {
      const start = await startOf(project, lane, (await parent?.target.tip()) ?? lane.base);
      await repo.git(["update-ref", STARTS + index, start]);
      await setBranch(repo.git, SHARD_BRANCH + index, start);
      return localTarget(repo, SHARD_BRANCH + index, start);
    }
    let begun: Promise<Target> | undefined;
    const own = (): Promise<Target> => (begun ??= begin());
    const target: Target = {
      tip: async () => (await own()).tip(),
      advance: async (from, to) => (await own()).advance(from, to),
    };
    lanes.push({ baseBranch, targetBranch, target });
  }
  return lanes;
}

/**
 * The lane with its `base` in it, as the merge job will make it. A conflict between the two is left to that job. Only
 * the base's specs are taken then, for the agents to record their progress in.
 */
async function startOf({ repo: { git }, specs }: Project, lane: SplitLane, base: string): Promise<string> {
  const { tip, fork, catchesUp } = lane;
  if (tip === lane.base) return base;
  if (!catchesUp) return tip;
  const merge = await mergeOnto(git, tip, fork, await standInCommit(git, base, [fork]));
  const { tree, conflict } = await settleFiles(git, merge, progressSettler(specs.specs));
  if (!conflict) return standInCommit(git, tree, [tip, base]);
  const ofSpecs = (await diffTrees(git, tip, tree)).filter(
    ({ path }) => specs.covers(path) && !conflict.paths.includes(path),
  );
  return standInCommit(git, await editTree({ git }, tip, ofSpecs.map(redo)), [tip]);
}

/**
 * Turns each commit that a shard has landed back into finished work on its workstream's branch, which
 * is the form that any run merges without an agent. Gives their ids, in order.
 */
export async function unland(repo: Repository, state: RunState): Promise<string[]> {
  const starts = await repo.git(["for-each-ref", "--sort=version:refname", "--format=%(refname)", STARTS]);
  const landed: string[] = [];
  for (const start of starts.split("\n").filter(Boolean))
    landed.push(...(await unlandLane(repo, start, branchRef(SHARD_BRANCH + start.slice(STARTS.length)), state)));
  return landed;
}

async function unlandLane(repo: Repository, start: string, tip: string, state: RunState): Promise<string[]> {
  const receipts = await readReceipts(repo.git, tip);
  if (!receipts.ok) throw new GitError(["cat-file"], receipts.error);
  const workstreams = new Map(state.workstreams.map((workstream) => [workstream.id, workstream]));
  const receiptOf = new Map(receipts.value.map((receipt) => [receipt.spec, receipt]));
  const landed: string[] = [];
  for (const commit of await listCommits(repo.git, tip, `^${start}`, "--")) {
    const [parent] = commit.parents;
    const workstream = workstreams.get(workstreamOf(commit) ?? "");
    const receipt = workstream && receiptOf.get(workstream.spec);
    if (!parent || !workstream || !receipt) continue;
    const { id, branch } = workstream;
    const ofReceipts = (await diffTrees(repo.git, parent, commit.id)).filter(({ path }) =>
      path.startsWith(`${ARIAL_FOLDER}/`),
    );
    const tree = ofReceipts.length > 0 ? await editTree(repo, commit.id, ofReceipts.map(undo)) : `${commit.id}^{tree}`;
    const checkpoint = { ...blankCheckpoint(id, state.targetBranch, receipt.hash), finished: true };
    const told = { subject: commit.subject, story: entriesIn(commit.message), costUsd: costIn(commit.message) };
    await saveWork(repo.git, branch, parent, tree, { ...checkpoint, ...carriedEvidence(workstream, receipt), ...told });
    landed.push(id);
  }
  return landed;
}
