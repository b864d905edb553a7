import type { Command } from "commander";
import type { Run } from "../engine/run.js";
import type { RunState } from "../engine/state.js";
import { createPlainLog, heartbeat } from "../report/plain-log.js";
import type { Interrupts } from "./interrupts.js";
import { type Flags, type Io, print } from "./io.js";

const HEARTBEAT_MS = 60_000;

export const addViewFlags = (command: Command): Command =>
  command.option("--verbose", "show all that agents and commands print");

/** Starts the run, and shows it until it ends. */
export async function showRun(run: Run, io: Io, flags: Flags, _interrupts: Interrupts): Promise<RunState> {
  const log = (text: string): void => print(flags.json ? io.stderr : io.stdout, text);
  run.listen(createPlainLog(run, log, flags.verbose === true));
  const timer = setInterval(() => log(heartbeat(run, io.now())), HEARTBEAT_MS);
  return run.start().finally(() => clearInterval(timer));
}
