import type { Git } from "../../git/git.js";
import { findCheckpoint, type Work } from "../commits/checkpoint.js";
import { listArialBranches } from "./kept-work.js";

export interface KeptWork extends Work {
  readonly branch: string;
}

/** The work for `targetBranch` that waits on local branches, as Arial saved it. */
export async function listKeptWork(git: Git, targetBranch: string): Promise<KeptWork[]> {
  const kept: KeptWork[] = [];
  for (const { name, commit } of await listArialBranches(git)) {
    const work = await findCheckpoint(git, commit);
    if (work?.commit === commit && work.checkpoint.target === targetBranch) kept.push({ ...work, branch: name });
  }
  return kept;
}
