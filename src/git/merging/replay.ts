import { editTree } from "../content/edit-tree.js";
import { standInCommit } from "../content/objects.js";
import { countChanges, diffTrees, redo } from "../content/trees.js";
import type { Git } from "../git.js";
import type { Commit } from "../history/commits.js";
import type { Repository } from "../repository.js";
import { mergeOnto } from "./merge.js";
import { revert, undoBeside } from "./revert.js";
import { type Settler, settleFiles } from "./settle.js";

export interface Replay {
  readonly commits: readonly Commit[];
  readonly onto: string;
  /** A commit in which their conflicts with `onto` are already settled. */
  readonly goal: string;
  /** Whether the commits' own files may hold lines that must not come back. */
  readonly isTainted: boolean;
  /** Takes one commit's change out from among those that touch it. */
  readonly settler?: Settler;
}

/**
 * Makes commits anew, with their authors and messages. Each keeps just its own change, or it could not be dropped
 * later. So a path that conflicts is as in `goal` without the later commits, or else as the commit itself has it.
 * Gives the last, which may still differ from `goal`.
 */
export async function replay(
  repo: Repository,
  { commits, onto, goal, isTainted, settler = undoBeside }: Replay,
): Promise<string> {
  const { git } = repo;
  const sources = new Map<string, "stage" | "own" | "goal">();
  let stages: ReplayStage[] | undefined;
  let top = onto;
  for (const [index, { id, parents, author, email, date, message }] of commits.entries()) {
    const parent = parents[0] ?? (await standInCommit(git, await emptyTree(git), []));
    const change = parents[0] ? id : await standInCommit(git, id, [parent]);
    let { tree, conflict } = await mergeOnto(git, top, parent, change);
    if (conflict) stages ??= await stagesOf(git, commits, goal, settler);
    const { files = goal, tangled = [] } = stages?.[index] ?? {};
    const restored = conflict && isTainted ? await countChanges(git, goal, files) : [];
    for (const path of conflict?.paths.filter((path) => !sources.has(path)) ?? []) {
      const isUnfit = tangled.includes(path) || restored.some((count) => count.path === path && count.added > 0);
      sources.set(path, !isUnfit ? "stage" : isTainted ? "goal" : "own");
    }
    for (const source of new Set(sources.values())) {
      const changes = await diffTrees(git, tree, { stage: files, own: id, goal }[source]);
      tree = await editTree(repo, tree, changes.filter(({ path }) => sources.get(path) === source).map(redo));
    }
    top = await git(["commit-tree", repo.signsCommits ? "-S" : "--no-gpg-sign", "-p", top, tree], {
      input: message,
      env: { GIT_AUTHOR_NAME: author, GIT_AUTHOR_EMAIL: email, GIT_AUTHOR_DATE: date },
    });
  }
  return top;
}

interface ReplayStage {
  readonly files: string;
  /** The paths from which a later commit could not be taken out. */
  readonly tangled: readonly string[];
}

/** For each commit, `goal` without those after it. */
async function stagesOf(git: Git, commits: readonly Commit[], goal: string, settler: Settler): Promise<ReplayStage[]> {
  let stage: ReplayStage = { files: goal, tangled: [] };
  const stages = [stage];
  for (const commit of commits.slice(1).reverse()) {
    if (commit.parents.length > 0) {
      const { tree, conflict } = await settleFiles(git, await revert(git, stage.files, commit), settler);
      stage = { files: tree, tangled: [...stage.tangled, ...(conflict?.paths ?? [])] };
    }
    stages.unshift(stage);
  }
  return stages;
}

const emptyTree = (git: Git): Promise<string> => git(["mktree"], { input: "" });
