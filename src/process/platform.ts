import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { pathWithin } from "../common/files.js";

// All that differs between systems. Linux is asked through /proc; macOS, and any other Unix, through `ps` and `lsof`.

interface Program {
  readonly file: string;
  readonly args: readonly string[];
}

export interface Platform {
  /** Whether bubblewrap can be had. */
  readonly hasSandbox: boolean;
  /** Tells a living process from any other that has had, or will have, its pid. Nothing if it is dead. */
  identityOf(pid: number): string | undefined;
  /** The name or the path of a process's program. */
  programOf(pid: number): string;
  /** What to start, as a group's leader with `mark` in its environment, so that `findMarked` finds all of it. */
  findable(program: Program, mark: string): Program;
  /** The processes that have inherited `mark`, also those that left their group, or whose parent is gone. */
  findMarked(mark: string): number[];
  /** The other processes whose working folder is in `folder`. */
  findWorkingIn(folder: string): number[];
  /** The TCP ports on which these processes listen. */
  portsOf(pids: readonly number[]): number[];
  /** After `&`, or under `timeout`, the system would stop a process that takes the keyboard. */
  isInBackground(): boolean;
}

/** Processes come and go while we look, and those of other users cannot be read. */
function unlessGone<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

const inOrder = (ports: readonly number[]): number[] => [...new Set(ports)].sort((a, b) => a - b);
const isBehind = (group?: string, foreground?: string): boolean => Number(foreground) > 0 && foreground !== group;

const readProc = (path: string): string => unlessGone(() => readFileSync(`/proc/${path}`, "utf8")) ?? "";
const linkInProc = (path: string): string | undefined => unlessGone(() => readlinkSync(`/proc/${path}`));
const listProc = (path: string): string[] => unlessGone(() => readdirSync(`/proc/${path}`)) ?? [];
const otherPids = (): number[] =>
  listProc("")
    .map(Number)
    .filter((pid) => pid > 0 && pid !== process.pid);

/** The fields after the program's name, which may hold anything. */
function statOf(pid: number | "self"): string[] {
  const stat = readProc(`${pid}/stat`);
  return stat.slice(stat.lastIndexOf(")") + 2).split(" ");
}

const LISTENING = "0A";

export const linux: Platform = {
  hasSandbox: true,
  identityOf(pid) {
    const { 0: state, 19: startedAt } = statOf(pid);
    return startedAt && state !== "Z" ? `${readProc("sys/kernel/random/boot_id").trim()}/${startedAt}` : undefined;
  },
  programOf: (pid) => readProc(`${pid}/comm`).trim(),
  findable: (program) => program,
  findMarked: (mark) => otherPids().filter((pid) => readProc(`${pid}/environ`).includes(mark)),
  findWorkingIn: (folder) =>
    otherPids().filter((pid) => {
      const cwd = linkInProc(`${pid}/cwd`);
      return cwd !== undefined && pathWithin(folder, cwd) !== undefined;
    }),
  portsOf(pids) {
    const open = new Set(pids.flatMap((pid) => listProc(`${pid}/fd`).map((fd) => linkInProc(`${pid}/fd/${fd}`))));
    if (open.size === 0) return [];
    const ports = `${readProc("net/tcp")}${readProc("net/tcp6")}`.split("\n").flatMap((line) => {
      const { 1: address = "", 3: state, 9: inode } = line.trim().split(/\s+/);
      return state === LISTENING && open.has(`socket:[${inode}]`) ? Number.parseInt(address.slice(-4), 16) : [];
    });
    return inOrder(ports);
  },
  isInBackground() {
    const { 2: group, 5: foreground } = statOf("self");
    return isBehind(group, foreground);
  },
};

/** Gives the lines that a system program prints. Both `ps` and `lsof` fail if one process of several is gone. */
export type Ask = (program: "ps" | "lsof", ...args: string[]) => string[];

const askSystem: Ask = (program, ...args) => {
  const env = { PATH: "/bin:/usr/bin:/usr/sbin" };
  const { stdout } = spawnSync(program, args, { encoding: "utf8", maxBuffer: 2 ** 28, env });
  return (stdout ?? "").split("\n").flatMap((line) => line.trim() || []);
};

/** It outlasts the signals that ask its command to stop, and ends as that does. */
const KEEPER = 'trap : INT TERM; "$@"; exit $?';

/**
 * macOS withholds the environment of its own programs, such as /bin/sh and /bin/sleep. So a shell command runs below
 * a keeper, which has the mark among its arguments. A keeper does not count as marked, but the group that it leads does.
 */
export const macOs = (ask = askSystem): Platform => ({
  hasSandbox: false,
  identityOf: (pid) => /^[^Z]\S*\s+(.+)/.exec(ask("ps", "-o", "stat=,lstart=", "-p", String(pid))[0] ?? "")?.[1],
  programOf: (pid) => ask("ps", "-o", "comm=", "-p", String(pid))[0] ?? "",
  findable: ({ file, args }, mark) => ({ file, args: file === "/bin/sh" ? ["-c", KEEPER, mark, file, ...args] : args }),
  findMarked(mark) {
    // With -E, the environment follows the arguments, and nothing shows where.
    const lines = ask("ps", "-axEww", "-o", "pid=,command=").filter((line) => line.includes(mark));
    const marked = new Set(lines.map((line) => Number.parseInt(line, 10)));
    if (marked.size === 0) return [];
    return ask("ps", "-axww", "-o", "pid=,pgid=,stat=,command=").flatMap((line) => {
      const [pid, group, state] = line.split(/\s+/, 3);
      const isFound = (marked.has(Number(pid)) || marked.has(Number(group))) && !line.includes(mark);
      return isFound && !state?.startsWith("Z") && Number(pid) !== process.pid ? Number(pid) : [];
    });
  },
  findWorkingIn(folder) {
    let pid = process.pid;
    return ask("lsof", "-nP", "-w", "-d", "cwd", "-Fpn").flatMap((line) => {
      if (line.startsWith("p")) pid = Number(line.slice(1));
      return line.startsWith("n/") && pid !== process.pid && pathWithin(folder, line.slice(1)) !== undefined ? pid : [];
    });
  },
  portsOf(pids) {
    const lines = pids.length > 0 ? ask("lsof", "-nP", "-a", "-iTCP", "-sTCP:LISTEN", "-p", pids.join(), "-Fn") : [];
    return inOrder(lines.flatMap((line) => /^n.*:(\d+)$/.exec(line)?.[1] ?? []).map(Number));
  },
  isInBackground() {
    const [group, foreground] = ask("ps", "-o", "pgid=,tpgid=", "-p", String(process.pid))[0]?.split(/\s+/) ?? [];
    return isBehind(group, foreground);
  },
});

export const platform: Platform = process.platform === "linux" ? linux : macOs();

/** Why Arial cannot run on this system, if it cannot. */
export const PLATFORM_REFUSAL =
  process.platform === "win32"
    ? 'Arial needs Linux or macOS. On Windows, run it in WSL ("wsl --install"), with the repository in WSL\'s own file system. In a workflow, use "runs-on: ubuntu-latest".'
    : undefined;
