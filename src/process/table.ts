import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

// The system's table of processes: /proc on Linux, `ps` elsewhere.
const HAS_PROC = process.platform === "linux";

/** Processes come and go while we look, and those of other users cannot be read. */
function tryRead(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

export const readProc = (path: string): string => tryRead(() => readFileSync(`/proc/${path}`, "utf8"));
const ps = (...args: string[]): string =>
  tryRead(() => execFileSync("ps", args, { encoding: "utf8", maxBuffer: 2 ** 28, env: { PATH: "/bin:/usr/bin" } }));

/** Tells a living process from any other that has had, or will have, its pid. Nothing if it is dead. */
export function processIdentity(pid: number): string | undefined {
  if (!HAS_PROC) return ps("-o", "lstart=", "-p", String(pid)).trim() || undefined;
  const stat = readProc(`${pid}/stat`);
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  const [state, startedAt] = [fields[0], fields[19]];
  return startedAt && state !== "Z" ? `${readProc("sys/kernel/random/boot_id").trim()}/${startedAt}` : undefined;
}

/**
 * The processes whose environment holds `mark`. Children inherit the environment, so this finds those
 * that left their process group or session, or whose parent is gone.
 */
export function findMarked(mark: string): number[] {
  const pids = HAS_PROC
    ? readdirSync("/proc").filter((name) => /^\d+$/.test(name) && readProc(`${name}/environ`).includes(mark))
    : ps("-axEww", "-o", "pid=,command=")
        .split("\n")
        .filter((line) => line.includes(mark));
  return pids.map((pid) => Number.parseInt(pid, 10)).filter((pid) => pid !== process.pid);
}

export const isGit = (pid: number): boolean =>
  /(^|\/)git$/.test((HAS_PROC ? readProc(`${pid}/comm`) : ps("-o", "comm=", "-p", String(pid))).trim());

/** Signals a process, or with a negative pid its group. One that is already gone is no error. */
export function signalProcess(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {
    // Gone, or no longer ours.
  }
}

const POLL_MS = 20;
const POLITE_POLLS = 15;
const MOST_POLLS = 100;

/** Ends every process that carries `mark`: politely at first, and again while they keep forking. */
export async function endMarked(mark: string): Promise<void> {
  for (let poll = 0; poll < MOST_POLLS; poll++) {
    const pids = findMarked(mark);
    if (pids.length === 0) return;
    if (poll === 0 || poll >= POLITE_POLLS) for (const pid of pids) signalProcess(pid, poll ? "SIGKILL" : "SIGTERM");
    await sleep(POLL_MS);
  }
}
