import { setTimeout as sleep } from "node:timers/promises";
import * as core from "@actions/core";
import * as z from "zod";
import { parseJson } from "../common/files.js";
import { processIdentity, signalProcess } from "../process/table.js";

// When a job in a container is cancelled, the runner's signals reach only `docker exec`. So the main step is still
// running, and holds the repository's lock, when the post step comes to save its work.

const STATE = "main";
const mainSchema = z.object({ pid: z.number().int().positive(), identity: z.string() });

/** It stops its agents and commits their work within the time that a runner gives. After a kill, the post step does. */
const STEPS = [
  { signal: "SIGINT", patienceMs: 10_000 },
  { signal: "SIGKILL", patienceMs: 5000 },
] as const;
const POLL_MS = 50;

export function announceMain(): void {
  core.saveState(STATE, { pid: process.pid, identity: processIdentity(process.pid) });
  // By then nobody reads the log.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
}

export async function stopMain(): Promise<void> {
  const main = parseJson(core.getState(STATE), mainSchema);
  if (!main) return;
  const isAlive = (): boolean => processIdentity(main.pid) === main.identity;
  for (const { signal, patienceMs } of STEPS) {
    if (isAlive()) signalProcess(main.pid, signal);
    for (let waited = 0; waited < patienceMs && isAlive(); waited += POLL_MS) await sleep(POLL_MS);
  }
}
