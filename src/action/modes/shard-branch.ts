import { carriedEvidence } from "../../engine/evidence/carry-evidence.js";
import { ARIAL_FOLDER } from "../../engine/project.js";
import type { RunState } from "../../engine/state/state.js";
import { blankCheckpoint, saveWork } from "../../engine/workstream/checkpoint.js";
import { editTree } from "../../git/content/edit-tree.js";
import { diffTrees, undo } from "../../git/content/trees.js";
import { GitError } from "../../git/git.js";
import { listCommits } from "../../git/history/commits.js";
import { costIn, entriesIn } from "../../git/history/story-trailers.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { branchRef } from "../../git/refs.js";
import type { Repository } from "../../git/repository.js";
import { readReceipts } from "../../specs/receipts.js";

/** The local branch that stands in for the target while a shard runs. */
export const SHARD_BRANCH = "arial-shard";

/**
 * Turns each commit that a shard has landed since `start` back into finished work on its workstream's branch, which
 * is the form that any run merges without an agent. Gives their ids, in order.
 */
export async function unland(repo: Repository, start: string, state: RunState): Promise<string[]> {
  const receipts = await readReceipts(repo.git, branchRef(SHARD_BRANCH));
  if (!receipts.ok) throw new GitError(["cat-file"], receipts.error);
  const workstreams = new Map(state.workstreams.map((workstream) => [workstream.id, workstream]));
  const receiptOf = new Map(receipts.value.map((receipt) => [receipt.spec, receipt]));
  const landed: string[] = [];
  for (const commit of await listCommits(repo.git, branchRef(SHARD_BRANCH), `^${start}`, "--")) {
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
