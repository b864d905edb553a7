import { readdirSync, readlinkSync } from "node:fs";
import { pathWithin } from "../common/files.js";
import { readProc } from "./table.js";

// Which processes listen on which ports. Only Linux tells; elsewhere none is found.

/** Processes come and go while we look, and those of other users cannot be read. */
function orNone<T>(read: () => T[]): T[] {
  try {
    return read();
  } catch {
    return [];
  }
}

const LISTENING = "0A";

/** The TCP ports on which these processes listen. */
export function portsOf(pids: readonly number[]): number[] {
  const sockets = new Set(
    pids.flatMap((pid) =>
      orNone(() => readdirSync(`/proc/${pid}/fd`)).flatMap((fd) =>
        orNone(() => [readlinkSync(`/proc/${pid}/fd/${fd}`)]),
      ),
    ),
  );
  if (sockets.size === 0) return [];
  const ports = `${readProc("net/tcp")}${readProc("net/tcp6")}`.split("\n").flatMap((line) => {
    const [, address = "", , state, , , , , , inode] = line.trim().split(/\s+/);
    return state === LISTENING && sockets.has(`socket:[${inode}]`) ? Number.parseInt(address.slice(-4), 16) : [];
  });
  return [...new Set(ports)].sort((a, b) => a - b);
}

/** The other processes whose working folder is in `folder`. */
export const findWorkingIn = (folder: string): number[] =>
  orNone(() => readdirSync("/proc"))
    .map(Number)
    .filter((pid) => pid > 0 && pid !== process.pid)
    .filter((pid) =>
      orNone(() => [readlinkSync(`/proc/${pid}/cwd`)]).some((cwd) => pathWithin(folder, cwd) !== undefined),
    );
