import { standInCommit } from "../content/objects.js";
import { type Git, GitError } from "../git.js";
import { type Commit, listCommits } from "../history/commits.js";
import { workstreamOf } from "../history/workstream-trailer.js";
import { isAncestor, mergeBase } from "../refs.js";
import { mergeOnto } from "./merge.js";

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

/** A commit on a branch that is proved not to be its own work, any more than the commits below it are. */
export interface Ground {
  readonly commit: string;
  /** Whether it was the base's. Otherwise it was merged, or belongs to the branch below in a stack. */
  readonly wasBase: boolean;
}

/** What a branch at `head` has yet to take in of `base`, if anything. */
export async function findIncoming(
  git: Git,
  head: string,
  base: string,
  grounds: readonly Ground[],
): Promise<Incoming | undefined> {
  const lost = await lostAmong(git, head, base, grounds);
  const fork = await mergeBase(git, head, base);
  if (lost.length === 0 && fork === base) return undefined;

  let since = fork;
  for (const { commit } of lost) {
    const shared = since && (await mergeBase(git, since, commit));
    if (!since || !shared || shared === since) since = commit;
    else if (shared !== commit) since = await withChange(git, since, shared, commit);
  }
  for (const { id, parents } of since ? (await splitCommits(git, head, base, lost)).copied : [])
    if (since && parents[0]) since = await withChange(git, since, parents[0], id);
  return { commit: base, since: since === fork ? undefined : since, isRemoval: lost.some(({ wasBase }) => wasBase) };
}

async function withChange(git: Git, commit: string, from: string, to: string): Promise<string> {
  const { tree, conflict } = await mergeOnto(git, commit, from, to);
  return conflict ? commit : standInCommit(git, tree, [commit]);
}

/** Those of `grounds` that `head` stands on, and that `base` does not have. */
export async function lostAmong(git: Git, head: string, base: string, grounds: readonly Ground[]): Promise<Ground[]> {
  const lost: Ground[] = [];
  for (const ground of grounds) {
    if ((await isAncestor(git, ground.commit, head)) && !(await isAncestor(git, ground.commit, base)))
      lost.push(ground);
  }
  return lost;
}

/** The commits above `base` and `grounds`, less the merges: those that the base has a copy of, and the others. */
export async function splitCommits(
  git: Git,
  head: string,
  base: string,
  grounds: readonly Ground[],
): Promise<{ own: Commit[]; copied: Commit[] }> {
  const below = grounds.map(({ commit }) => `^${commit}`);
  const [all, unlike, onBase] = await Promise.all([
    listCommits(git, "--no-merges", head, `^${base}`, ...below, "--"),
    git(["rev-list", "--no-merges", "--cherry-pick", "--right-only", `${base}...${head}`, "--"]),
    listCommits(git, "--no-merges", "--grep=^Arial-", "--grep=cherry picked from", base, `^${head}`, "--"),
  ]);
  // A copy whose conflicts were resolved has another patch.
  const isCopy = (copy: Commit, commit: Commit): boolean =>
    copy.message.includes(`(cherry picked from commit ${commit.id})`) ||
    (copy.date === commit.date && workstreamOf(commit) !== undefined && workstreamOf(copy) === workstreamOf(commit));
  const isCopied = (commit: Commit): boolean =>
    !unlike.includes(commit.id) || onBase.some((copy) => isCopy(copy, commit));
  return { own: all.filter((commit) => !isCopied(commit)), copied: all.filter(isCopied) };
}

/** What `incoming` changes for a branch at `tip`: the step from `base` to `commit`. */
export async function changeOf(git: Git, tip: string, incoming: Incoming): Promise<{ base: string; commit: string }> {
  const { commit, since } = incoming;
  if (since) return { base: since, commit: await standInCommit(git, commit, [since]) };
  const base = await mergeBase(git, tip, commit);
  if (!base) throw new GitError(["merge-base"], "The branch and its base have no commit in common.");
  return { base, commit };
}
