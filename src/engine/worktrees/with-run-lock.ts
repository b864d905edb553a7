import type { Result } from "../../common/result.js";
import type { Repository } from "../../git/repository.js";
import { acquireLock } from "../state/run-lock.js";
import { readState } from "../state/store.js";
import { recover } from "./saving/recover.js";

/**
 * Runs `use` as the only Arial that changes this repository, after saving what a dead run left. `use` gets the
 * warnings of that rescue.
 */
export async function withRunLock<T>(
  repo: Repository,
  use: (warnings: string[]) => Promise<Result<T>>,
): Promise<Result<T>> {
  // A newer Arial's leftovers are not ours to judge.
  const stored = readState(repo.root);
  if (!stored.ok) return stored;
  const lock = await acquireLock(repo);
  if (!lock.ok) return lock;
  try {
    const recovered = await recover(repo, lock.value);
    return recovered.ok ? await use(recovered.value) : recovered;
  } finally {
    lock.value.release();
  }
}
