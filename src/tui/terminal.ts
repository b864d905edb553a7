import { spawn } from "node:child_process";
import type { Environment } from "../process/environment.js";
import type { Size } from "./cells.js";
import type { Frame } from "./frame.js";
import { decodeKeys, type Key } from "./keys.js";
import { createPainter } from "./paint.js";

export interface Tty {
  readonly env: Environment;
  readonly stdin: NodeJS.ReadStream;
  readonly stdout: NodeJS.WriteStream;
  readonly stderr: NodeJS.WriteStream;
  readonly now: () => number;
}

export interface Terminal {
  size(): Size;
  draw(frame: Frame): void;
  /** Leaves the terminal as it was found. It may be called twice. */
  restore(): void;
}

// The alternate screen, no wrapping, mouse reports in their modern form, and marked pastes.
const ENTER = "\x1b[?1049h\x1b[?7l\x1b[?1000h\x1b[?1006h\x1b[?2004h";
const LEAVE = "\x1b[?2026l\x1b[?2004l\x1b[?1006l\x1b[?1000l\x1b[?7h\x1b[m\x1b[?25h\x1b[?1049l";
/** How long the rest of a sequence may take. After that, an Escape was the key of that name. */
const ESCAPE_MS = 50;
const SEQUENCE_MS = 2000;

/** Takes over the terminal. */
export function openTerminal(
  { env, stdin, stdout, stderr }: Tty,
  on: { key(key: Key): void; resize(): void; warning(text: string): void },
): Terminal {
  let paint = createPainter(!env.NO_COLOR);
  let unread = "";
  let patience: NodeJS.Timeout | undefined;
  let isOpen = true;
  const { write } = stderr;
  let withheld = "";

  function repaint(): void {
    paint = createPainter(!env.NO_COLOR);
    on.resize();
  }

  function read(text: string): void {
    clearTimeout(patience);
    const { keys, rest } = decodeKeys(unread + text);
    unread = rest;
    if (rest) patience = setTimeout(giveUp, rest === "\x1b" ? ESCAPE_MS : SEQUENCE_MS);
    for (const key of keys) {
      if (key.type === "named" && key.name === "ctrl+l") repaint();
      else on.key(key);
    }
  }

  function giveUp(): void {
    if (unread === "\x1b") on.key({ type: "named", name: "escape" });
    unread = "";
  }

  function restore(): void {
    if (!isOpen) return;
    isOpen = false;
    clearTimeout(patience);
    process.off("exit", restore);
    stdout.off("resize", repaint).write(LEAVE);
    stdin.off("data", read).setRawMode(false).pause();
    guard.kill();
    stderr.write = write;
    if (withheld) stderr.write(withheld);
  }

  // SIGKILL, or running out of memory, leaves no time to restore anything. This child does it when its pipe closes.
  const guard = spawn("/bin/sh", ["-c", 'read _; printf %s "$0"', LEAVE], {
    env: {},
    detached: true,
    stdio: ["pipe", stdout, "ignore"],
  }).on("error", () => {});
  // A warning would smear the frame, and vanish with the alternate screen.
  if (stderr.isTTY) {
    stderr.write = (text) => {
      withheld += String(text);
      on.warning(String(text));
      return true;
    };
  }
  // Node prints an uncaught error after this event, so that it lands on the normal screen.
  process.on("exit", restore);
  // A terminal that is gone sends SIGHUP, which is handled as any other signal.
  stdin.on("error", () => {});
  stdin.setRawMode(true).setEncoding("utf8").on("data", read).resume();
  stdout.on("resize", repaint).write(ENTER);

  return {
    size: () => ({ width: stdout.columns || 80, height: stdout.rows || 24 }),
    draw(frame) {
      const changes = isOpen && paint(frame);
      if (changes) stdout.write(changes);
    },
    restore,
  };
}
