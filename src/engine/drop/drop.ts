import { abortProblem } from "../../common/problem.js";
import { fail, ok, type Result } from "../../common/result.js";
import { listOf } from "../../common/text.js";
import { editTree } from "../../git/content/edit-tree.js";
import { commitTree } from "../../git/content/objects.js";
import { commitForTarget, diffTrees } from "../../git/content/trees.js";
import type { Commit } from "../../git/history/commits.js";
import { dropTrailer } from "../../git/history/drop-trailer.js";
import { requestTrailer, storyTrailers } from "../../git/history/story-trailers.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { deleteBranch } from "../../git/refs.js";
import type { Target } from "../../git/target.js";
import { createScrub, findSecrets } from "../../process/secrets.js";
import { droppedEdits } from "../../specs/dropped.js";
import { finishMessage } from "../commits/commit-rules.js";
import { commitSubject } from "../commits/commit-subject.js";
import { recordingWhereSafe } from "../plan/recording.js";
import { createArialFolder, type Project } from "../project.js";
import { type CleanWorktrees, openCleanWorktrees } from "../worktrees/pool/clean-worktrees.js";
import { findLanded, type Landed } from "./find-landed.js";
import { findNamed, type Waiting } from "./find-named.js";
import { takeOut } from "./take-out.js";

export interface DropRequest {
  readonly project: Project;
  readonly target: Target;
  /** The target's name and its base's, where they are not the project's. */
  readonly branches?: Pick<Project, "baseBranch" | "targetBranch">;
  readonly ids: readonly string[];
  /** The base's commit, where the target is another branch. What that has is not the target's to drop. */
  readonly base?: string;
  /** Why. The agent of a later try is told. */
  readonly reason?: string;
  /** The id of the request that asks for it, for the commit. */
  readonly request?: string;
  readonly signal: AbortSignal;
  warn(text: string): void;
}

export interface Drop {
  readonly ids: readonly string[];
  /** The new commit on the target. */
  readonly commit: string;
  /** The last commits of the work that was not merged, whose branches are gone. */
  readonly abandoned?: readonly string[];
  readonly revertsNothing?: boolean;
}

interface Named extends DropRequest {
  readonly waiting: readonly Waiting[];
}

/** Each try runs `verify` again. */
const MOST_TRIES = 5;

/**
 * Takes workstreams' work off the target with one new commit, which passes `verify`, and abandons their work that
 * waits. The caller holds the lock.
 */
export async function dropWorkstreams(request: DropRequest): Promise<Result<Drop>> {
  const { project, target, warn } = request;
  if (request.reason?.trim() === "") return fail("The reason is empty. Say why, or leave it out.");
  const found = await findNamed(project, await target.tip(), request.ids);
  if (!found.ok) return found;
  const reason = request.reason && createScrub(findSecrets(project.env))(request.reason.trim());
  const named = { ...request, ...found.value, reason };
  if (!project.settings.verify) return land(named);
  createArialFolder(project.repo.root);
  const worktrees = await openCleanWorktrees(project, (event) => {
    if (event.type === "run.warning" || event.type === "note") warn(event.text);
  });
  if (!worktrees.ok) return worktrees;
  return land(named, worktrees.value).finally(worktrees.value.close);
}

async function land(request: Named, worktrees?: CleanWorktrees): Promise<Result<Drop>> {
  const { target, ids, waiting, base, signal } = request;
  const project = { ...request.project, ...request.branches };
  const { targetBranch } = project;
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const tip = await target.tip();
    const landed = await findLanded(
      project,
      ids.filter((id) => !waiting.some((work) => work.id === id && work.isAlone)),
      tip,
      base,
      waiting.map(({ id }) => id),
    );
    if (!landed.ok) return landed;
    const commit = await commitWithout(request, tip, landed.value);
    if (!commit.ok) return commit;

    const checks = landed.value.commits.length > 0 ? worktrees : undefined;
    const ran = await checks?.use({ commit: commit.value, logId: "drop", signal }, ({ run }) => run("verify"));
    if (signal.aborted) return fail(`Nothing was dropped. ${abortProblem(signal).message}`);
    const red = ran && (ran.ok ? ran.value : ran.error);
    if (red) {
      const advice = "Drop what builds on that work with it, or change that first.";
      return fail(
        `Nothing was dropped: without ${listOf(ids)}, ${red.message} ${advice}\n${red.output ?? ""}`.trimEnd(),
      );
    }
    const advance = await target.advance(tip, commit.value);
    if (advance.kind === "advanced") {
      for (const { branch } of waiting) await deleteBranch(project.repo.git, branch);
      const abandoned = waiting.map((work) => work.commit);
      const revertsNothing = landed.value.commits.length === 0;
      return ok({ ids, commit: advance.remade?.get(commit.value) ?? commit.value, abandoned, revertsNothing });
    }
    if (advance.kind === "refused") {
      // The target's advice ends with what becomes of finished work, and a drop leaves none.
      // Short input: a message of Arial's own.
      const cause = advance.problem.message.replace(/ The next run pushes .*|: the finished work merges .*(?=\.)/, "");
      return fail(`Nothing was dropped. ${cause}\n${advance.problem.output ?? ""}`.trimEnd());
    }
  }
  return fail(`Nothing was dropped: ${targetBranch} keeps moving. Try again when it is quieter.`);
}

