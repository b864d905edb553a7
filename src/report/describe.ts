import type { Attention } from "../common/attention.js";
import { formatDuration } from "../common/duration.js";
import type { Evidence, Proof } from "../common/evidence.js";
import { awaitsPerson } from "../common/problem.js";
import { formatUsd, listOf, oneLine, plural, typed } from "../common/text.js";
import { type DiffSize, type RunState, type Status, type WorkstreamState, withStatus } from "../engine/state/state.js";
import { skippedText, unreadableText } from "./skipped.js";

// The words that all views of a run share.

export const ICONS: Readonly<Record<Status, string>> = {
  pending: "○",
  running: "●",
  paused: "⏸",
  done: "✓",
  failed: "✗",
};

export const STATUS_EMOJI: Readonly<Record<Status, string>> = {
  pending: "⚪",
  running: "🔄",
  paused: "⏸️",
  done: "✅",
  failed: "❌",
};

export const PROOF_TEXT: Readonly<Record<Proof, string>> = {
  "fails-without": "its tests fail without its other changes",
  "passes-without": "none, its tests pass without its other changes",
  "no-tests": "none, it adds or changes no test",
};

export { skippedText };

/** Where a list is cut, what may hide a loss or a weaker check stays. */
const WEIGHTY: readonly Attention["code"][] = [
  "joined",
  "not-examined",
  "resolved",
  "tests-changed",
  "check-changed",
  "undoes",
  "deletes-most",
];
export const byWeight = (a: Attention, b: Attention): number => WEIGHTY.indexOf(b.code) - WEIGHTY.indexOf(a.code);

/** A state of the first release has `resolved` alone. */
export const attentionOf = ({ attention, resolved }: WorkstreamState): readonly Attention[] =>
  resolved.length === 0 || attention.some(({ code }) => code === "resolved")
    ? attention
    : [{ code: "resolved", message: `An agent resolved conflicts in ${listOf(resolved)}.` }, ...attention];

export const needsInput = ({ error }: WorkstreamState): boolean => error?.code === "needs-input";

/** It has asked a question, or is held. Neither is a failure, whatever its status says. */
export const waitsForYou = ({ error }: WorkstreamState): boolean => awaitsPerson(error);

export const iconOf = (workstream: WorkstreamState): string =>
  needsInput(workstream) ? "?" : ICONS[workstream.status];

export const statusWord = (workstream: WorkstreamState): string =>
  needsInput(workstream) ? "asks you" : waitsForYou(workstream) ? "held" : workstream.status;

/** Whether all that keeps a run from being done is a person. */
const isOnlyWaiting = ({ status, error, workstreams, skipped }: RunState): boolean =>
  (status === "failed" || status === "paused") &&
  !error &&
  !skipped.some(({ reason }) => reason === "unreadable") &&
  workstreams.some(waitsForYou) &&
  workstreams.every((workstream) => workstream.status !== "failed" || waitsForYou(workstream));

export const emojiOf = (state: RunState): string => (isOnlyWaiting(state) ? "❓" : STATUS_EMOJI[state.status]);

export const indented = (text: string): string[] => text.split("\n").map((line) => `  ${line}`.trimEnd());

/** The whole question, and the way to answer it. */
export const questionLines = ({ id, question, error }: WorkstreamState): string[] =>
  question === null
    ? [`${id}: ${error?.message}`]
    : [`${id} asks:`, ...indented(question), `Answer with: arial answer ${typed(id)} "<text>"`];

/** Those with an error of their own, failures first. What stopped the whole run is said once. */
export const withOwnErrors = ({ workstreams, error }: RunState): WorkstreamState[] =>
  workstreams
    .filter((workstream) => workstream.error && workstream.error.message !== error?.message)
    .sort((a, b) => Number(b.status === "failed") - Number(a.status === "failed"));

/** The evidence as lines of plain text. */
export const evidenceLines = ({
  message,
  requirements,
  proof,
  tests,
  joined,
}: Omit<Evidence, "attention">): string[] => [
  ...(message ? `The agent said: ${message}`.split("\n") : []),
  ...(requirements ?? []).map(
    ({ text, met, evidence }) => `${met ? ICONS.done : ICONS.failed} ${text}${evidence && ` (${evidence})`}`,
  ),
  ...(proof ? [`Proof: ${PROOF_TEXT[proof]}.`] : []),
  ...(tests.length > 0 ? [`Its tests: ${listOf(tests.map((name) => `"${oneLine(name)}"`))}.`] : []),
  ...(joined.length > 0 ? [`Joined with no agent: ${listOf(joined)}.`] : []),
];

export const diffText = ({ files, added, removed }: DiffSize): string =>
  `${plural(files, "file")} +${added} −${removed}`;

