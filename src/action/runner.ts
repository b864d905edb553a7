import type { Result } from "../common/result.js";
import { dropWorkstreams } from "../engine/drop/drop.js";
import { runSession, type Session } from "../engine/session.js";
import type { RunState } from "../engine/state/state.js";
import type { Worker } from "../reconcile/work.js";
import type { ActionContext } from "./action-context.js";
import { guarded } from "./artifacts/check-imported-work.js";
import { type Shipment, saveAtTheLatestInPost } from "./artifacts/save.js";
import { keepingWork } from "./hand-over/unpushed-work.js";
import { installAgents } from "./install-agents.js";
import { logRun } from "./log.js";

type RunnerSession = Pick<Session, "project" | "plan" | "lanes" | "recording" | "publisher">;

/** A session as every mode has it: it installs the agents, and writes the job's log. `shipment` is what a cancel leaves to save. */
export function runOnRunner(
  step: ActionContext,
  session: RunnerSession,
  shipment?: Shipment,
): Promise<Result<RunState>> {
  const { repo, log, signal } = step;
  return runSession({
    ...session,
    signal,
    warn: log.warn,
    equip: () => installAgents(session.project, session.plan, log),
    show(run) {
      if (shipment) saveAtTheLatestInPost(shipment);
      return logRun(run, repo.root, log);
    },
  });
}

/** Does the loop's work on this runner. */
export function workerOn(step: ActionContext, shipment: Shipment): Worker {
  return {
    drop: dropWorkstreams,
    run({ project, plan, lanes, publisher }) {
      const watched = lanes.map((lane) => {
        const own = { ...plan, jobs: plan.jobs.filter((job) => job.lane === lane.targetBranch) };
        const target = step.handsOver ? keepingWork(lane.target, step.repo, own) : lane.target;
        return { ...lane, target: guarded(target, project, own) };
      });
      return runOnRunner(
        step,
        { project, plan, lanes: watched, publisher },
        plan.jobs.length > 0 ? shipment : undefined,
      );
    },
  };
}
