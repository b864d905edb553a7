import { editTree } from "../content/edit-tree.js";
import { commitTree } from "../content/objects.js";
import { type Change, diffTrees, redo, type TreeEntry } from "../content/trees.js";
import { type Git, GitError, type GitOptions, splitNul } from "../git.js";
import { withAttributesOf } from "./merge-attributes.js";

/** One version of a conflicted path: stage 1 is the base, 2 ours and 3 theirs. */
export interface ConflictVersion extends TreeEntry {
  readonly path: string;
  readonly stage: number;
}

export interface Merge {
  /** With conflict markers, if there are conflicts. */
  readonly tree: string;
  readonly conflict?: Conflict;
}

export interface Conflict {
  readonly paths: readonly string[];
  readonly stages: readonly ConflictVersion[];
  /** Git's own account of each conflict. */
  readonly messages: readonly string[];
  /** The paths of each conflict. Most have one; a rename has more. */
  readonly groups: readonly (readonly string[])[];
  /** The paths for which the repository has chosen how they merge: with a driver, or not at all. */
  readonly driven: readonly string[];
}

/** Applies what changed from `base` to `theirs`, which descends from it, to `ours`. It needs no checkout. */
export async function mergeOnto(git: Git, ours: string, base: string, theirs: string): Promise<Merge> {
  const [ourChanges, theirChanges] = await Promise.all([diffTrees(git, base, ours), diffTrees(git, base, theirs)]);
  if (areApart(ourChanges, theirChanges)) return { tree: await editTree({ git }, ours, theirChanges.map(redo)) };

  // Before git 2.40 the base cannot be named. A stand-in for ours, with only that parent, has the same effect,
  // also where the history is shallow or was rewritten.
  const standIn = await commitTree(git, `${ours}^{tree}`, [base], "target");
  // A rename on our side takes their change to a new path.
  const paths = [...theirChanges, ...ourChanges.filter(({ before }) => !before)].map(({ path }) => path);
  async function merge(options: GitOptions, ...config: [string, string][]): Promise<Merge> {
    const args = ["merge-tree", "--write-tree", "-z", standIn, theirs];
    const { code, stdout, stderr } = await git.attempt(args, {
      ...options,
      config: [["merge.conflictStyle", "merge"], ...config],
    });
    const [tree, ...fields] = splitNul(stdout.toString());
    if (!tree || (code !== 0 && code !== 1)) throw new GitError(args, stderr);
    if (code === 0) return { tree };
    const named = (message: string): string =>
      message.replaceAll(` ${standIn}`, " the target").replaceAll(` ${theirs}`, " the workstream").trim();
    const conflict = parseConflict(fields);
    const driven = await findDriven(git, conflict.paths, options);
    return { tree, conflict: { ...conflict, messages: conflict.messages.map(named), driven } };
  }
  return withAttributesOf(git, `${standIn}^{tree}`, paths, async (options) => {
    const merged = await merge(options);
    // Dropping the last receipt looks like a move of its folder, which git would have a new receipt follow.
    const isOfRecords = merged.conflict?.groups.some((group) => group.length > 1 && group.every(isRecord));
    return isOfRecords ? merge(options, ["merge.directoryRenames", "false"]) : merged;
  });
}

const isRecord = (path: string): boolean => path.startsWith(".arial/");

async function findDriven(git: Git, paths: readonly string[], options: GitOptions): Promise<string[]> {
  const input = paths.map((path) => `${path}\0`).join("");
  const fields = splitNul(await git(["check-attr", "-z", "--stdin", "merge"], { ...options, input }));
  return paths.filter((_, index) => !["unspecified", "set", "text"].includes(fields[3 * index + 2] ?? "unspecified"));
}

/** Whether git would have nothing to decide: no path on both sides, and no removal that could be a rename. */
function areApart(ours: readonly Change[], theirs: readonly Change[]): boolean {
  // A name that is not UTF-8 has lost its bytes by now.
  if ([...ours, ...theirs].some(({ path, after }) => !after || path.includes("\ufffd"))) return false;
  const reaches = (changes: readonly Change[], others: readonly Change[]): boolean => {
    const paths = new Set(others.map(({ path }) => path));
    return changes.some(({ path }) =>
      path.split("/").some((_, depth, parts) => paths.has(parts.slice(0, depth + 1).join("/"))),
    );
  };
  return !reaches(ours, theirs) && !reaches(theirs, ours);
}

/** The stages, an empty field, then for each message: a count, that many paths, a kind and a text. */
function parseConflict(fields: readonly string[]): Omit<Conflict, "driven"> {
  const end = fields.includes("") ? fields.indexOf("") : fields.length;
  const stages = fields.slice(0, end).map((line): ConflictVersion => {
    const [, mode = "", id = "", stage, path = ""] = /^(\d+) (\w+) (\d)\t(.*)$/s.exec(line) ?? [];
    return { mode, id, stage: Number(stage), path };
  });
  const paths = new Set(stages.map(({ path }) => path));
  const messages: string[] = [];
  const groups: string[][] = [];
  for (let index = end + 1; index < fields.length; ) {
    const count = Number(fields[index]);
    const [kind = "", text = ""] = fields.slice(index + count + 1, index + count + 3);
    if (kind.startsWith("CONFLICT")) {
      // A rename's other name has no stage, and the resolver may well choose it.
      const group = fields.slice(index + 1, index + count + 1);
      for (const path of group) paths.add(path);
      groups.push(group);
      messages.push(text);
    }
    index += count + 3;
  }
  return { paths: [...paths], stages, messages, groups };
}
