import { deferred } from "../../common/async.js";

/** Waits until nobody holds any of `paths`, and holds them. Returns the way to let go. */
export type PathLocks = (paths: readonly string[]) => Promise<() => void>;

/**
 * Two agents that resolve the same file at once would conflict again, and both be paid. So would one that starts
 * while a change to the file is about to land, which `untilQuiet` waits for.
 */
export function createPathLocks(untilQuiet?: (paths: readonly string[]) => Promise<void>): PathLocks {
  const lastInLine = new Map<string, Promise<void>>();
  return async (paths) => {
    const ahead = paths.map((path) => lastInLine.get(path));
    const turn = deferred();
    for (const path of paths) lastInLine.set(path, turn.promise);
    await Promise.all(ahead);
    await untilQuiet?.(paths);
    return turn.resolve;
  };
}
