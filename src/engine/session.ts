import { createSerializer } from "../common/async.js";
import { ok, type Result } from "../common/result.js";
import type { Recording } from "../telemetry/projection.js";
import { recordEvents } from "../telemetry/record.js";
import { plannedState } from "./plan/planned-state.js";
import type { Project } from "./project.js";
import { createRun, type Run, type RunRequest } from "./run.js";
import type { RunState } from "./state/state.js";

/** Tells people of a run, as a pull request does. */
export interface Publisher<Published> {
  /** Finds what would keep the work from them, before money is spent. */
  check(planned: RunState): Promise<Result<void>>;
  /** Is called with the run's end, and perhaps once before. Calls never overlap. */
  publish(state: RunState): Promise<Published>;
}

/** A plan, and what a front end does its own way. */
export interface Session<Published> extends RunRequest {
  readonly publisher?: Publisher<Published>;
  readonly recording?: Recording;
  /** Gets what the run needs and the machine lacks. Gives a project that finds it. */
  equip?(): Promise<Result<Project>>;
  /** Starts the run, and shows it until it ends. Gives the state to publish. */
  show(run: Run): Promise<RunState>;
  warn(text: string): void;
}

/** A run that ends this soon after its first commit is published only once. */
const FIRST_REPORT_MS = 3000;

/** Checks, runs, records and publishes a plan. A failure means that nothing was started. */
export async function runSession<Published>(
  session: Session<Published>,
): Promise<Result<{ state: RunState; published?: Published }>> {
  const { plan, publisher } = session;
  const checked = plan.jobs.length > 0 ? await publisher?.check(plannedState(session.project, plan)) : undefined;
  if (checked && !checked.ok) return checked;
  const project = (await session.equip?.()) ?? ok(session.project);
  if (!project.ok) return project;
  const run = await createRun({ ...session, project: project.value });
  if (!run.ok) return run;

  const sendEvents = recordEvents(run.value, project.value, session.recording);
  const publish = publisher && publishAlong(run.value, publisher);
  const state = await session.show(run.value);
  const published = await publish?.(state);
  for (const text of await sendEvents()) session.warn(text);
  return ok({ state, published });
}

/** Publishes a run soon after its first commit, in case its machine dies. The result publishes its end. */
function publishAlong<Published>(run: Run, publisher: Publisher<Published>): Publisher<Published>["publish"] {
  const inTurn = createSerializer();
  const publish = (state: RunState): Promise<Published> => inTurn(() => publisher.publish(state));
  let timer: NodeJS.Timeout | undefined;
  run.listen(({ type }) => {
    // Whatever goes wrong here is met again, and reported, at the end.
    if (type === "done") timer ??= setTimeout(() => publish(run.state()).catch(() => {}), FIRST_REPORT_MS);
    if (type === "run.ended") clearTimeout(timer);
  });
  return publish;
}
