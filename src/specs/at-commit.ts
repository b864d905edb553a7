import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { removeFolder } from "../common/remove-folder.js";
import { exportFiles } from "../git/content/export.js";
import type { Repository } from "../git/repository.js";
import { loadSpecs } from "./load.js";
import type { Spec } from "./spec.js";
import { mayBeRead } from "./tools.js";

/** The specs that `source` names in `commit`. Nothing if they cannot be read there. */
export async function specsAt(
  repo: Repository,
  commit: string,
  source: string,
  mayFind?: boolean,
): Promise<readonly Spec[] | undefined> {
  const folder = mkdtempSync(join(tmpdir(), "arial-specs-"));
  try {
    await exportFiles(repo, commit, folder, mayBeRead(source));
    const loaded = loadSpecs(folder, source, mayFind, true);
    return loaded.ok ? loaded.value.specs : undefined;
  } finally {
    await removeFolder(folder);
  }
}
