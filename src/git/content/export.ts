import { splitNul } from "../git.js";
import type { Repository } from "../repository.js";
import { withIndex } from "./trees.js";

/** Writes the `wanted` files of a commit, and all its links, into `folder`. The checkout stays as it is. */
export function exportFiles(
  repo: Repository,
  commit: string,
  folder: string,
  wanted: (path: string) => boolean,
): Promise<void> {
  return withIndex(repo, commit, async (git) => {
    const paths = splitNul(await git(["ls-files", "-z", "--stage"])).flatMap((line) => {
      const path = line.slice(line.indexOf("\t") + 1);
      return line.startsWith("120000") || wanted(path) ? `${path}\0` : [];
    });
    await git(["checkout-index", "-z", "--stdin", `--prefix=${folder}/`], { input: paths.join("") });
  });
}
