import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { awaitsPerson, type Problem } from "../../common/problem.js";
import { messageOf } from "../../common/result.js";
import { clip, oneLine } from "../../common/text.js";
import { walk } from "../../common/walk.js";
import { placeOf, type Spec } from "../../specs/spec.js";
import type { Brakes } from "../brakes.js";
import { type Job, planRun } from "../plan/plan.js";
import { plannedState } from "../plan/planned-state.js";
import type { Project } from "../project.js";
import type { Recorder } from "../state/recorder.js";
import { type Posted, readInbox, takePosted } from "./inbox.js";

// A live run takes a request or an edit as the next run would: it plans that spec again, and runs what the plan says.

/** The jobs of a live run. */
export interface LiveJobs {
  readonly byId: ReadonlyMap<string, Job>;
  isUnderWay(id: string): boolean;
  /** The tip of the lane that has the workstream, or would. */
  tipFor(id: string): Promise<string | undefined>;
  /** Runs `job` in place of the one with its id. */
  put(job: Job): void;
  keepOpen(work: () => Promise<void>): Promise<unknown>;
}

export interface Steering {
  /** Takes the requests that have come in, and the edits if it is asked to. Calls never overlap. */
  look(atSpecs: boolean): Promise<void>;
  /** Keeps looking until `signal` aborts. */
  watch(signal: AbortSignal): Promise<void>;
  /** Whether `path` belongs to a spec that was edited while it waited. */
  isEdit(path: string): boolean;
}

const POLL_MS = 250;
/** With thousands of specs, a look takes a while. */
const POLL_MS_PER_SPEC = 0.2;
/** An editor may write a file in several steps. */
const SETTLED_MS = 200;

const OUTDATED: Problem = {
  code: "interrupted",
  message: "Its spec was changed during the run, so it was not started. The next run goes by the spec as it is then.",
};

/** All of a spec that decides whether and how it starts. */
const termsOf = (spec?: Spec): string =>
  JSON.stringify(
    spec && [spec.hash, spec.needs, spec.skip, spec.state, spec.agent, spec.model, spec.timeoutMs, spec.type],
  );

export function createSteering(
  project: Project,
  jobs: LiveJobs,
  recorder: Recorder,
  brakes: Brakes,
  scrub: (text: string) => string,
): Steering {
  const { emit, warn, workstream } = recorder;
  const readAt = new Map<string, number>();
  const edited = new Set<string>();
  const announced = new Set<string>();
  // A review or an issue is no file.
  const inFiles = new Set(
    project.specs.specs.map(({ path }) => path).filter((path) => existsSync(join(project.repo.root, placeOf(path)))),
  );
  let looking = Promise.resolve();

  /** The project with its specs as they are now. */
  function current(): Project {
    const specs = project.rereadSpecs?.();
    if (specs && !specs.ok) warn(`The run goes on with the specs as they were. ${specs.error}`);
    return specs?.ok ? { ...project, specs: specs.value } : project;
  }

  async function replan(now: Project, id: string, tip: string): Promise<void> {
    const { only } = now.settings;
    const settings = {
      ...now.settings,
      force: false,
      only: only.length > 0 ? [...only, id] : only,
      unnamed: [...only, id],
    };
    const plan = await planRun({ ...now, settings }, tip);
    const planned = plan.ok ? plan.value.jobs.find(({ spec }) => spec.id === id) : undefined;
    const earlier = jobs.byId.get(id);
    if (!planned || planned.needs.some((need) => !jobs.byId.has(need)) || brakes.isHalted()) {
      emit({ type: "steered", id, text: "this run cannot take that up, so it is left to the next" });
      if (earlier && workstream(id)?.status === "pending") jobs.put({ ...earlier, awaits: OUTDATED });
      return;
    }
    const job = { ...planned, lane: earlier?.lane ?? planned.lane };
    const [state] = plannedState(now, {
      jobs: [job],
      upToDate: [],
      skipped: [],
      warnings: [],
      landedBranches: [],
    }).workstreams;
    // It may have got its worktree meanwhile.
    if (!state || workstream(id)?.status === "running") return;
    emit({ type: "replanned", id, planned: state });
    jobs.put(job);
  }

  async function take(posted: Posted): Promise<void> {
    const { verb, workstream: id, text } = posted.request;
    const said = `you said: ${[verb, clip(oneLine(scrub(text)), 200)].filter(Boolean).join(" ")}`;
    if (verb === "stop") {
      posted.remove();
      return brakes.stop(id) ? emit({ type: "steered", id, text: said }) : undefined;
    }
    if (jobs.isUnderWay(id)) {
      if (!announced.has(id + said))
        emit({ type: "steered", id, text: `${said} (it follows the work that is under way)` });
      return void announced.add(id + said);
    }
    const tip = await jobs.tipFor(id);
    if (!tip) return;
    const now = current();
    const warning = await takePosted(now, tip, posted);
    if (warning) return warn(warning);
    if (!announced.delete(id + said)) emit({ type: "steered", id, text: said });
    await replan(now, id, tip);
  }

  function isWaiting(id: string): boolean {
    const state = workstream(id);
    return state?.status === "pending" || awaitsPerson(state?.error);
  }

  function wasTouched({ spec: { id, path } }: Job): boolean {
    const file = join(project.repo.root, placeOf(path));
    const found = [...walk(file)];
    // Its folder tells when it was deleted.
    const at = Math.max(
      ...[...(found.length > 0 ? found : walk(dirname(file), () => false))].map(({ stats }) => stats.ctimeMs),
    );
    if (at <= (readAt.get(id) ?? performance.timeOrigin)) return false;
    edited.add(placeOf(path));
    if (Date.now() - at < SETTLED_MS) return false;
    readAt.set(id, at);
    return true;
  }

  async function takeAll(atSpecs: boolean): Promise<void> {
    for (const posted of readInbox(project)) await take(posted);
    if (!atSpecs) return;
    const touched = [...jobs.byId.values()].filter(
      (job) => inFiles.has(job.spec.path) && isWaiting(job.spec.id) && wasTouched(job),
    );
    const now = touched.length > 0 ? current() : project;
    for (const { spec } of touched) {
      const fresh = now.specs.specs.find(({ id }) => id === spec.id);
      const hasStarted = workstream(spec.id)?.status !== "pending";
      const isEdited = hasStarted ? fresh && fresh.hash !== spec.hash : termsOf(fresh) !== termsOf(spec);
      const tip = isEdited && (await jobs.tipFor(spec.id));
      if (!tip || now === project) continue;
      emit({ type: "steered", id: spec.id, text: "its spec was edited" });
      await replan(now, spec.id, tip);
    }
  }

  function look(atSpecs: boolean): Promise<void> {
    const earlier = looking;
    const failed = (error: unknown): void => warn(`A request or an edit is left to the next run: ${messageOf(error)}`);
    looking = jobs.keepOpen(() => earlier.then(() => takeAll(atSpecs))).then(() => {}, failed);
    return looking;
  }

  async function watch(signal: AbortSignal): Promise<void> {
    while (await sleep(POLL_MS + jobs.byId.size * POLL_MS_PER_SPEC, true, { signal }).catch(() => false))
      await look(true);
  }

  const isEdit = (path: string): boolean => [...edited].some((place) => path === place || path.startsWith(`${place}/`));
  return { look, watch, isEdit };
}
