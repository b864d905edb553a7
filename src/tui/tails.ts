import { closeSync, openSync, readSync, statSync } from "node:fs";
import { logFileOf } from "../engine/state/logs.js";

const MOST_LINES = 1000;
const MOST_BYTES = 256 * 1024;
const MOST_LOGS_KEPT = 64;

/**
 * Gives the last lines of a workstream's log. Only the end of a log that is on the screen is ever read, and only
 * when it has changed, so it does not matter how much the agents print.
 */
export function createTails(root: string): (id: string) => readonly string[] {
  const kept = new Map<string, { stamp: string; lines: readonly string[] }>();
  return (id) => {
    const file = logFileOf(root, id);
    const files = [`${file}.1`, file];
    const stamp = files.map(sizeOf).join();
    const known = kept.get(id);
    if (known?.stamp === stamp) return known.lines;
    const bytes = files.reduceRight(
      (later, name) => Buffer.concat([endOf(name, MOST_BYTES - later.length), later]),
      Buffer.alloc(0),
    );
    // The first line may lack its start, and the last its end.
    const lines = bytes
      .toString("utf8", bytes.length === MOST_BYTES ? bytes.indexOf("\n") + 1 : 0)
      .split("\n")
      .slice(-MOST_LINES - 1, -1);
    if (kept.size >= MOST_LOGS_KEPT && !known) kept.clear();
    kept.set(id, { stamp, lines });
    return lines;
  };
}

function sizeOf(file: string): number {
  try {
    return statSync(file, { throwIfNoEntry: false })?.size ?? 0;
  } catch {
    return 0;
  }
}

function endOf(file: string, most: number): Buffer {
  const size = sizeOf(file);
  const buffer = Buffer.alloc(Math.min(size, most));
  let fd: number | undefined;
  try {
    fd = openSync(file, "r");
    return buffer.subarray(0, readSync(fd, buffer, 0, buffer.length, size - buffer.length));
  } catch {
    // There is none yet, or another process has just rotated it.
    return Buffer.alloc(0);
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}
