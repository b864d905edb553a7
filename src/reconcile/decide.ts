import type { Job } from "../engine/plan/plan.js";
import type { WorkstreamState } from "../engine/state/state.js";
import type { Issue, Pull } from "../forge/forge.js";
import type { Observation } from "./observe.js";
import { setbackOf } from "./pull/news.js";
import { type Answer, ignored, refused, skipped, type Verdict } from "./report.js";
import { isPassing } from "./requests/answers.js";
import { isPull, type OpenRequest } from "./requests/conversation.js";
import { ALREADY_TRIED } from "./requests/red-ci.js";
import type { Request } from "./requests/request.js";

// What is to be done, from how things stand. Nothing here reads or writes.

export interface Decision {
  /** For the requests that take no work. */
  readonly answers: readonly Answer[];
  /** The others, in the order in which they are carried out. The specs come after them. */
  readonly steps: readonly OpenRequest[];
}

export function decide(requests: readonly OpenRequest[]): Decision {
  const answers: Answer[] = [];
  const steps: OpenRequest[] = [];
  for (const request of requests) {
    const answer = answerAtOnce(request);
    if (answer) answers.push(answer);
    else steps.push(request);
  }
  return { answers, steps };
}

export function answerTo({ id, on, comment, removesLabel }: OpenRequest, verdict: Verdict): Answer {
  return { on: on.number, ids: [id], verdict, reactsTo: comment?.id, removesLabel };
}

/** For an event whose request has its answer already. */
export const handled = ({ ask, comment }: Request): Verdict =>
  ignored(ask.name === "ci" ? ALREADY_TRIED : `This ${comment ? "comment" : ask.name} has been handled.`);

/**
 * Those of the specs' `jobs` that a run starts. None is paid for twice in one run, in which some are `tried` already.
 * Nor does a review or a comment pay for what would only fail or ask again. The `followers` are the lanes that are
 * stacked on one which this run has changed.
 */
export function jobsToStart(
  jobs: readonly Job[],
  specs: Observation["specs"],
  tried: readonly WorkstreamState[],
  followers: readonly string[] = [],
): Job[] {
  const left = new Set(tried.flatMap(({ id, status }) => (status === "done" ? [] : id)));
  const done = new Set(tried.map(({ id }) => id));
  const started = jobs.filter((job) => {
    const setback = specs === "asked" ? undefined : setbackOf(job);
    const isLeft = specs === "none" || (setback && !isPassing(setback)) || job.needs.some((need) => left.has(need));
    if (isLeft) left.add(job.spec.id);
    return !left.has(job.spec.id) && !done.has(job.spec.id);
  });
  // Each push costs the team a round of CI, so the base comes in only with work, or when the specs are asked for.
  const hasWork = specs === "asked" || started.some(({ kind }) => kind.isAuthored);
  const chosen = hasWork
    ? started
    : jobs.filter(({ spec, kind, lane }) => !kind.isAuthored && followers.includes(lane) && !done.has(spec.id));
  const ids = new Set(chosen.map(({ spec }) => spec.id));
  return chosen.map((job) => ({ ...job, needs: job.needs.filter((need) => ids.has(need)) }));
}

const isOfFork = (on: Issue | Pull): boolean => isPull(on) && on.head.isFork;

export const closedText = (on: Issue | Pull): string => `The ${isPull(on) ? "pull request" : "issue"} is closed.`;

const FROM_FORK =
  "This pull request comes from a fork. Its runs get no secrets and cannot push, so Arial cannot work on it. Push its commits to a branch of this repository, and open a pull request from that.";

function answerAtOnce(request: OpenRequest): Answer | undefined {
  const { id, ask, by, on, mayAsk, comment } = request;
  const cannotPush = `${by} cannot push to this repository. Only someone who can may start Arial.`;
  // Anyone can comment, and must not be able to make Arial do so without end. All of one person's share an answer.
  if (comment && !mayAsk) return { on: on.number, ids: [`stranger-${by}`, id], verdict: skipped(cannotPush) };
  if (ask.name === "help") return answerTo(request, { kind: "help", text: ask.complaint });

  // Most reviews and red runs are not meant for Arial, so it says nothing of those that it leaves.
  const isForArial = ask.name !== "review" && ask.name !== "ci";
  const refusal = isOfFork(on) ? FROM_FORK : mayAsk ? undefined : cannotPush;
  if (refusal) return answerTo(request, (isForArial ? refused : ignored)(refusal));
  return on.isOpen ? undefined : answerTo(request, (isForArial ? skipped : ignored)(closedText(on)));
}
