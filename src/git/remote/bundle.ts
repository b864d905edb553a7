import { fail, ok, type Result } from "../../common/result.js";
import type { Git } from "../git.js";
import { branchRef } from "../refs.js";

/** Writes these branches to `file`, without the history of `basis`, which whoever opens it must have. */
export async function writeBundle(git: Git, file: string, branches: readonly string[], basis: string): Promise<void> {
  const input = `${[...branches.map(branchRef), `^${basis}`].join("\n")}\n`;
  await git(["bundle", "create", "--quiet", file, "--stdin"], { input });
}

/** Takes the `wanted` branches from a bundle, in place of any here of the same names, and returns their names. */
export async function takeFromBundle(
  git: Git,
  file: string,
  wanted: (branch: string) => boolean,
): Promise<Result<string[]>> {
  const heads = await git.attempt(["bundle", "list-heads", file]);
  if (heads.code !== 0) return fail(heads.stderr.trim());
  const branches = (heads.stdout.toString().match(/(?<= refs\/heads\/)[\w/-]+$/gm) ?? []).filter(wanted);
  if (branches.length === 0) return ok([]);
  const input = branches.map((branch) => `+${branchRef(branch)}:${branchRef(branch)}\n`).join("");
  const fetched = await git.attempt(["fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--stdin", file], {
    input,
    config: [["fetch.fsckObjects", "true"]],
  });
  return fetched.code === 0 ? ok(branches) : fail(fetched.stderr.trim());
}
