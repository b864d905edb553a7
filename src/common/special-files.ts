import { chmodSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";

/**
 * Leaves only plain files and folders below `folder`, so that nothing there leads elsewhere or blocks a reader.
 * The folder `spared` stays as it is.
 */
export function removeSpecialFiles(folder: string, spared?: string): void {
  chmodSync(folder, 0o700);
  const entries = readdirSync(folder, { withFileTypes: true }).filter((entry) => !entry.isFile());
  // These go first, so that a folder that cannot be read protects none of them.
  for (const entry of entries) if (!entry.isDirectory()) rmSync(join(folder, entry.name), { force: true });
  for (const entry of entries) {
    const path = join(folder, entry.name);
    if (entry.isDirectory() && path !== spared) removeSpecialFiles(path, spared);
  }
}
