import type { Proof } from "../common/evidence.js";
import type { Variant } from "../engine/plan/choose-agent.js";
import type { Status } from "../engine/state/state.js";
import type { CatalogueEvent, EventNamed, Stage } from "../telemetry/catalogue.js";
import { addUsage, NO_USAGE } from "../telemetry/usage.js";

/** What became of one workstream, over all the runs that it took. */
export interface WorkstreamRecord {
  readonly id: string;
  readonly agent: string;
  readonly model: string | null;
  /** Set if all its agent calls were made for the same arm of the same experiment. */
  readonly experiment: string | null;
  readonly variant: Variant | null;
  readonly owner: string | null;
  /** Work that was merged and then taken back is `dropped`. */
  readonly status: Status | "dropped";
  readonly error: string | null;
  readonly reached: Stage;
  /** When something last happened to it, in milliseconds since 1970. */
  readonly at: number;
  /** These four are unknown if its beginning is not in the history. */
  readonly firstTry: boolean | null;
  readonly costUsd: number | null;
  readonly tokens: number | null;
  readonly durationMs: number | null;
  /** Unknown where `prove` was off, or could not be tried. */
  readonly proof: Proof | null;
  /** Whether the judge ever sent it back. Unknown if it was never judged. */
  readonly sentBack: boolean | null;
  readonly runs: number;
  readonly agentCalls: number;
  readonly conflicts: number;
  readonly conflictFiles: readonly string[];
  readonly skippedVerify: boolean;
  /** When it was at work in a worktree. */
  readonly busy: readonly Interval[];
}

export interface Interval {
  readonly from: number;
  readonly to: number;
}

type RecordedWorkstreamEvent = Extract<CatalogueEvent, { workstream: string }>;
type Story = readonly [RecordedWorkstreamEvent, ...RecordedWorkstreamEvent[]];

/** That the work on a spec was taken back, at the latest by this time. */
export interface DropRecord {
  readonly id: string;
  readonly at: number;
}

/** A workstream lasts until it is merged. If its spec runs again after that, it is a new one. */
export function outcomesOf(events: readonly CatalogueEvent[], drops: readonly DropRecord[] = []): WorkstreamRecord[] {
  const droppedAt = new Map(drops.toSorted((a, b) => a.at - b.at).map(({ id, at }) => [id, at]));
  const stories: Story[] = [];
  const open = new Map<string, RecordedWorkstreamEvent[]>();
  for (const event of events) {
    if (event.event === "spec.dropped")
      droppedAt.set(event.spec, Math.max(Date.parse(event.time), droppedAt.get(event.spec) ?? 0));
    if (!("workstream" in event)) continue;
    const story = open.get(event.workstreamKey);
    if (story) story.push(event);
    else {
      const begun: [RecordedWorkstreamEvent] = [event];
      stories.push(begun);
      open.set(event.workstreamKey, begun);
    }
    if (event.event === "workstream.ended" && event.status === "done") open.delete(event.workstreamKey);
  }
  return stories
    .filter((story) => !isChore(story))
    .map(outcomeOf)
    .map((outcome) =>
      outcome.status === "done" && outcome.at <= (droppedAt.get(outcome.id) ?? 0) ? dropped(outcome) : outcome,
    );
}

const dropped = (outcome: WorkstreamRecord): WorkstreamRecord => ({
  ...outcome,
  status: "dropped",
  error: "dropped",
  reached: "verified",
  firstTry: outcome.firstTry && false,
});

/** To bring the base into a pull request's branch is routine, and would flatter the rates, unless it took an agent. */
const isChore = (story: Story): boolean =>
  "reason" in story[0] && story[0].reason === "base-merge" && !story.some(({ event }) => event === "agent.ended");

const WORKING_PHASES = ["setup", "implement", "resolve", "repair", "prove", "judge", "revise"];

function outcomeOf(story: Story): WorkstreamRecord {
  const all = <Name extends RecordedWorkstreamEvent["event"]>(name: Name) =>
    story.filter((event): event is EventNamed<Name> & RecordedWorkstreamEvent => event.event === name);
  const [first] = story;
  const isWhole = first.event === "workstream.planned" && !first.continues;
  const [calls, phases] = [all("agent.ended"), all("phase.ended")];
  // A bad key fails all that is under way, whatever its agent, and says no more against the work than a pause.
  const endings = all("workstream.ended").map((ending) =>
    ending.error === "auth" ? { ...ending, status: "paused" as const } : ending,
  );
  const conflicts = all("conflict.found");
  // To be planned or blocked again says nothing new about it.
  const ending = endings.findLast(({ status }) => status !== "pending") ?? endings.at(-1);
  const active = story.filter((event) => event.event !== "workstream.planned");
  const verdicts = all("judge.ended");
  const isSentBack = verdicts.some(({ passed }) => !passed);
  const chosen = calls.findLast(({ task }) => task !== "judge") ?? story.at(-1) ?? first;
  const isMixed = calls.some((call) => call.experiment !== chosen.experiment || call.variant !== chosen.variant);
  const hasFinished = calls.some(({ task, error }) => task === "implement" && !error);
  const hadSetback =
    isSentBack ||
    conflicts.length > 0 ||
    all("verify.rejected").length > 0 ||
    endings.some(({ status }) => status === "failed");
  const usage = isWhole ? calls.reduce(addUsage, NO_USAGE) : NO_USAGE;
  return {
    id: first.workstream,
    agent: chosen.agent,
    model: chosen.model,
    experiment: (!isMixed && chosen.experiment) || null,
    variant: (!isMixed && chosen.variant) || null,
    owner: story.findLast(({ owner }) => owner)?.owner ?? null,
    status: ending?.status ?? "pending",
    error: ending?.error ?? null,
    reached: ending?.reached ?? (hasFinished ? "finished" : "planned"),
    at: Date.parse((active.at(-1) ?? chosen).time),
    firstTry: isWhole ? ending?.status === "done" && !hadSetback : null,
    costUsd: usage.costUsd,
    tokens: usage.inputTokens === null ? null : usage.inputTokens + (usage.outputTokens ?? 0),
    // Phases follow each other without a gap, and count even where a crash lost the run's end.
    durationMs: isWhole && phases.length > 0 ? phases.reduce((sum, { durationMs }) => sum + durationMs, 0) : null,
    proof: ending?.proof ?? null,
    sentBack: verdicts.length > 0 ? isSentBack : null,
    runs: new Set(active.map(({ runId }) => runId)).size,
    agentCalls: calls.length,
    conflicts: conflicts.length,
    conflictFiles: [...new Set(conflicts.flatMap(({ files }) => files))],
    skippedVerify: all("workstream.planned").at(-1)?.hasVerify === false,
    busy: phases
      .filter(({ phase }) => WORKING_PHASES.includes(phase))
      .map(({ time, durationMs }) => ({ from: Date.parse(time) - durationMs, to: Date.parse(time) })),
  };
}
