import { existsSync, mkdirSync, readdirSync, readlinkSync, realpathSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathWithin } from "../../../common/files.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import { ownFolders } from "../pool/own-folders.js";

/**
 * Lets Node find the checkout's packages from a worktree, for a project that has no `setup` to install them. The
 * links lie in the folder above it, so that an install in the worktree does not write through them. A workspace
 * package leads to the worktree's copy.
 */
export function lendModules(root: string, worktree: Worktree): void {
  function mirror(from: string, to: string): void {
    mkdirSync(to);
    for (const entry of readdirSync(from, { withFileTypes: true })) {
      const [path, link] = [join(from, entry.name), join(to, entry.name)];
      if (entry.isDirectory() && /^(@|\.bin$)/.test(entry.name)) mirror(path, link);
      // Tools would keep their results in the checkout's caches.
      else if (entry.isDirectory() && /^\.(cache|vite.*|tmp)$/.test(entry.name)) continue;
      else if (!entry.isSymbolicLink() || !existsSync(path)) symlinkSync(path, link);
      else {
        const inside = pathWithin(root, realpathSync(path));
        const isProjects = inside !== undefined && !inside.split("/").includes("node_modules");
        symlinkSync(isProjects ? join(worktree.path, inside) : resolve(from, readlinkSync(path)), link);
      }
    }
  }
  const { modules } = ownFolders(worktree);
  if (!existsSync(modules)) mirror(realpathSync(join(root, "node_modules")), modules);
}
