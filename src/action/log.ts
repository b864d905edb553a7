import * as core from "@actions/core";
import type { Run } from "../engine/run.js";
import { createLogReader } from "../engine/state/log-reader.js";
import type { RunState } from "../engine/state/state.js";
import type { Environment } from "../process/environment.js";
import { createScrub, findSecrets, type Scrub } from "../process/secrets.js";
import { inert } from "../report/escape.js";
import { createPlainLog, heartbeat } from "../report/plain-log.js";
import { unmatched } from "./problem-matchers.js";

/** The job's log. Nothing that goes through it holds a known secret, or reads to the runner as a command. */
export interface Log {
  readonly scrub: Scrub;
  /** The notices and warnings so far, for the summary. */
  readonly remarks: readonly string[];
  info(text: string): void;
  notice(text: string): void;
  warn(text: string): void;
  error(text: string, about?: { file?: string; title: string }): void;
  group(title: string, text: string): void;
}

export function createLog(env: Environment): Log {
  const scrub = createScrub(findSecrets(env));
  const safe = (text: string): string => inert(scrub(text));
  const remarks: string[] = [];
  const remark = (annotate: (text: string) => void) => (text: string) => {
    if (remarks.includes(text)) return;
    remarks.push(text);
    annotate(safe(text));
  };
  return {
    scrub,
    remarks,
    info: (text) => core.info(unmatched(safe(text))),
    notice: remark(core.notice),
    warn: remark(core.warning),
    error: (text, about) =>
      core.error(safe(text), about && { file: about.file && safe(about.file), title: safe(about.title) }),
    group(title, text) {
      core.startGroup(safe(title));
      core.info(unmatched(safe(text)));
      core.endGroup();
    },
  };
}

const HEARTBEAT_MS = 60_000;
const MOST_GROUP_CHARS = 100_000;

/** Starts the run and logs it. Groups cannot interleave, so each workstream's comes when it has ended. */
export function logRun(run: Run, root: string, log: Log): Promise<RunState> {
  for (const text of run.state().warnings) log.info(`warning: ${text}`);
  run.listen(createPlainLog(run, log.info));
  run.listen((event) => {
    if (event.type !== "done" && (event.type !== "stopped" || event.error.code === "blocked")) return;
    const text = createLogReader(root, event.id)().trimEnd();
    const end =
      text.length > MOST_GROUP_CHARS ? text.slice(-MOST_GROUP_CHARS).replace(/^.*/, "(the artifact has more)") : text;
    log.group(`${event.id}: ${run.workstream(event.id)?.title}`, end.replace(/^/gm, "| "));
  });
  const timer = setInterval(() => log.info(heartbeat(run.state(), Date.now())), HEARTBEAT_MS);
  return run.start().finally(() => clearInterval(timer));
}
