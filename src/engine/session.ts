import { createSerializer } from "../common/async.js";
import { ok, type Result } from "../common/result.js";
import type { Recording } from "../telemetry/projection.js";
import { recordEvents } from "../telemetry/record.js";
import { plannedState } from "./plan/planned-state.js";
import type { Project } from "./project.js";
import { createRun, type Run, type RunRequest } from "./run.js";
import type { RunState } from "./state/state.js";

/** Tells people of a run, as a pull request does. Its end is for whoever started it to tell. */
export interface Publisher {
  /** Finds what would keep the work from them, before money is spent. */
  check(planned: RunState): Promise<Result<void>>;
  /** Is called while the run goes on. Calls never overlap. */
  tell(state: RunState): Promise<unknown>;
}

/** A plan, and what a front end does its own way. */
export interface Session extends RunRequest {
  readonly publisher?: Publisher;
  readonly recording?: Recording;
  /** Gets what the run needs and the machine lacks. Gives a project that finds it. */
  equip?(): Promise<Result<Project>>;
  /** Starts the run, and shows it until it ends. */
  show(run: Run): Promise<RunState>;
  warn(text: string): void;
}

/** A run that ends this soon is published only once. */
const REPORT_AFTER_MS = 3000;

/** Checks, runs and records a plan. A failure means that nothing was started. */
export async function runSession(session: Session): Promise<Result<RunState>> {
  const { plan, publisher } = session;
  const checked = plan.jobs.length > 0 ? await publisher?.check(plannedState(session.project, plan)) : undefined;
  if (checked && !checked.ok) return checked;
  const project = (await session.equip?.()) ?? ok(session.project);
  if (!project.ok) return project;
  const run = await createRun({ ...session, project: project.value });
  if (!run.ok) return run;

  const sendEvents = recordEvents(run.value, project.value, session.recording);
  const untilTold = publisher && tellAlong(run.value, publisher);
  const state = await session.show(run.value);
  await untilTold?.();
  for (const text of await sendEvents()) session.warn(text);
  return ok(state);
}

/**
 * Tells of a run soon after its first commit, in case its machine dies, soon after work that has a pull request of
 * its own, and soon after each question, which someone can
 * answer meanwhile. The result waits for what is being told.
 */
function tellAlong(run: Run, publisher: Publisher): () => Promise<unknown> {
  const inTurn = createSerializer();
  let timer: NodeJS.Timeout | undefined;
  let hasCommit = false;
  function tell(): void {
    timer = undefined;
    // Whatever goes wrong here is met again, and reported, at the end.
    inTurn(() => publisher.tell(run.state())).catch(() => {});
  }
  run.listen((event) => {
    const isNews =
      event.type === "done"
        ? !hasCommit || run.workstream(event.id)?.target
        : event.type === "stopped" && event.error.code === "needs-input";
    hasCommit ||= event.type === "done";
    if (isNews) timer ??= setTimeout(tell, REPORT_AFTER_MS);
    if (event.type === "run.ended") clearTimeout(timer);
  });
  return () => inTurn(async () => {});
}
