import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { listIfThere } from "../../../common/files.js";
import { listOf } from "../../../common/text.js";
import type { Worktree } from "../../../git/worktree/worktree.js";
import { awakeNow } from "../../../process/awake.js";
import { platform } from "../../../process/platform.js";
import type { Project } from "../../project.js";
import { FIRST_CHOSEN_PORT } from "../children/surroundings.js";

// Worktrees share the machine's ports, unless the sandbox gives each a network of its own. While one listens on a
// port that all of them want, the tests of another would be answered by its code.

/** What the other worktrees hold of the ports that this one may want. */
export interface Taken {
  readonly ports: readonly number[];
  readonly pids: readonly number[];
}

export interface PortWatch {
  /** Whether such a port has been seen in this run. */
  isContested(): boolean;
  /** Keeps looking until `signal` aborts. Gives nothing if no port was taken by then. */
  untilTaken(worktree: Worktree, commit: string, signal: AbortSignal): Promise<Taken | undefined>;
  /** Waits until no port has been taken for `quietMs`. Throws if one process keeps its port beyond any agent's time. */
  untilFree(worktree: Worktree, commit: string, quietMs: number, signal: AbortSignal, onWait: Told): Promise<void>;
}

type Told = (ports: readonly number[]) => void;

interface Listener {
  /** The folder that holds its worktree. */
  readonly place: string;
  readonly port: number;
  readonly pids: readonly number[];
}

const LEAST_PAUSE_MS = 25;
/** Looking takes about this share of a core. */
const SHARE = 0.05;

export function createPortWatch({ repo, settings, env }: Project): PortWatch {
  const commands = `${settings.setup} ${settings.verify}`;
  /** The places in which `verify` runs. */
  const verifying = new Set<string>();
  /** Where `setup` or `verify` was first seen to listen on each port. */
  const firstSeen = new Map<number, string>();
  const wanted = new Set<number>();
  const searches = new Map<string, Promise<boolean>>();
  /** The quickest look tells what one costs: a busy machine must not make them rare. */
  let lookMs: number | undefined;
  let last: { at: number; listeners: Listener[] } | undefined;

  /** One look serves all who have been waiting for it `since` before it. */
  function listListeners(folder: string, since: number): Listener[] {
    if (last && last.at >= since) return last.listeners;
    const started = performance.now();
    const isAny = platform.portsOf(platform.findWorkingIn(folder)).length > 0;
    const listeners = (isAny ? listIfThere(folder) : []).flatMap((name) => {
      const place = join(folder, name);
      const pids = platform.findWorkingIn(place);
      return platform.portsOf(pids).map((port) => ({ place, port, pids }));
    });
    lookMs = Math.min(lookMs ?? Number.POSITIVE_INFINITY, performance.now() - started);
    last = { at: started, listeners };
    return listeners;
  }

  function isInProject(commit: string, pattern: string): Promise<boolean> {
    const found =
      searches.get(commit + pattern) ??
      repo.git.attempt(["grep", "-qiIE", "-e", pattern, commit, "--"]).then(({ code }) => code === 0);
    searches.set(commit + pattern, found);
    return found;
  }

  async function isNamed(port: number, commit: string): Promise<boolean> {
    const variables = Object.entries(env).flatMap(([name, value]) => (/PORT|URL/.test(name) ? [value] : []));
    if (`${commands} ${variables}`.split(/\D/).includes(String(port))) return true;
    const lead = String.raw`(^|[^xm])port|listen|bind|serve|localhost|127\.0\.0\.1|0\.0\.0\.0`;
    return isInProject(commit, `((${lead})(.{0,30}[^0-9])?|^)${port}([^0-9]|$)`);
  }

  /** An agent's own tools listen too, so a port of its counts only if the project names it. */
  async function isWanted({ place, port, pids }: Listener, commit: string): Promise<boolean> {
    if (wanted.has(port) || (await isNamed(port, commit))) return true;
    if (!verifying.has(place) && !platform.findMarked("ARIAL_SETUP=").some((pid) => pids.includes(pid))) return false;
    if ((firstSeen.get(port) ?? place) !== place) return true;
    firstSeen.set(port, place);
    if (port >= FIRST_CHOSEN_PORT || commands.includes("ARIAL_WORKTREE")) return false;
    return !(await isInProject(commit, "ARIAL_WORKTREE"));
  }

  async function findTaken({ path }: Worktree, commit: string, since = performance.now()): Promise<Taken | undefined> {
    const own = dirname(path);
    verifying.add(own);
    const taken: Listener[] = [];
    for (const listener of listListeners(dirname(own), since)) {
      if (!(await isWanted(listener, commit))) continue;
      wanted.add(listener.port);
      if (listener.place !== own) taken.push(listener);
    }
    if (taken.length === 0) return undefined;
    return { ports: [...new Set(taken.map(({ port }) => port))], pids: taken.flatMap(({ pids }) => pids) };
  }

  const pause = (signal: AbortSignal): Promise<void> =>
    sleep(Math.max((lookMs ?? 0) / SHARE, LEAST_PAUSE_MS), undefined, { signal }).catch(() => {});

  return {
    isContested: () => wanted.size > 0,
    async untilTaken(worktree, commit, signal) {
      for (;;) {
        const since = performance.now();
        await pause(signal);
        // The last look is made after the use has ended.
        const isLast = signal.aborted;
        const taken = await findTaken(worktree, commit, isLast ? undefined : since);
        if (taken || isLast) return taken;
      }
    },
    async untilFree(worktree, commit, quietMs, signal, onWait) {
      let held: { by: string; since: number } | undefined;
      for (let quietSince = awakeNow(); !signal.aborted; await pause(signal)) {
        const taken = await findTaken(worktree, commit);
        if (!taken && awakeNow() - quietSince >= quietMs) return;
        if (!taken) continue;
        if (!held) onWait(taken.ports);
        quietSince = awakeNow();
        if (held?.by !== taken.pids.join()) held = { by: taken.pids.join(), since: quietSince };
        if (settings.timeout > 0 && quietSince - held.since > 2 * settings.timeout) {
          const message = `verify needs port ${listOf(taken.ports.map(String))}, which a process in another worktree keeps (pid ${held.by}).`;
          throw Object.assign(new Error(message), { code: "EADDRINUSE" });
        }
      }
    },
  };
}
