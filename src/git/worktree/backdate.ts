import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { lstatIfThere } from "../../common/files.js";
import type { Worktree } from "./worktree.js";

const LEAST_GAIN_MS = 100;

const secondOf = (ms: number): number => Math.floor(ms / 1000);

/**
 * Git tells times by the second. Until the second of a checkout is over, each command reads all its files again. With
 * older times they are read just once more. `madeAt` must be before all times in the index, or a change could hide.
 */
export async function backdateFiles({ path, index }: Worktree, madeAt: number): Promise<void> {
  if (secondOf(lstatIfThere(index)?.mtimeMs ?? 0) !== secondOf(Date.now() + LEAST_GAIN_MS)) return;
  const stamp = new Date(madeAt - 2000).toISOString().replace(/\D/g, "");
  const touch = ["touch", "-c", "-m", "-t", `${stamp.slice(0, 12)}.${stamp.slice(12, 14)}`];
  const env = { PATH: "/usr/bin:/bin", TZ: "UTC0" };
  // It only saves time, so a failure does no harm.
  await promisify(execFile)("find", [path, "-type", "f", "-links", "1", "-exec", ...touch, "{}", "+"], { env }).catch(
    () => {},
  );
}
