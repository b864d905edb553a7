import { closeSync, fstatSync, linkSync, mkdirSync, openSync, renameSync, rmSync, writeSync } from "node:fs";
import { dirname, join } from "node:path";
import { listIfThere } from "../../common/files.js";
import { safeName } from "../../common/text.js";
import { processIdentity } from "../../process/table.js";
import { filesOf } from "../project.js";
import type { EngineEvent } from "./events.js";

/** A log that outgrows this moves to `<name>.1`, in place of the one before. */
const MAX_LOG_BYTES = 4 * 1024 * 1024;

export const logFileOf = (root: string, id: string): string => join(filesOf(root).logs, `${safeName(id, id)}.log`);

/** What its agents were told is a log of its own. No spec has this id. */
export const promptsOf = (id: string): string => `${id}/prompts`;

/** For each `logs --follow`, the rotated files that it has yet to read are kept in a folder of its own. */
export const spoolOf = (root: string, id: string, pid: number | ""): string => `${logFileOf(root, id)}.for-${pid}`;

/** A follower that has stopped reading must not fill the disk. */
const MOST_SPOOLED = 64;

function rotate(root: string, id: string): void {
  const [file, prefix] = [logFileOf(root, id), spoolOf(root, id, "")];
  const spools = listIfThere(dirname(file)).map((name) => join(dirname(file), name));
  for (const spool of spools.filter((path) => path.startsWith(prefix))) {
    try {
      if (!processIdentity(Number(spool.slice(prefix.length)))) rmSync(spool, { recursive: true });
      else if (listIfThere(spool).length < MOST_SPOOLED)
        linkSync(file, join(spool, String(process.hrtime.bigint()).padStart(24, "0")));
    } catch {
      // The follower has just left.
    }
  }
  renameSync(file, `${file}.1`);
}

function lineFor(event: EngineEvent): string | undefined {
  const heading = (text: string): string => `--- ${new Date(event.at).toISOString()} ${text}`;
  switch (event.type) {
    case "output":
      return event.text;
    case "phase":
      return heading(event.phase);
    case "note":
    case "step":
    case "steered":
      return heading(event.text);
    case "agent.started":
      return `${heading(event.task)}\n${event.prompt}`;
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
    rotate(root, id);
  }

  return (event) => {
    const line = lineFor(event);
    if (line === undefined || !("id" in event)) return;
    const id = event.type === "agent.started" ? promptsOf(event.id) : event.id;
    try {
      append(id, line);
    } catch {
      // The disk is full. The work matters more than its log, and saving that reports the cause.
    }
    // Thousands may wait in the merge queue, and each open log takes a file descriptor.
    if (event.type !== "output") close(id);
  };
}
