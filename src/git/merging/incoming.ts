import { standInCommit } from "../content/objects.js";
import { type Git, GitError } from "../git.js";
import { mergeBase } from "../refs.js";

/** A commit of the base that a branch has yet to take in. */
export interface Incoming {
  readonly commit: string;
  /**
   * A commit with the files that the two have in common, where git's merge base would be wrong: after a squash, a
   * cherry-pick or a force push.
   */
  readonly since?: string;
  /** Whether a force push has taken something away, which the branch may then not keep. */
  readonly isRemoval?: boolean;
}

/** What `incoming` changes for a branch at `tip`: the step from `base` to `commit`. */
export async function changeOf(git: Git, tip: string, incoming: Incoming): Promise<{ base: string; commit: string }> {
  const { commit, since } = incoming;
  if (since) return { base: since, commit: await standInCommit(git, commit, [since]) };
  const base = await mergeBase(git, tip, commit);
  if (!base) throw new GitError(["merge-base"], "The branch and its base have no commit in common.");
  return { base, commit };
}
