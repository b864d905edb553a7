import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { readObjects, SCRATCH_PREFIX } from "../content/objects.js";
import type { Git, GitOptions } from "../git.js";

/**
 * Runs `merge` with options that make git go by the `.gitattributes` that `commit` has for `paths`. Left to
 * itself, `merge-tree` reads those of the checkout, which may be on any branch.
 */
export async function withAttributesOf<T>(
  git: Git,
  commit: string,
  paths: readonly string[],
  merge: (options: GitOptions) => Promise<T>,
): Promise<T> {
  const folders = paths.flatMap((path) => path.split("/").map((_, depth, parts) => parts.slice(0, depth).join("/")));
  const files = [...new Set(folders)]
    .filter((name) => !name.includes("\n"))
    .map((name) => join(name, ".gitattributes"));
  const names = files.map((file) => `${commit}:${file}`);
  const [wanted, places] = await Promise.all([
    readObjects(git, names),
    git.once(["rev-parse", "--path-format=absolute", "--show-toplevel", "--git-dir"]),
  ]);
  const [root = "", gitDir = ""] = places.split("\n");
  const scratch = join(gitDir, SCRATCH_PREFIX + randomUUID());
  // Where a file is missing, git would look in the index. There is none at this path.
  const env = { GIT_INDEX_FILE: join(scratch, ".index") };

  const inCheckout = (file: string): string =>
    existsSync(join(root, file)) ? readFileSync(join(root, file), "utf8") : "";
  // The checkout is the better place if it will do: a merge driver may be a script in it.
  if (files.every((file, index) => inCheckout(file) === (wanted[index]?.toString() ?? ""))) return merge({ env });

  try {
    mkdirSync(scratch);
    files.forEach((file, index) => {
      const content = wanted[index];
      if (!content || file.split("/").includes("..")) return;
      mkdirSync(dirname(join(scratch, file)), { recursive: true });
      writeFileSync(join(scratch, file), content);
    });
    return await merge({ cwd: scratch, env: { ...env, GIT_DIR: gitDir, GIT_WORK_TREE: scratch } });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
