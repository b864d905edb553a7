import { execFile } from "node:child_process";
import { chmodSync, readdirSync, rmdirSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";

/** Removes whatever is at `path`. A link is not followed. */
export async function removeFolder(path: string): Promise<void> {
  const remove = (): Promise<void> => rm(path, { recursive: true, force: true });
  // Some tools, Go among them, make their caches read-only.
  await remove().catch(() => {
    makeWritable(path);
    return remove();
  });
}

/** On thousands of files `rm` is several times faster than Node. */
export async function removeLargeFolder(path: string): Promise<void> {
  await promisify(execFile)("/bin/rm", ["-rf", path], { env: {} }).catch(() => removeFolder(path));
}

export function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It is in use, or gone.
  }
}

function makeWritable(folder: string): void {
  chmodSync(folder, 0o700);
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) makeWritable(join(folder, entry.name));
  }
}
