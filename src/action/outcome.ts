import { appendFileSync } from "node:fs";
import * as core from "@actions/core";
import { type Failure, fail, type Result } from "../common/result.js";
import { clip } from "../common/text.js";
import { BASE_MERGE } from "../engine/plan/base-merge.js";
import { type RunState, withStatus } from "../engine/state/state.js";
import type { Environment } from "../process/environment.js";
import type { Publication, Wording } from "../reconcile/link.js";
import { headline } from "../report/describe.js";
import { fenced, plain } from "../report/escape.js";
import { markdownSummary } from "../report/markdown.js";
import { unconfinedNote } from "../sandbox/enabling.js";
import { isFollowUpPath } from "../specs/follow-up.js";
import { placeOf } from "../specs/spec.js";
import type { Log } from "./log.js";

/** Why nothing is started: a refusal, or that there is nothing to do. */
export type Stop = string | { readonly skipped: string };

export const skip = (reason: string): Failure<Stop> => fail({ skipped: reason });

/** What a step that was not stopped has to tell. */
export interface Outcome extends Publication {
  readonly state: RunState;
  readonly wording?: Wording;
  readonly matrix?: readonly string[];
  /** The shard that the work is in, where it is not on the target yet. */
  readonly shard?: string;
  /** What became of each shard that left work undone. */
  readonly verdicts?: readonly string[];
}

/** What a step has to tell that did its part without a run. */
export interface Note {
  readonly note: string;
  readonly branch: string;
}

export type StepResult = Promise<Result<Outcome | Note, Stop>>;

/** The runner shows ten errors a step, and the last is the verdict. */
const MOST_ANNOTATIONS = 9;

export function stopText(stop: Stop): string {
  const [first = "", ...output] = (typeof stop === "string" ? stop : stop.skipped).split("\n");
  const heading = typeof stop === "string" ? "## ❌ Arial did not run" : "## ⚪ Nothing to do";
  const details = output.length > 0 ? [fenced(clip(output.join("\n"), 4000))] : [];
  return `${[heading, plain(clip(first, 4000)), ...details].join("\n\n")}\n`;
}

export function reportStop(stop: Stop, env: Environment, log: Log): void {
  setOutputs({ status: typeof stop === "string" ? "failed" : "skipped" });
  writeSummary(env, log, stopText(stop));
  if (typeof stop === "string") failStep(log, stop);
  else log.info(`Nothing to do. ${stop.skipped}`);
}

export const noteText = ({ note }: Note): string => `## ✅ Done\n\n${plain(note)}\n`;

export function reportNote(note: Note, env: Environment, log: Log): void {
  setOutputs({ status: "done", branch: note.branch });
  writeSummary(env, log, noteText(note));
  log.info(note.note);
}

export function reportOutcome(outcome: Outcome, env: Environment, log: Log): void {
  const { pull, problem, wording, matrix, shard, verdicts = [] } = outcome;
  const state = shard ? { ...outcome.state, targetBranch: `shard ${shard}` } : outcome.state;
  const { workstreams } = state;
  const ended = state.status === "pending" ? "done" : state.status;
  const status = problem ? "failed" : workstreams.length === 0 && ended !== "failed" ? "skipped" : ended;
  const idsOf = (wanted: "done" | "failed"): string[] => withStatus(state, wanted).map(({ id }) => id);
  setOutputs({
    status,
    branch: outcome.state.targetBranch,
    "pr-number": pull?.number,
    "pr-url": pull?.url,
    done: idsOf("done").filter((id) => id !== BASE_MERGE),
    failed: idsOf("failed"),
    "cost-usd": state.costUsd,
    matrix: matrix ?? [],
  });

  const sandboxNote = unconfinedNote(state.warnings);
  const lead = [
    ...(pull ? [`**[Pull request ${pull.number}](${pull.url})**`] : []),
    ...(problem ? [`> ❌ ${withCompareLink(problem)}`] : []),
    ...(wording?.lead ?? []),
    ...(sandboxNote ? [sandboxNote] : []),
  ];
  const warnings = [...state.warnings, ...log.remarks];
  writeSummary(env, log, markdownSummary({ ...state, warnings }, { ...wording, lead }));

  for (const { id, spec, error } of withStatus(state, "failed").slice(0, MOST_ANNOTATIONS)) {
    const file = id === BASE_MERGE || isFollowUpPath(spec) ? undefined : placeOf(spec);
    log.error(error?.message ?? "", { file, title: `${id} failed (${error?.code})` });
  }
  if (pull) log.info(`Pull request: ${pull.url}`);
  if (status === "done" || status === "skipped") log.info(`${headline(state)}.`);
  else failStep(log, [`${headline(state)}.`, state.error?.message, ...verdicts, problem].filter(Boolean).join(" "));
}

/** Escaping breaks every link, and this one is Arial's own. */
function withCompareLink(problem: string): string {
  const [, text = problem, url] = /^(.* )(https?:[\w/:.%-]+\?expand=1)$/s.exec(problem) ?? [];
  return url ? `${plain(text)} <${url}>` : plain(text);
}

function setOutputs(outputs: Record<string, unknown>): void {
  const unset = { branch: "", "pr-number": "", "pr-url": "", done: [], failed: [], "cost-usd": "", matrix: [] };
  for (const [name, value] of Object.entries({ ...unset, ...outputs })) core.setOutput(name, value);
}

function writeSummary({ GITHUB_STEP_SUMMARY: file }: Environment, log: Log, markdown: string): void {
  if (file) appendFileSync(file, log.scrub(markdown));
}

function failStep(log: Log, message: string): void {
  log.error(message);
  process.exitCode = core.ExitCode.Failure;
}
