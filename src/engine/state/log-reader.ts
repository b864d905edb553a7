import { closeSync, existsSync, fstatSync, openSync, readSync } from "node:fs";
import { logFileOf } from "./logs.js";

interface Chunk {
  readonly inode: number;
  readonly bytes: Buffer;
}

function readFrom(file: string, offsetIn: (inode: number) => number): Chunk | undefined {
  if (!existsSync(file)) return undefined;
  const fd = openSync(file, "r");
  try {
    const { ino, size } = fstatSync(fd);
    const offset = offsetIn(ino);
    const buffer = Buffer.alloc(Math.max(size - offset, 0));
    const bytes = buffer.subarray(0, readSync(fd, buffer, 0, buffer.length, offset));
    return { inode: ino, bytes: bytes.subarray(0, bytes.lastIndexOf("\n") + 1) };
  } finally {
    closeSync(fd);
  }
}

/** Each call gives the whole lines that a workstream's log has gained since the last, also when it has rotated. */
export function createLogReader(root: string, id: string): () => string {
  const file = logFileOf(root, id);
  let offsets = new Map<number, number>();
  return () => {
    const offsetIn = (inode: number): number => offsets.get(inode) ?? 0;
    const chunks = [`${file}.1`, file].flatMap((name) => readFrom(name, offsetIn) ?? []);
    offsets = new Map(chunks.map(({ inode, bytes }) => [inode, offsetIn(inode) + bytes.length]));
    return Buffer.concat(chunks.map(({ bytes }) => bytes)).toString();
  };
}
