import { setTimeout as sleep } from "node:timers/promises";
import { platform } from "./platform.js";

// Finding and ending processes, whatever the system.

export const { identityOf: processIdentity, findMarked } = platform;

export const isGit = (pid: number): boolean => /(^|\/)git$/.test(platform.programOf(pid));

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
