import { renameSync } from "node:fs";
import * as z from "zod";
import { parseJson, readIfThere, writeAtomically } from "../../common/files.js";
import { awaitsPerson } from "../../common/problem.js";
import { fail, messageOf, ok, type Result } from "../../common/result.js";
import { createArialFolder, filesOf } from "../project.js";
import { outcomeOf, type RunState, STATE_VERSION, stateSchema, type WorkstreamState } from "./state.js";

export type StoredState = RunState | "missing" | "damaged";

/** Fails only for a state of a newer version, which must be left as it is. */
function parseState(text: string | undefined): Result<StoredState> {
  if (text === undefined) return ok("missing");
  const state = parseJson(text, stateSchema);
  if (state) return ok(state);
  const isNewer = parseJson(text, z.object({ version: z.number().gt(STATE_VERSION) }));
  return isNewer ? fail(".arial/state.json was written by a newer Arial. Upgrade Arial.") : ok("damaged");
}

/** A command reads the state more than once, and checking a large one takes time. */
let latest: { text: string | undefined; state: Result<StoredState> } | undefined;

export function readState(root: string): Result<StoredState> {
  const text = readIfThere(filesOf(root).state);
  if (!latest || latest.text !== text) latest = { text, state: parseState(text) };
  return latest.state;
}

export function writeState(root: string, state: RunState): void {
  createArialFolder(root);
  writeAtomically(filesOf(root).state, `${JSON.stringify(state, null, 2)}\n`);
}

/** Makes room for a new state, which loses nothing: git holds the work. Returns a warning if there is one. */
export function setAsideIfDamaged(root: string): string[] {
  const stored = readState(root);
  if (!stored.ok || stored.value !== "damaged") return [];
  renameSync(filesOf(root).state, `${filesOf(root).state}.damaged`);
  return [".arial/state.json was damaged. It is set aside as state.json.damaged, and rebuilt from git."];
}

export interface StateWriter {
  /** Writes soon: at once for a change of status, else within a second. */
  schedule(isUrgent: boolean): void;
  flush(): void;
}

/** The share of the time that writing may take. With thousands of workstreams, changes are written together. */
const MOST_OF_THE_TIME = 0.02;

export function createStateWriter(root: string, state: () => RunState, warn: (text: string) => void): StateWriter {
  let timer: NodeJS.Timeout | undefined;
  let dueAt = Number.POSITIVE_INFINITY;
  let restedAt = 0;
  let hasWarned = false;

  function flush(): void {
    clearTimeout(timer);
    dueAt = Number.POSITIVE_INFINITY;
    const started = performance.now();
    try {
      writeState(root, state());
    } catch (error) {
      if (hasWarned) return;
      hasWarned = true;
      warn(`.arial/state.json cannot be written (${messageOf(error)}). Work is kept in git; "arial status" will lag.`);
    }
    restedAt = started + (performance.now() - started) / MOST_OF_THE_TIME;
  }

  function schedule(isUrgent: boolean): void {
    const now = performance.now();
    const at = isUrgent ? Math.min(Math.max(now, restedAt), now + 1000) : now + 1000;
    if (at >= dueAt) return;
    clearTimeout(timer);
    dueAt = at;
    timer = setTimeout(flush, at - now).unref();
  }

  return { schedule, flush };
}

/** The last run, with what has since become of some of its workstreams. */
export function withLater(state: RunState, later: readonly WorkstreamState[]): RunState {
  const revised = [...new Map([...state.workstreams, ...later].map((one) => [one.id, one])).values()];
  // Each stands after what it needs.
  const stuck = new Set<string>();
  const workstreams = revised.map((one) => {
    const isBlocked = one.error?.code === "blocked";
    if (isBlocked && !one.needs.some((need) => stuck.has(need))) return { ...one, error: null };
    if (isBlocked || one.status === "failed" || awaitsPerson(one.error)) stuck.add(one.id);
    return one;
  });
  const next = { ...state, workstreams };
  return { ...next, status: state.status === "pending" ? "pending" : outcomeOf(next) };
}