async function commitWithout(
  { project, ids, waiting, reason, request, signal }: Named,
  tip: string,
  landed: Landed,
): Promise<Result<string>> {
  const { repo } = project;
  const recording = recordingWhereSafe(project);
  let top = tip;
  for (const commit of landed.commits) {
    const path = landed.specs.find(({ id }) => id === workstreamOf(commit))?.spec;
    const spec = project.specs.specs.find((one) => one.path === path);
    const { tree, conflict } = await takeOut(project, top, commit, spec && (await recording(spec)));
    if (conflict) return fail(await explainConflict(project, commit, conflict.paths, landed));
    top = await commitTree(repo.git, tree, [top], "reverted");
  }
  /** Whether its merged work stays, which a drop's trailer would deny. */
  const stays = (id: string): boolean =>
    waiting.some((work) => work.id === id && work.receipt) &&
    !landed.commits.some((commit) => workstreamOf(commit) === id);
  // The spec is to wait as it is now, which may be a later version than the merged one.
  const unmerged = waiting.flatMap(({ spec, receipt }) =>
    spec && spec.hash !== receipt?.hash ? { id: spec.id, spec: spec.path, hash: spec.hash } : [],
  );
  const specs = new Map([...landed.specs, ...unmerged].map((spec) => [spec.spec, { ...spec, reason }]));
  const records = await Promise.all([...specs.values()].map((spec) => droppedEdits(repo.git, spec)));
  const tree = await editTree(repo, top, records.flat());
  const paragraphs = [
    await commitSubject(
      {
        type: landed.commits.length > 0 ? "revert" : "chore",
        title: `Drop ${landed.commits.length > 0 ? "" : "the unmerged work on "}${listOf(ids, 3)}`,
      },
      project,
    ),
    reason,
    landed.commits.map(({ id }) => `This reverts commit ${id}.`).join("\n"),
  ];
  // The answers on a branch that is deleted still hold for a later try. One commit can keep them for one workstream.
  const said = ids.length === 1 && !ids.some(stays) ? storyTrailers(waiting[0]?.checkpoint.story) : [];
  const trailers = [
    ...said,
    ...ids.filter((id) => !stays(id)).map(dropTrailer),
    ...(request ? [requestTrailer(request)] : []),
  ];
  const message = await finishMessage(project, paragraphs.filter(Boolean).join("\n\n"), trailers);
  return ok(await commitForTarget(repo, tree, [tip], message, signal));
}

async function explainConflict(
  { repo }: Project,
  commit: Commit,
  paths: readonly string[],
  { others }: Landed,
): Promise<string> {
  const later = new Set(
    (await repo.git(["rev-list", ...others.slice(0, 1).map(({ id }) => id), `^${commit.id}`, "--"])).split("\n"),
  );
  const names = new Set<string>();
  for (const other of others.filter(({ id }) => later.has(id))) {
    const changes = await diffTrees(repo.git, `${other.id}^`, other.id);
    if (changes.some(({ path }) => paths.includes(path))) names.add(workstreamOf(other) ?? "");
  }
  const by = names.size > 0 ? `${listOf([...names])} changed` : "later commits changed";
  const advice = names.size > 0 ? "Drop them together, or take" : "Take";
  return `${workstreamOf(commit)} cannot be dropped alone: ${by} its work in ${listOf(paths)}. ${advice} the work out yourself and give the spec "skip: true".`;
}

/** What to tell whoever asked. */
export const dropText = ({ ids, commit, revertsNothing }: Drop, targetBranch: string): string =>
  `Dropped ${revertsNothing ? `the unmerged work on ${listOf(ids)}` : `${listOf(ids)} from ${targetBranch}`}, in ${commit.slice(0, 7)}. A dropped spec waits until it is edited, or named with "retry" or "only".`;