export const isBlocked = ({ error }: WorkstreamState): boolean => error?.code === "blocked";

const hasBegun = ({ kept, fixes, answers }: WorkstreamState): boolean => !!kept || fixes.length + answers.length > 0;

/** `2 done, 1 failed`. */
export function tally(state: RunState): string {
  const blocked = state.workstreams.filter(isBlocked).length;
  const pending = withStatus(state, "pending").filter((one) => !waitsForYou(one));
  const isLive = state.status === "running";
  const resumed = isLive ? 0 : pending.filter((one) => !isBlocked(one) && hasBegun(one)).length;
  const counts = [
    ...(["done", "running", "failed", "paused"] as const).map(
      (status) => [withStatus(state, status).filter((one) => !waitsForYou(one)).length, status] as const,
    ),
    [state.workstreams.filter(waitsForYou).length, "waiting for you"],
    [blocked, "blocked"],
    [resumed, "ready for the next run"],
    [pending.length - blocked - resumed, isLive ? "pending" : "not started"],
  ];
  return counts.flatMap(([count, word]) => (count ? `${count} ${word}` : [])).join(", ");
}

/** The outcome in a sentence. `quote` sets off a branch's name. */
export function headline(state: RunState, quote: (name: string) => string = String): string {
  const { status, workstreams, upToDate } = state;
  const [first = state.targetBranch, ...others] = new Set(
    workstreams.map(({ target }) => target ?? state.targetBranch),
  );
  const target = others.length > 0 ? `${others.length + 1} branches` : quote(first);
  const unreadable =
    status === "failed" && workstreams.every(({ status }) => status === "done") && unreadableText(state);
  if (unreadable) return `Failed: ${unreadable}${workstreams.length > 0 ? `; ${tally(state)} on ${target}` : ""}`;
  if (workstreams.length === 0) {
    if (state.skipped.some(({ cause }) => cause)) return "Nothing to start now";
    return upToDate.length > 0
      ? `Nothing to do: ${plural(upToDate.length, "spec")} up to date${first ? ` on ${target}` : ""}`
      : "Nothing to do: there are no specs to run";
  }
  if (status === "pending") return `Planned: ${plural(workstreams.length, "workstream")} for ${target}`;
  if (status === "done") return `Done: ${plural(workstreams.length, "workstream")} merged into ${target}`;
  if (isOnlyWaiting(state)) {
    const rest = tally({ ...state, workstreams: workstreams.filter((one) => !waitsForYou(one)) });
    return `${workstreams.filter(waitsForYou).length} waiting for you${rest ? `: ${rest}` : ""} on ${target}`;
  }
  return `${{ running: "Running", paused: "Paused", failed: "Failed" }[status]}: ${tally(state)} on ${target}`;
}

/** All that there is to say of a run with no workstreams. */
export const idleText = (state: RunState): string =>
  `${headline(state)}.${state.skipped.length > 0 ? ` Skipped: ${skippedText(state.skipped)}.` : ""}`;

/** Time and money, as far as they are known. */
export function totals({ durationMs, costUsd, budgetUsd }: RunState): string[] {
  const cost = costUsd === null ? [] : [formatUsd(costUsd) + (budgetUsd ? ` of ${formatUsd(budgetUsd)}` : "")];
  return [...(durationMs === null ? [] : [formatDuration(durationMs)]), ...cost];
}

/** `implement, resolve, repair ×2`. */
export function attemptsText({ attempts }: WorkstreamState): string {
  // Going on after a wait, or with a new share of the budget, is not another try.
  const tasks = attempts
    .filter(
      ({ task, error }, index) =>
        !((error === "budget" || error === "rate-limit") && attempts[index + 1]?.task === task),
    )
    .map(({ task }) => task);
  return [...new Set(tasks)]
    .map((task) => [task, tasks.filter((other) => other === task).length] as const)
    .map(([task, count]) => (count > 1 ? `${task} ×${count}` : task))
    .join(", ");
}

/** Why a workstream is in the plan. */
export function reasonText(workstream: WorkstreamState): string {
  const { reason, kept, needs, agent, model, fixes } = workstream;
  const continued = { partial: "continues from kept work", finished: "finished, waits to be merged" };
  const parts = [
    fixes.length > 0 && reason !== "edited" ? "a fix" : reason,
    needsInput(workstream)
      ? "waits for your answer"
      : waitsForYou(workstream)
        ? "held for you"
        : kept && continued[kept],
    model ? `${agent} (${model})` : agent,
    needs.length > 0 && `needs ${listOf(needs)}`,
  ];
  return parts.filter(Boolean).join(", ");
}

/** Whether the workstream's branch holds something. */
export const hasKeptWork = ({ status, kept }: WorkstreamState): boolean => status !== "done" && kept !== null;
