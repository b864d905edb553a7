import { randomBytes } from "node:crypto";
import { chooseAgent } from "../../src/engine/plan/choose-agent.js";
import { IMPLEMENTS } from "../../src/engine/plan/job-kind.js";
import { plannedState } from "../../src/engine/plan/planned-state.js";
import { trackState } from "../../src/engine/state/apply-events.js";
import { configSchema } from "../../src/settings/config.js";
import { createProjection } from "../../src/telemetry/projection.js";

/**
 * The catalogue's events for a run in which the engine says what `script` has it say, on a clock that the script moves.
 * `specs` maps ids to their front matter, and to the work `kept` for them.
 */
export function simulate({ start = "2026-03-02T09:00:00Z", specs, config = {}, env = {}, crashes, handsOver }, script) {
  const settings = configSchema.parse(config);
  const jobs = Object.entries(specs).map(([id, { kept, ...front }]) => {
    const spec = { id, title: `Title of ${id}`, path: `specs/${id}.md`, hash: "h", needs: [], ...front };
    const checkpoint = { finished: kept === "finished", specHash: "h", resolved: [] };
    return {
      kind: IMPLEMENTS,
      spec,
      reason: "new",
      branch: `arial/${id}`,
      agent: chooseAgent(spec, settings),
      kept: kept && { checkpoint },
    };
  });
  const repo = { root: "/somewhere/shop", mark: randomBytes(8).toString("hex") };
  const project = {
    repo,
    env,
    settings,
    owners: new Map(jobs.map(({ spec }) => [spec.id, spec.owners])),
    specs: { specs: jobs.map(({ spec }) => spec).filter(({ mergesBase }) => !mergesBase) },
  };
  const fold = trackState(plannedState(project, { jobs, upToDate: [], skipped: [], warnings: [] }));
  const toCatalogue = createProjection(fold, project, { handsOver });
  const events = [];
  let at = Date.parse(start);

  function emit(type, id, more) {
    const event = { type, ...(id && { id }), ...more, at };
    fold.apply(event);
    events.push(...toCatalogue(event));
  }
  const engine = {
    emit,
    pass(minutes) {
      at += minutes * 60_000;
    },
    phase: (id, phase) => emit("phase", id, { phase }),
    /** The agents of `ids` work side by side. */
    work(ids, minutes, costUsd, { task = "implement", error } = {}) {
      for (const id of ids.split(" ")) engine.phase(id, task);
      engine.pass(minutes);
      const usage = costUsd === undefined ? {} : { costUsd, tokens: { input: 1000, output: 100 } };
      for (const id of ids.split(" ")) {
        emit("agent.ended", id, { task, durationMs: minutes * 60_000, ...usage, error, message: "Closing words" });
        if (error) engine.stop(id, error);
        else engine.phase(id, "queued");
      }
    },
    verify(id, passed) {
      engine.phase(id, "verify");
      engine.pass(1);
      emit("verify.ended", undefined, { ids: [id], passed, durationMs: 60_000 });
      if (!passed) emit("rejected", id);
    },
    land: (id) => emit("done", id, { commit: "c", diff: { files: 2, added: 30, removed: 4 } }),
    stop: (id, code) => emit("stopped", id, { error: { code, message: "Some message", output: "Some output" } }),
  };
  emit("run.started");
  script(engine);
  if (!crashes) emit("run.ended");
  return events;
}
