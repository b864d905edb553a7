import type { Attention } from "../../common/attention.js";
import { startTimeLimit } from "../../common/time-limit.js";
import { editTree } from "../../git/content/edit-tree.js";
import { readObject, writeObject } from "../../git/content/objects.js";
import type { TreeEdit } from "../../git/content/trees.js";
import type { Git } from "../../git/git.js";
import type { Conflict, ConflictVersion } from "../../git/merging/merge.js";
import { joinFile } from "../../join/join-file.js";
import { isLockFile, lockToolOf } from "../../join/lock-files.js";
import type { RunContext } from "../context.js";
import type { Candidate } from "../screening/check-work.js";
import { type ConflictedFile, remakeLocks } from "./remake-locks.js";
import { type MergedWork, shownJoin } from "./shown-join.js";

/** Longer than other steps may take: a large YAML file is parsed four times, and giving up costs a call. */
const JOIN_MS = 6000;

/** The tree `marked`, a merge of `candidate` onto `top`, with all of `conflict` joined. Nothing if any of it needs an agent. */
export async function joinConflict(
  context: RunContext,
  top: string,
  candidate: Candidate,
  marked: string,
  conflict: Conflict,
): Promise<MergedWork | undefined> {
  const { git } = context.repo;
  // A conflict of names, such as two renames of one file, is not one of place.
  if (conflict.messages.some((message) => !/^CONFLICT \((content|add\/add)\)/.test(message))) return undefined;
  const edits: TreeEdit[] = [];
  const attention: Attention[] = [];
  const inTime = startTimeLimit(context.signal, { stepMs: JOIN_MS });
  const locks: ConflictedFile[] = [];
  for (const path of conflict.paths) {
    const file = await readConflicted(git, path, conflict.stages);
    if (!file) return undefined;
    if (lockToolOf(path)) {
      locks.push(file);
      continue;
    }
    // Where the repository's own merge driver left a conflict, it is meant to be one.
    if (isLockFile(path) || conflict.driven.includes(path)) return undefined;
    const joined = await inTime(() => joinFile(path, file.base, file.ours, file.theirs));
    if (!joined.ok || !joined.value) return undefined;
    const { bytes, hunks } = joined.value;
    if (hunks.length > 0) attention.push(shownJoin(path, hunks, context.scrub));
    edits.push({ path, entry: { mode: file.mode, id: await writeObject(git, "blob", bytes) } });
  }
  const edited = await editTree(context.repo, marked, edits);
  const tree = locks.length > 0 ? await remakeLocks(context, top, candidate, edited, locks) : edited;
  return tree === undefined ? undefined : { tree, joined: conflict.paths, attention };
}

async function readConflicted(
  git: Git,
  path: string,
  stages: readonly ConflictVersion[],
): Promise<ConflictedFile | undefined> {
  const own = stages.filter((version) => version.path === path);
  const [base, ours, theirs] = [1, 2, 3].map((stage) => own.find((version) => version.stage === stage));
  // A name that is not UTF-8 has lost its bytes by now.
  if (!ours || !theirs || path.includes("\ufffd") || own.some(({ mode }) => !mode.startsWith("100"))) return undefined;
  if (!base && ours.mode !== theirs.mode) return undefined;
  return {
    path,
    mode: ours.mode === base?.mode ? theirs.mode : ours.mode,
    base: base && (await readObject(git, base.id)),
    ours: await readObject(git, ours.id),
    theirs: await readObject(git, theirs.id),
  };
}
