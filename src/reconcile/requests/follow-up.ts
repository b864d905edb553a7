import { clip } from "../../common/text.js";
import type { RunState } from "../../engine/state/state.js";
import type { Comment } from "../../forge/forge.js";
import type { Git } from "../../git/git.js";
import { listCommits } from "../../git/history/commits.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { type FollowUp, followUpKindOf } from "../../specs/follow-up.js";
import type { Spec } from "../../specs/spec.js";
import { withWorkstreams } from "../combine.js";
import type { Verdict } from "../report.js";

// What a review, a comment and a failed workflow share as work on a pull request.

/** A pull request's commits: those of `tip` that the base, at `basis`, lacks. It was at `start` when the run began. */
export interface Span {
  readonly baseBranch: string;
  readonly basis: string;
  readonly start: string;
  /** Whether the pull request is Arial's, which it can be before it has any of an agent's work. */
  readonly isOwn?: boolean;
  readonly tip: string;
}

export const NOT_ARIALS = "Arial has not worked on this pull request.";

const MOST_SPECS = 20;
const MOST_SPEC_CHARS = 20_000;

/** The ids of the workstreams whose commits the pull request has: those that change `paths`, if any are given. */
export async function workstreamsOn(git: Git, { basis, tip }: Span, paths: string[] = []): Promise<string[]> {
  const commits = await listCommits(git, "--no-merges", "--full-history", tip, `^${basis}`, "--", ...paths);
  return commits.flatMap((commit) => workstreamOf(commit) ?? []);
}

/** Sections for a prompt: those of `specs` that are behind the pull request's changes to `paths`, or to anything. */
export async function specsBehind(
  git: Git,
  span: Span,
  specs: readonly Spec[],
  paths: string[] = [],
): Promise<string[]> {
  const ids = new Set(await workstreamsOn(git, span, paths));
  return specs
    .filter(({ id }) => ids.has(id))
    .slice(0, MOST_SPECS)
    .map(
      ({ path, text }) => `## For background: ${path}, which that work implements\n\n${clip(text, MOST_SPEC_CHARS)}`,
    );
}

export async function fixFollowUp(
  git: Git,
  span: Span,
  { id, author }: Comment,
  text: string,
  specs: readonly Spec[],
): Promise<FollowUp> {
  const blocks = [
    "Someone has asked for a change to the work on this branch. Make it. If you think that the request is mistaken, leave the code as it is, and say why in your closing message.",
    `## The request\n\n${text}`,
    ...(await specsBehind(git, span, specs)),
  ];
  return { kind: "comment", number: id, title: `Address the comment by ${author.login}`, text: blocks.join("\n\n") };
}

const STILL_RED =
  'The agent changed nothing. If the failure was chance, re-run that workflow. Otherwise say what to do with "/arial fix".';

/** An agent that changes nothing for a person has disagreed, which is a reply and no failure. CI stays red, though. */
export function settleFollowUps(state: RunState): { state: RunState; declined?: Verdict } {
  let declined: Verdict | undefined;
  const workstreams = state.workstreams.flatMap((workstream) => {
    const { spec, error, message, costUsd, reason, fixes } = workstream;
    const kind = followUpKindOf(spec);
    const isFixOfMerged = reason === "forced" && fixes.length > 0;
    if ((!kind && !isFixOfMerged) || error?.code !== "no-changes") return workstream;
    if (kind === "ci") return { ...workstream, error: { ...error, message: STILL_RED } };
    declined = { kind: "declined", text: message ?? error.output ?? "", costUsd };
    return [];
  });
  return { state: withWorkstreams(state, workstreams), declined };
}
