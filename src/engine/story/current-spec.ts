import { realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { listFiles, readFiles } from "../../git/content/trees.js";
import { openFiles } from "../../specs/files.js";
import { placeOf, type Spec, type SpecFile } from "../../specs/spec.js";
import type { Work } from "../commits/checkpoint.js";
import type { RunContext } from "../context.js";
import { readProgress } from "../screening/progress.js";
import { withEdit } from "../screening/write-progress.js";

/** What a worktree has of a spec: nothing if it is not committed, or is no file. */
export type SpecCopy = "none" | "current" | "updated" | "older";

function filesIn(root: string, spec: Spec): SpecFile[] {
  const [files, place] = [openFiles(root), placeOf(spec.path)];
  return (files.isFolder(place) ? files.below(place) : [place]).flatMap((path) => {
    const bytes = files.bytes(path);
    return bytes.ok ? { path, bytes: bytes.value } : [];
  });
}

/**
 * Work that conflicts with `tip` stands on an older commit, and an edit may be in no commit yet. So this writes the spec
 * as it is now, with the ticks of `work`, over an older one in the worktree at `root`.
 */
export async function updateSpecIn(
  context: RunContext,
  root: string,
  spec: Spec,
  tip: string,
  work?: Work,
): Promise<SpecCopy> {
  const { repo } = context;
  const found = spec.reread ? filesIn(root, spec) : [];
  if (found.length === 0) return "none";
  const isCurrent = (files: readonly SpecFile[]): boolean => spec.reread?.(spec.path, files)?.hash === spec.hash;
  if (isCurrent(found)) return "current";

  const committed = await readFiles(repo.git, await listFiles(repo.git, tip, placeOf(spec.path)));
  const current = [committed, filesIn(repo.root, spec)].find(isCurrent);
  if (!current) return "older";
  const edits = work ? (await readProgress(context, spec, work)).edits : [];
  for (const { path, bytes } of current.filter(({ path }) => found.some((file) => file.path === path))) {
    const file = join(realpathSync.native(root), path);
    // A link would have some other file overwritten.
    if (realpathSync.native(file) !== file) continue;
    const edit = edits.find((one) => one.path === path);
    writeFileSync(file, (edit && (await withEdit(spec, edit, Buffer.from(bytes)))) ?? bytes);
  }
  return isCurrent(filesIn(root, spec)) ? "updated" : "older";
}
