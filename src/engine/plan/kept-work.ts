import type { Git } from "../../git/git.js";
import { listCommits } from "../../git/history/commits.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { type Branch, listBranches } from "../../git/refs.js";
import type { Receipt } from "../../specs/receipts.js";
import type { Spec } from "../../specs/spec.js";
import { blankCheckpoint, readWork, type Work, workBranchName } from "../commits/checkpoint.js";
import type { Project } from "../project.js";

/** The branches that may be workstreams'. */
export const listArialBranches = (git: Git): Promise<Branch[]> => listBranches(git, "arial", "arial-*");

/** A workstream's branch, which need not exist, and what an earlier run left there. */
export interface FoundWork {
  readonly branch: string;
  readonly kept?: Work;
  /** Its work reached the target just before a run died. */
  readonly isLanded?: boolean;
  /** The folder in which it is checked out. */
  readonly checkout?: string;
}

export async function createWorkFinder(
  { repo: { git }, targetBranch }: Project,
  tip: string,
): Promise<(spec: Spec, receipt?: Receipt) => Promise<FoundWork>> {
  const branches = new Map((await listArialBranches(git)).map((branch) => [branch.name, branch]));
  // Git cannot have `arial/x` beside a branch `arial`.
  const prefix = branches.has("arial") || targetBranch === "arial" ? "arial-" : "arial/";

  return async (spec, receipt) => {
    const branch = prefix + workBranchName(spec.id, spec.path, targetBranch);
    const { commit, checkout } = branches.get(branch) ?? {};
    if (!commit) return { branch };
    const { id, hash, formerly } = spec;
    const work = await readWork(git, commit, tip, blankCheckpoint(id, targetBranch, hash));
    if (!work) return { branch, checkout };
    const { checkpoint } = work;
    const specHash = formerly?.().some((former) => former.hash === checkpoint.specHash) ? hash : checkpoint.specHash;
    const kept = { ...work, checkpoint: { ...checkpoint, id, specHash } };
    const isLanded = receipt?.hash === specHash && (await hasLanded(git, kept, tip));
    return isLanded ? { branch, checkout, isLanded } : { branch, checkout, kept };
  };
}

/** The run died between moving the target and deleting the branch, and nobody has committed there since. */
export async function hasLanded(git: Git, { base, commit, checkpoint }: Work, tip: string): Promise<boolean> {
  if (!checkpoint.finished || checkpoint.stopped) return false;
  const since = await listCommits(git, `${base}..${tip}`, "--").catch(() => []);
  return since.some((one) => workstreamOf(one) === checkpoint.id) && (await git(["rev-parse", `${commit}^`])) === base;
}
