import { lstatSync, readdirSync, type Stats } from "node:fs";
import { join } from "node:path";

/**
 * `path` and all that is below it, each folder before its content. No link is followed, and a folder is entered only
 * if it can be read and `enters` agrees.
 */
export function* walk(
  path: string,
  enters: (folder: string) => boolean = () => true,
): Generator<{ path: string; stats: Stats }> {
  const stats = unlessUnreadable(() => lstatSync(path));
  if (!stats) return;
  yield { path, stats };
  if (!stats.isDirectory() || !enters(path)) return;
  for (const name of unlessUnreadable(() => readdirSync(path)) ?? []) yield* walk(join(path, name), enters);
}

function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
