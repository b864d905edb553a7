import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { ok, type Result } from "../common/result.js";
import { filesOf } from "../engine/project.js";
import { readCurrentRun } from "../engine/state/current-run.js";
import { activeRunId } from "../engine/state/run-lock.js";
import type { RunState } from "../engine/state/state.js";
import type { Repository } from "../git/repository.js";
import type { Interrupts } from "../process/interrupts.js";
import { heartbeat } from "../report/plain-log.js";
import { type Io, print } from "./io.js";
import { canDraw } from "./show-run.js";

const POLL_MS = 500;

/** Shows a run of another process until it ends or the user has seen enough, and gives its last state. */
export async function watchRun(
  io: Io,
  repo: Repository,
  first: RunState,
  interrupts: Interrupts,
): Promise<Result<RunState>> {
  if (!canDraw(io))
    return first.status === "running" ? follow(repo, first, interrupts.signal, lineByLine(io)) : ok(first);

  const { openDashboard } = await import("../tui/dashboard.js");
  const over = new AbortController();
  let state = first;
  let bug: unknown;
  const dashboard = openDashboard(io, {
    root: repo.root,
    state: () => state,
    quit: () => over.abort(),
    broke(error) {
      bug = error;
      over.abort();
    },
  });
  const last = await follow(repo, first, AbortSignal.any([over.signal, interrupts.signal]), (next) => {
    state = next;
    dashboard.refresh();
  }).finally(dashboard.close);
  if (bug) throw bug;
  return last;
}

/** Passes on each new state until a run ends. If none is under way, that is the next one. */
async function follow(
  repo: Repository,
  first: RunState,
  signal: AbortSignal,
  show: (state: RunState) => void,
): Promise<Result<RunState>> {
  let state = first;
  let seen = "";
  while (!signal.aborted) {
    // A run that dies changes no file, but is no longer active.
    const stamp = `${activeRunId(repo)} ${statSync(filesOf(repo.root).state, { throwIfNoEntry: false })?.mtimeMs}`;
    const observed = stamp === seen ? undefined : await readCurrentRun(repo);
    seen = stamp;
    if (observed && !observed.ok) return observed;
    if (typeof observed?.value === "object") {
      const wasRunning = state.status === "running";
      state = observed.value;
      if (wasRunning && state.status !== "running") break;
      show(state);
    }
    await sleep(POLL_MS, undefined, { signal }).catch(() => {});
  }
  return ok(state);
}

/** Prints a line whenever a workstream's status or phase has changed. */
function lineByLine(io: Io): (state: RunState) => void {
  let said = "";
  return (state) => {
    const phases = state.workstreams.map(({ status, phase }) => phase ?? status).join();
    if (phases !== said) print(io.stdout, heartbeat(state, io.now()));
    said = phases;
  };
}
