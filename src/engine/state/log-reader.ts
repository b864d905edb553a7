import { closeSync, fstatSync, mkdirSync, openSync, readSync, rmSync } from "node:fs";
import { join } from "node:path";
import { listIfThere } from "../../common/files.js";
import { logFileOf, spoolOf } from "./logs.js";

/** One file of a log. While it is open it can be read under any name or none, and no other gets its inode. */
interface Part {
  readonly fd: number;
  readonly inode: number;
  offset: number;
}

function open(file: string): Part[] {
  try {
    const fd = openSync(file, "r");
    return [{ fd, inode: fstatSync(fd).ino, offset: 0 }];
  } catch {
    // It is not there yet, or has just been rotated.
    return [];
  }
}

function readOn(part: Part): string {
  const buffer = Buffer.alloc(Math.max(fstatSync(part.fd).size - part.offset, 0));
  const bytes = buffer.subarray(0, readSync(part.fd, buffer, 0, buffer.length, part.offset));
  const lines = bytes.subarray(0, bytes.lastIndexOf("\n") + 1);
  part.offset += lines.length;
  return lines.toString();
}

const once = (parts: readonly Part[]): Part[] =>
  parts.filter((part, index) => parts.findIndex(({ inode }) => inode === part.inode) === index);

/** Gives the whole lines that a workstream's log has now. */
export const createLogReader = (root: string, id: string) => (): string => {
  // The newer one is opened first: a rotation in between then shows as the same file twice.
  const parts = [logFileOf(root, id), `${logFileOf(root, id)}.1`].flatMap(open);
  const text = once(parts).reverse().map(readOn).join("");
  for (const { fd } of parts) closeSync(fd);
  return text;
};

export interface LogFollower {
  /** The whole lines that the log has gained since the last call, however often it has rotated. */
  read(): Generator<string>;
  close(): void;
}

export function followLog(root: string, id: string): LogFollower {
  const [file, spool] = [logFileOf(root, id), spoolOf(root, id, process.pid)];
  try {
    mkdirSync(spool, { recursive: true });
  } catch {
    // Whoever may only read the checkout still gets all, unless the log rotates twice between two looks.
  }
  let older = open(`${file}.1`);
  let current: Part[] = [];

  function* read(): Generator<string> {
    const newest = open(file);
    const names = listIfThere(spool).sort();
    const spooled = names.flatMap((name) => open(join(spool, name)));
    const unspooled = older.filter(({ inode }) => !spooled.some((part) => part.inode === inode));
    const parts = once([...current, ...unspooled, ...spooled, ...newest]);
    for (const part of parts) yield readOn(part);
    for (const part of [...current, ...older, ...spooled, ...newest]) if (part !== parts.at(-1)) closeSync(part.fd);
    for (const name of names) rmSync(join(spool, name), { force: true });
    [older, current] = [[], parts.slice(-1)];
  }

  return { read, close: () => rmSync(spool, { recursive: true, force: true }) };
}
