import { dirname, join } from "node:path";
import type { Worktree } from "../../../git/worktree/worktree.js";

/** What a worktree has beside it, in place of what it would share with the checkout and its siblings. */
export function ownFolders({ path }: Pick<Worktree, "path">) {
  const top = `${path}.own`;
  return {
    /** Holds the next three. */
    top,
    tmp: join(top, "tmp"),
    venv: join(top, "venv"),
    build: join(top, "build"),
    /** The sandbox's stand-ins for `/tmp`, caches and the like. */
    store: join(`${path}.scratch`, "sandbox"),
    /** Node looks here when the worktree itself lacks a package. */
    modules: join(dirname(path), "node_modules"),
  };
}
