import { closeSync, constants, existsSync, fstatSync, openSync, readSync, writeFileSync } from "node:fs";
import { writeAtomically } from "../common/files.js";

const MOST_HISTORY_BYTES = 16 * 2 ** 20;

export const jsonLines = (values: readonly unknown[]): string =>
  values.map((value) => `${JSON.stringify(value)}\n`).join("");

/** Appends lines. Past `mostBytes` the oldest quarter goes, so that the file is seldom rewritten. */
export function appendHistory(path: string, lines: string, mostBytes = MOST_HISTORY_BYTES): void {
  const size = withFile(path, constants.O_RDWR | constants.O_APPEND | constants.O_CREAT, (file, before) => {
    // A line that a crash or a full disk tore must not take the next one with it.
    const isTorn = before > 0 && readAt(file, before - 1, 1) !== "\n";
    writeFileSync(file, isTorn ? `\n${lines}` : lines);
    return fstatSync(file).size;
  });
  if (size > mostBytes) writeAtomically(path, newestLines(path, Math.floor(mostBytes * 0.75)));
}

/** The whole lines within the last `bytes` of the history. */
export function newestLines(path: string, bytes = MOST_HISTORY_BYTES): string {
  if (!existsSync(path)) return "";
  return withFile(path, constants.O_RDONLY, (file, size) =>
    size <= bytes ? readAt(file, 0, size) : readAt(file, size - bytes - 1, bytes + 1).replace(/^[^\n]*\n?/, ""),
  );
}

/** A checkout may hold a link by this name, to a file that is not ours to change. */
function withFile<T>(path: string, flags: number, use: (file: number, size: number) => T): T {
  const file = openSync(path, flags | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    const stats = fstatSync(file);
    if (!stats.isFile()) throw new Error("it is not a file");
    return use(file, stats.size);
  } finally {
    closeSync(file);
  }
}

function readAt(file: number, position: number, length: number): string {
  const buffer = Buffer.alloc(length);
  return buffer.toString("utf8", 0, readSync(file, buffer, 0, length, position));
}
