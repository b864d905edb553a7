import { closeSync, fstatSync, mkdirSync, openSync, renameSync, writeSync } from "node:fs";
import { join } from "node:path";
import { safeName } from "../../common/text.js";
import { filesOf } from "../project.js";
import type { EngineEvent } from "./events.js";

/** A log that outgrows this moves to `<name>.1`, in place of the one before. */
const MAX_LOG_BYTES = 4 * 1024 * 1024;

export const logFileOf = (root: string, id: string): string => join(filesOf(root).logs, `${safeName(id, id)}.log`);

function lineFor(event: EngineEvent): string | undefined {
  const heading = (text: string): string => `--- ${new Date(event.at).toISOString()} ${text}`;
  switch (event.type) {
    case "output":
      return event.text;
    case "phase":
      return heading(event.phase);
    case "note":
      return heading(event.text);
    case "done":
      return heading(`done: ${event.commit}`);
    case "stopped": {
      // Any other output is in the log already.
      const { code, message, output } = event.error;
      return heading(`${code}: ${message}${code === "internal" && output ? `\n${output}` : ""}`);
    }
    default:
      return undefined;
  }
}

/** Streams each workstream's output to its file. */
export function createLogWriter(root: string): (event: EngineEvent) => void {
  const open = new Map<string, { fd: number; bytes: number }>();

  function close(id: string): void {
    const log = open.get(id);
    open.delete(id);
    if (log) closeSync(log.fd);
  }

  function append(id: string, line: string): void {
    let log = open.get(id);
    if (!log) {
      mkdirSync(filesOf(root).logs, { recursive: true });
      const fd = openSync(logFileOf(root, id), "a");
      log = { fd, bytes: fstatSync(fd).size };
      open.set(id, log);
    }
    log.bytes += writeSync(log.fd, `${line}\n`);
    if (log.bytes < MAX_LOG_BYTES) return;
    close(id);
    renameSync(logFileOf(root, id), `${logFileOf(root, id)}.1`);
  }

  return (event) => {
    const line = lineFor(event);
    if (line === undefined || !("id" in event)) return;
    try {
      append(event.id, line);
    } catch {
      // The disk is full. The work matters more than its log, and saving that reports the cause.
    }
    // Thousands may wait in the merge queue, and each open log takes a file descriptor.
    if (event.type !== "output") close(event.id);
  };
}
