import type { Command } from "commander";
import { messageOf } from "../common/result.js";
import { sourceStack } from "../common/source-stack.js";
import type { Run } from "../engine/run.js";
import type { RunState } from "../engine/state/state.js";
import type { Interrupts } from "../process/interrupts.js";
import { platform } from "../process/platform.js";
import { createPlainLog, heartbeat } from "../report/plain-log.js";
import { type Flags, type Io, print, warn } from "./io.js";

const HEARTBEAT_MS = 60_000;

export const addViewFlags = (command: Command): Command =>
  command
    .option("--no-tui", "print a plain log, and no dashboard")
    .option("--verbose", "print a plain log, with all that agents and commands print");

/** Whether there is a terminal to draw on, and somebody at it. */
export function canDraw(io: Io): boolean {
  const { CI = "", GITHUB_ACTIONS, TERM } = io.env;
  if (!["", "0", "false"].includes(CI) || GITHUB_ACTIONS || TERM === "dumb") return false;
  return io.stdout.isTTY === true && io.stdin.isTTY === true && !platform.isInBackground();
}

/** Starts the run, and shows it until it ends. */
export async function showRun(run: Run, io: Io, flags: Flags, interrupts: Interrupts): Promise<RunState> {
  let timer: NodeJS.Timeout | undefined;
  function startLog(): void {
    const log = (text: string): void => print(flags.json ? io.stderr : io.stdout, text);
    run.listen(createPlainLog(run, log, flags.verbose === true));
    timer = setInterval(() => log(heartbeat(run.state(), io.now())), HEARTBEAT_MS);
  }

  const isPlain = flags.tui === false || flags.json || flags.verbose || run.state().workstreams.length === 0;
  const close = isPlain || !canDraw(io) ? startLog() : await showDashboard(run, io, interrupts, startLog);
  return run.start().finally(() => {
    clearInterval(timer);
    close?.();
  });
}

/** Gives the way to close it. */
async function showDashboard(run: Run, io: Io, interrupts: Interrupts, fallBack: () => void): Promise<() => void> {
  const { openDashboard } = await import("../tui/dashboard.js");
  let isBroken = false;
  const dashboard = openDashboard(io, {
    root: run.root,
    state: run.state,
    run,
    quit: () => interrupts.raise("SIGINT"),
    broke(error) {
      isBroken = true;
      warn(
        io,
        `The dashboard has a bug (${messageOf(error)}); please report it. The run goes on.\n${sourceStack(error)}`,
      );
      fallBack();
    },
  });
  run.listen((event) => {
    dashboard.refresh();
    if (event.type === "run.warning" && !isBroken) warn(io, event.text);
  });
  return dashboard.close;
}
