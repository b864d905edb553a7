import { appendFileSync } from "node:fs";
import * as core from "@actions/core";
import { type Failure, fail, ok, type Result } from "../common/result.js";
import { listOf } from "../common/text.js";
import { type Checked, whyBroken } from "../engine/drift/check-specs.js";
import { deletedText } from "../engine/drift/deleted-specs.js";
import { isBaseMerge } from "../engine/plan/base-merge.js";
import { type RunState, withStatus } from "../engine/state/state.js";
import type { Environment } from "../process/environment.js";
import type { Publication, Wording } from "../reconcile/link.js";
import { refused, skipped, type Verdict } from "../reconcile/report.js";
import { verdictText } from "../reconcile/requests/answers.js";
import { adviceFor, brokenIn, checkMarkdown, tallyText } from "../report/check-text.js";
import { headline } from "../report/describe.js";
import { plain } from "../report/escape.js";
import { markdownSummary } from "../report/markdown.js";
import { unconfinedNote } from "../sandbox/enabling.js";
import { isFollowUpPath } from "../specs/follow-up.js";
import { isIssuePath } from "../specs/issue.js";
import { placeOf } from "../specs/spec.js";
import type { Log } from "./log.js";

/** Why nothing is started: a refusal, or that there is nothing to do. */
export type Stop = string | { readonly skipped: string };

export const skip = (reason: string): Failure<Stop> => fail({ skipped: reason });

/** What a step that was not stopped has to tell. */
export interface Outcome extends Publication {
  readonly state: RunState;
  /** The output, if it is not the state's target. */
  readonly branch?: string;
  readonly wording?: Wording;
  readonly matrix?: readonly string[];
  /** The shard that the work is in, where it is not on the target yet. */
  readonly shard?: string;
  /** What became of each shard that left work undone. */
  readonly verdicts?: readonly string[];
}

/** What a step has to tell that did its part without a run. */
export interface Note {
  readonly verdict: Verdict;
  readonly branch?: string;
  readonly pull?: Publication["pull"];
  readonly costUsd?: number | null;
}

export type Ending = Result<Outcome | Note, Stop>;
export type StepResult = Promise<Ending>;

/** The runner shows ten errors a step, and the last is the verdict. */
const MOST_ANNOTATIONS = 9;

export const noted = (branch: string, text: string): Result<Note, never> =>
  ok({ branch, verdict: { kind: "done", text } });

export const routed = (branch: string): Result<Note, never> => noted(branch, `The next job works on ${branch}.`);

/** How a step ends that has only a verdict to tell. */
export function endingOf(verdict: Verdict, about: Omit<Note, "verdict"> = {}): Result<Note, Stop> {
  if (verdict.kind === "help") return skip(verdict.text ?? "The comment asks for the list of commands.");
  if (verdict.kind === "skipped") return skip(verdict.text);
  return verdict.kind === "refused" || verdict.kind === "postponed" ? fail(verdict.text) : ok({ ...about, verdict });
}

/** Only a step that hands over has this output. */
export const setPublishOutput = (hasNews: boolean): void => core.setOutput("publish", hasNews);

export function reportStop(stop: Stop, env: Environment, log: Log): void {
  setOutputs({ status: typeof stop === "string" ? "failed" : "skipped" });
  writeSummary(env, log, verdictText(typeof stop === "string" ? refused(stop) : skipped(stop.skipped)));
  if (typeof stop === "string") failStep(log, stop);
  else log.info(`Nothing to do. ${stop.skipped}`);
}

export function reportNote({ verdict, branch = "", pull, costUsd }: Note, env: Environment, log: Log): void {
  setOutputs({ status: "done", branch, "pr-number": pull?.number, "pr-url": pull?.url, "cost-usd": costUsd });
  writeSummary(env, log, verdictText(verdict));
  if ("text" in verdict) log.info(`${verdict.kind === "declined" ? "The agent changed nothing: " : ""}${verdict.text}`);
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
    branch: outcome.branch ?? outcome.state.targetBranch,
    "pr-number": pull?.number,
    "pr-url": pull?.url,
    done: idsOf("done").filter((id) => !isBaseMerge(id)),
    failed: idsOf("failed"),
    "cost-usd": state.costUsd,
    matrix: matrix ?? [],
  });

  const pulls = [...(outcome.pulls?.values() ?? (pull ? [pull] : []))];
  const sandboxNote = unconfinedNote(state.warnings);
  const lead = [
    ...(pulls.length > 0 ? [pulls.map(({ number, url }) => `**[Pull request ${number}](${url})**`).join(" · ")] : []),
    ...(problem ? [`> ❌ ${withCompareLink(problem)}`] : []),
    ...(wording?.lead ?? []),
    ...(sandboxNote ? [sandboxNote] : []),
  ];
  const warnings = [...state.warnings, ...log.remarks];
  writeSummary(env, log, markdownSummary({ ...state, warnings }, { ...wording, lead }));

  for (const { id, spec, error, question } of withStatus(state, "failed").slice(0, MOST_ANNOTATIONS)) {
    const file = isBaseMerge(id) || isFollowUpPath(spec) || isIssuePath(spec) ? undefined : placeOf(spec);
    log.error(question ?? error?.message ?? "", {
      file,
      title: `${id} ${question ? "asks" : "failed"} (${error?.code})`,
    });
  }
  for (const { url } of pulls) log.info(`Pull request: ${url}`);
  if (status === "done" || status === "skipped") log.info(`${headline(state)}.`);
  else failStep(log, [`${headline(state)}.`, state.error?.message, ...verdicts, problem].filter(Boolean).join(" "));
}

export function reportCheck(checked: Checked, env: Environment, log: Log): void {
  const broken = brokenIn(checked);
  const deleted = deletedText(checked.deleted);
  setOutputs({ status: broken.length > 0 ? "failed" : "done", failed: broken.map(({ id }) => id) });
  writeSummary(env, log, checkMarkdown(checked));
  if (deleted) log.warn(deleted);
  for (const spec of broken.slice(0, MOST_ANNOTATIONS)) {
    const file = isFollowUpPath(spec.path) ? undefined : placeOf(spec.path);
    log.error(`${spec.id} is broken. ${whyBroken(spec)} ${adviceFor(spec)}`, { file, title: `${spec.id} is broken` });
  }
  if (broken.length > 0)
    failStep(
      log,
      `${tallyText(checked)} Broken: ${listOf(
        broken.map(({ id }) => id),
        50,
      )}.`,
    );
  else log.info(tallyText(checked));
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
