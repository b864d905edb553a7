import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { type Readable, Writable } from "node:stream";
import { deferred, onAbort } from "../common/async.js";
import { setAwakeTimer } from "./awake.js";
import type { Environment } from "./environment.js";
import { createLineBuffer } from "./lines.js";
import { platform } from "./platform.js";
import { endMarked, findMarked, signalProcess } from "./table.js";

export interface Command {
  readonly file: string;
  readonly args: readonly string[];
  readonly env: Environment;
}

export interface Supervision {
  readonly cwd: string;
  /** The name of a variable that marks this run's children, so that a later run can find its orphans. */
  readonly mark: string;
  readonly signal: AbortSignal;
  /** 0 is no limit, here and for `stallMs`. Time for which the machine sleeps counts for neither. */
  readonly timeoutMs: number;
  readonly stallMs?: number;
  /** Text that the child reads from file descriptor 3, which unlike a variable is not inherited or shown. */
  readonly secretInput?: string;
  readonly maxLineBytes?: number;
  /** Asks the child to stop, in place of SIGINT. Returns false if it could not. */
  readonly interrupt?: () => boolean;
  /** Gets blocks of whole lines. */
  readonly onOutput: (text: string, stream: "stdout" | "stderr") => void;
}

export interface Exit {
  /** `exit` if the child ended by itself; else why it was stopped, or that it never started. */
  readonly cause: "exit" | "timeout" | "stalled" | "aborted" | "dismissed" | "unstartable";
  readonly code: number | null;
  /** For a message: `exited with code 1`, `was ended by SIGKILL`. */
  readonly description: string;
}

export interface Child {
  /** Returns false once stdin is closed. */
  write(text: string): boolean;
  closeInput(): void;
  /** Stops a child that is no longer needed. */
  dismiss(): void;
  /** Settles when the child and all that it started are gone. */
  readonly exited: Promise<Exit>;
}

// Together these stay well within the 7.5 s that a runner allows a cancelled job.
const TERMINATE_AFTER_MS = 1500;
const KILL_AFTER_MS = 2500;
const DRAIN_MS = 500;

/** Each child's mark and pid. If Arial itself crashes, no agent goes on spending unwatched. */
const living = new Map<string, number | undefined>();
process.on("exit", () => {
  for (const [mark, pid] of living) {
    for (const stray of [...(pid ? [-pid] : []), ...findMarked(mark)]) signalProcess(stray, "SIGKILL");
  }
});

export const shell = (script: string, env: Environment, args: readonly string[] = []): Command => ({
  file: "/bin/sh",
  args: ["-c", script, "sh", ...args],
  env,
});

/** Starts a child, holds it to its limits, and leaves nothing of it running. */
export function supervise(command: Command, options: Supervision): Child {
  const id = randomUUID();
  const mark = `${options.mark}=${id}`;
  const { file, args } = platform.findable(command, mark);
  // Its own session keeps the terminal's Ctrl+C from it: Arial decides how it stops.
  const child = spawn(file, args, {
    cwd: options.cwd,
    env: { ...command.env, [options.mark]: id },
    detached: true,
    stdio: ["pipe", "pipe", "pipe", ...(options.secretInput === undefined ? [] : ["pipe" as const])],
  });
  living.set(mark, child.pid);
  const [stdin, stdout, stderr, secretInput] = child.stdio;
  const timers: NodeJS.Timeout[] = [];
  let cause: Exit["cause"] = "exit";
  let isOver = false;

  // A child may exit without reading its input.
  for (const pipe of child.stdio) pipe?.on("error", () => {});
  if (secretInput instanceof Writable) secretInput.end(options.secretInput);

  function signalGroup(signal: NodeJS.Signals): void {
    if (child.pid) signalProcess(-child.pid, signal);
  }

  function stop(why: Exit["cause"]): void {
    if (isOver || cause !== "exit") return;
    cause = why;
    if (!options.interrupt?.()) signalGroup("SIGINT");
    timers.push(setTimeout(signalGroup, TERMINATE_AFTER_MS, "SIGTERM"));
    timers.push(setTimeout(signalGroup, KILL_AFTER_MS, "SIGKILL"));
  }

  const timeout = setAwakeTimer(options.timeoutMs, () => stop("timeout"));
  const stall = setAwakeTimer(options.stallMs ?? 0, () => stop("stalled"));

  function read(pipe: Readable | null, stream: "stdout" | "stderr"): Promise<void> {
    const closed = deferred();
    const lines = createLineBuffer(options.maxLineBytes ?? 64 * 1024, (text) => options.onOutput(text, stream));
    pipe?.on("data", (chunk: Buffer) => {
      if (!isOver) stall.restart();
      lines.write(chunk);
    });
    pipe?.on("close", () => closed.resolve(lines.end()));
    return pipe ? closed.promise : Promise.resolve();
  }
  const drained = Promise.all([read(stdout, "stdout"), read(stderr, "stderr")]);

  const ended = deferred<Exit>();
  child.once("error", (error) => {
    ended.resolve({ cause: "unstartable", code: null, description: `could not be started (${error.message})` });
  });
  child.once("exit", (code, signal) => {
    ended.resolve({ cause, code, description: signal ? `was ended by ${signal}` : `exited with code ${code}` });
  });

  async function watch(): Promise<Exit> {
    // The caller has its handle by the next turn, and `interrupt` may need it.
    await Promise.resolve();
    const stopListening = onAbort(options.signal, () => stop("aborted"));
    const exit = await ended.promise;
    isOver = true;
    stopListening();
    for (const timer of timers) clearTimeout(timer);
    for (const limit of [timeout, stall]) limit.cancel();
    await endMarked(mark);
    signalGroup("SIGKILL");
    living.delete(mark);
    // Whatever escaped all that may hold the pipes open for ever.
    const closePipes = (): void => {
      for (const pipe of child.stdio) pipe?.destroy();
    };
    const patience = setTimeout(() => setImmediate(closePipes), DRAIN_MS);
    await drained;
    clearTimeout(patience);
    closePipes();
    return exit;
  }

  return {
    write(text) {
      if (!stdin?.writable) return false;
      stdin.write(text);
      return true;
    },
    closeInput: () => void stdin?.end(),
    dismiss: () => stop("dismissed"),
    exited: watch(),
  };
}
