import { randomUUID } from "node:crypto";
import { basename } from "node:path";
import { clip, sha256 } from "../common/text.js";
import { VERSION } from "../common/version.js";
import { chooseAgent } from "../engine/plan/choose-agent.js";
import type { Project } from "../engine/project.js";
import type { StateView } from "../engine/state/apply-events.js";
import type { EngineEvent, WorkstreamEvent } from "../engine/state/events.js";
import type { Phase, Status, WorkstreamState } from "../engine/state/state.js";
import { createScrub, findSecrets } from "../process/secrets.js";
import type { CatalogueEvent, RunFields, Stage, WorkstreamFields } from "./catalogue.js";
import { addUsage, NO_USAGE, type Usage, usageOf } from "./usage.js";

/** One workstream, from its start or its retry to its end. */
interface Track {
  readonly fields: Omit<WorkstreamFields, keyof RunFields>;
  reached: Stage;
  usage: Usage;
  startedAt?: number;
  phase?: { readonly name: Phase; readonly since: number };
  reportedModel?: string;
  judgeModel?: string;
}

export interface Recording {
  /** The run merges onto a branch of its own, and a later one takes the work to the target: nothing is done yet. */
  readonly handsOver?: boolean;
}

const MOST_FILES = 20;

/** Turns the engine's events into the catalogue's. Each field is named here, so no text gets through by accident. */
export function createProjection(
  run: StateView,
  project: Project,
  { handsOver }: Recording = {},
): (event: EngineEvent) => CatalogueEvent[] {
  const { settings } = project;
  const scrub = createScrub(findSecrets(project.env));
  const safe = (text: string): string => clip(scrub(text), 200);
  const planned = run.state();
  const source = { runId: planned.runId, repository: safe(basename(project.repo.root)) };
  const variants = new Map(project.specs.specs.map((spec) => [spec.path, chooseAgent(spec, settings).variant]));
  const tracks = new Map<string, Track>();
  let total = NO_USAGE;
  const told = (status: Status): Status => (handsOver && status === "done" ? "paused" : status);

  const ofRun = (at: number): RunFields => ({
    version: 1,
    eventId: randomUUID(),
    time: new Date(at).toISOString(),
    ...source,
  });
  const ofTrack = ({ fields, reportedModel }: Track, at: number): WorkstreamFields => ({
    ...ofRun(at),
    ...fields,
    model: fields.model ?? reportedModel ?? null,
  });

  function plan({ id, spec, branch, agent, model, reason, kept }: WorkstreamState, at: number): CatalogueEvent {
    const variant = variants.get(spec);
    const experiment = variant && settings.experiment;
    const identity = { workstream: safe(id), workstreamKey: sha256(branch).slice(0, 16), retries: 0 };
    const owner = project.owners?.get(id)?.map(safe)[0];
    const track: Track = {
      fields: { ...identity, owner, agent, model: model && safe(model), experiment: experiment?.name, variant },
      reached: kept === "finished" ? "finished" : "planned",
      usage: NO_USAGE,
    };
    tracks.set(id, track);
    return {
      event: "workstream.planned",
      ...ofTrack(track, at),
      reason: variants.has(spec) ? reason : "base-merge",
      continues: kept !== null,
      hasVerify: settings.verify !== undefined,
      minEffect: experiment?.["min-effect"],
    };
  }

  function enter(track: Track, name: Phase | undefined, at: number): CatalogueEvent[] {
    const { phase } = track;
    if (phase?.name === name) return [];
    track.startedAt ??= at;
    track.phase = name && { name, since: at };
    if (!phase) return [];
    return [{ event: "phase.ended", ...ofTrack(track, at), phase: phase.name, durationMs: between(phase.since, at) }];
  }

  function follow(track: Track, event: WorkstreamEvent): CatalogueEvent[] {
    const { at, id } = event;
    track.reached = stageAfter(event, track.phase?.name) ?? track.reached;
    switch (event.type) {
      case "phase":
        return enter(track, event.phase, at);
      case "agent.progress":
        // The judge may be another model. What became of a workstream counts for the one that wrote it.
        if (event.model) track[track.phase?.name === "judge" ? "judgeModel" : "reportedModel"] = safe(event.model);
        return [];
      case "agent.ended": {
        const usage = usageOf(event);
        track.usage = addUsage(track.usage, usage);
        total = addUsage(total, usage);
        const reportedModel = (event.task === "judge" ? track.judgeModel : track.reportedModel) ?? null;
        const call = { task: event.task, reportedModel, error: event.error ?? null };
        return [
          { event: event.type, ...ofTrack(track, at), ...call, durationMs: between(0, event.durationMs), ...usage },
        ];
      }
      case "conflict.found":
      case "conflict.resolved": {
        const files = event.paths.slice(0, MOST_FILES).map(safe);
        return [{ event: event.type, ...ofTrack(track, at), files, fileCount: event.paths.length }];
      }
      case "rejected":
        return [{ event: "verify.rejected", ...ofTrack(track, at) }];
      case "judged": {
        const { passed, requirements } = event;
        const counts = { requirements: requirements.length, unmet: requirements.filter(({ met }) => !met).length };
        return [{ event: "judge.ended", ...ofTrack(track, at), passed, ...counts }];
      }
      case "done":
      case "stopped": {
        const { status = "pending", error, diff, proof } = run.workstream(id) ?? {};
        const ended: CatalogueEvent = {
          event: "workstream.ended",
          ...ofTrack(track, at),
          status: told(status),
          reached: told(status) === status ? track.reached : "finished",
          error: error?.code ?? null,
          durationMs: between(track.startedAt, at),
          ...track.usage,
          ...(proof && { proof }),
          ...(diff && { filesChanged: diff.files, linesAdded: diff.added, linesRemoved: diff.removed }),
        };
        return [...enter(track, undefined, at), ended];
      }
      case "retried":
      case "replanned": {
        const fields = { ...track.fields, retries: track.fields.retries + 1 };
        tracks.set(id, { ...track, fields, usage: NO_USAGE, startedAt: undefined });
        return [];
      }
      default:
        return [];
    }
  }

  return (event) => {
    const { at } = event;
    const workstreams = planned.workstreams.length;
    switch (event.type) {
      case "run.started": {
        const size = { workstreams, upToDate: planned.upToDate.length, parallel: settings.parallel };
        return [
          { event: event.type, ...ofRun(at), arialVersion: VERSION, ...size },
          ...planned.skipped.flatMap(({ id, reason }) =>
            reason === "dropped" ? ({ event: "spec.dropped", ...ofRun(at), spec: safe(id) } as const) : [],
          ),
          ...planned.workstreams.map((workstream) => plan(workstream, at)),
        ];
      }
      case "verify.ended": {
        const { ids, passed, durationMs } = event;
        for (const track of ids.map((id) => tracks.get(id))) if (track && passed) track.reached = "verified";
        return [
          { event: event.type, ...ofRun(at), workstreams: ids.length, passed, durationMs: between(0, durationMs) },
        ];
      }
      case "run.ended": {
        const state = run.state();
        const count = (wanted: Status): number =>
          state.workstreams.filter(({ status }) => told(status) === wanted).length;
        const counts = { workstreams, done: count("done"), failed: count("failed"), paused: count("paused") };
        const outcome = { status: told(state.status), error: state.error?.code ?? null, ...counts };
        return [{ event: event.type, ...ofRun(at), ...outcome, durationMs: between(state.startedAt, at), ...total }];
      }
      default: {
        if (event.type === "replanned" && !tracks.has(event.id)) return [plan(event.planned, at)];
        const track = "id" in event && tracks.get(event.id);
        return track ? follow(track, event) : [];
      }
    }
  };
}

/** The clock may have been set back meanwhile. */
const between = (from: number | null | undefined, to: number): number => Math.max(0, to - (from ?? to));

/** Where an event leaves a workstream that was in `phase`, if it moves it. It can move back. */
function stageAfter(event: WorkstreamEvent, phase: Phase | undefined): Stage | undefined {
  switch (event.type) {
    case "agent.ended":
      return event.task === "implement" && !event.error ? "finished" : undefined;
    case "phase":
      return event.phase === "verify" ? "merged" : event.phase === "queued" ? "finished" : undefined;
    case "conflict.found":
    case "judged":
      return "finished";
    case "rejected":
      return "merged";
    case "done":
      return "landed";
    case "stopped":
      if (event.error.code === "no-changes") return "planned";
      // The user's own edits kept the target from moving, which is the last step.
      return event.error.code === "checkout" && phase === "queued" ? "verified" : undefined;
    default:
      return undefined;
  }
}
