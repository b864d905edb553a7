import { mkdtempSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { readPlainFile } from "../../../common/files.js";
import { removeLargeFolder } from "../../../common/remove-folder.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import type { Environment } from "../../../process/environment.js";

/** What a worktree has beside it, in place of what it would share with the checkout and its siblings. */
export function ownFolders({ path }: Pick<Worktree, "path">) {
  const top = `${path}.own`;
  return {
    tmp: join(temporaryFolderOf({ path }) ?? top, "t"),
    /** Holds the next two. */
    top,
    venv: join(top, "venv"),
    build: join(top, "build"),
    /** The sandbox's stand-ins for `/tmp`, caches and the like. */
    store: join(`${path}.scratch`, "sandbox"),
    /** Its copies of the folders that package managers install into. */
    installs: `${path}.installs`,
    /** Node looks here when the worktree itself lacks a package. */
    modules: join(dirname(path), "node_modules"),
  };
}

// A socket's whole path may have about 100 bytes, and tests open sockets in TMPDIR. So that is not beside the
// worktree, but at a short path, which a file there records.

const TEMPORARY = /^\/(.*\/)?Arial-\w{6}$/;
const LONGEST_PARENT = 16;

const temporaryFolderOf = ({ path }: Pick<Worktree, "path">): string | undefined =>
  TEMPORARY.exec(readPlainFile(`${path}.temporary`))?.[0];

export function makeTemporaryFolder({ path }: Worktree, { TMPDIR = "" }: Environment): void {
  const isShort = isAbsolute(TMPDIR) && Buffer.byteLength(TMPDIR) <= LONGEST_PARENT;
  for (const parent of isShort ? [TMPDIR, "/tmp"] : ["/tmp"]) {
    try {
      writeFileSync(`${path}.temporary`, mkdtempSync(join(parent, "Arial-")));
      return;
    } catch {
      // Where neither can be written, the folder beside the worktree has to do.
    }
  }
}

export async function removeTemporaryFolder(worktree: Pick<Worktree, "path">): Promise<void> {
  const folder = temporaryFolderOf(worktree);
  if (folder) await removeLargeFolder(folder);
}
