import type { Git } from "../git/git.js";
import { listFiles, readFiles } from "../git/trees.js";
import { readContent } from "./content.js";
import { isMarkdown, orderFolderFiles } from "./discover.js";
import type { Receipt } from "./receipts.js";
import type { Spec } from "./spec.js";

const VERSIONS_SEARCHED = 30;

/** How `spec` changed since `receipt` was written, as a diff, if the history of `commit` has the old text. */
export async function specChanges(git: Git, commit: string, spec: Spec, receipt: Receipt): Promise<string | undefined> {
  const log = await git.attempt(["rev-list", `--max-count=${VERSIONS_SEARCHED}`, commit, "--", receipt.spec]);
  for (const version of log.stdout.toString().split("\n").filter(Boolean)) {
    const files = await listFiles(git, version, receipt.spec);
    const stored = await readFiles(
      git,
      files.filter(({ path }) => isMarkdown(path)),
    );
    const names = orderFolderFiles(stored.map(({ path }) => path.slice(receipt.spec.length + 1)));
    const inOrder = names.flatMap((name) => stored.filter(({ path }) => path === `${receipt.spec}/${name}`));
    const old = readContent(receipt.spec, stored[0]?.path === receipt.spec ? stored : inOrder);
    if (!old.ok || old.value.hash !== receipt.hash) continue;
    const { createPatch } = await import("diff");
    const patch = createPatch(spec.path, `${old.value.text}\n`, `${spec.text}\n`, "", "", { timeout: 1000 });
    return patch?.slice(patch.indexOf("\n@@") + 1);
  }
  return undefined;
}
