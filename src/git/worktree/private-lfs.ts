import { existsSync, mkdirSync, renameSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { walk } from "../../common/walk.js";
import type { Repository } from "../repository.js";
import type { Worktree } from "./worktree.js";

/** Takes in what Git LFS has stored in the private repository, for the work may hold only its pointer. */
export async function adoptLfsFiles(repo: Repository, { gitDir }: Worktree): Promise<void> {
  const added = [...walk(join(gitDir, "lfs"))].filter(
    ({ path, stats }) =>
      stats.isFile() &&
      /^[0-9a-f]{64}$/.test(basename(path)) &&
      !existsSync(join(repo.commonDir, relative(gitDir, path))),
  );
  if (added.length === 0) return;
  // A crash in between leaves them here, for the rescue to find.
  const flat = join(gitDir, "lfs", "new");
  mkdirSync(flat, { recursive: true });
  for (const { path } of added) renameSync(path, join(flat, basename(path)));
  const { importLfsFiles } = await import("../remote/lfs.js");
  await importLfsFiles(repo, flat);
}
