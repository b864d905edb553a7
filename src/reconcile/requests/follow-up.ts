import { clip } from "../../common/text.js";
import type { RunState } from "../../engine/state/state.js";
import type { Git } from "../../git/git.js";
import { listCommits } from "../../git/history/commits.js";
import { workstreamOf } from "../../git/history/workstream-trailer.js";
import { type FollowUp, followUpKindOf } from "../../specs/follow-up.js";
import type { Spec } from "../../specs/spec.js";
import type { Destination } from "../link.js";

// What a review, a comment and a failed workflow share as work on a pull request.

const MOST_SPECS = 20;
const MOST_SPEC_CHARS = 20_000;

/** The ids of the workstreams whose commits the pull request has: those that change `paths`, if any are given. */
export async function workstreamsOn(git: Git, { basis, start }: Destination, paths: string[] = []): Promise<string[]> {
  const commits = await listCommits(git, "--no-merges", "--full-history", start, `^${basis}`, "--", ...paths);
  return commits.flatMap((commit) => workstreamOf(commit) ?? []);
}

/** Sections for a prompt: those of `specs` that are behind the pull request's changes to `paths`, or to anything. */
export async function specsBehind(
  git: Git,
  destination: Destination,
  specs: readonly Spec[],
  paths: string[] = [],
): Promise<string[]> {
  const ids = new Set(await workstreamsOn(git, destination, paths));
  return specs
    .filter(({ id }) => ids.has(id))
    .slice(0, MOST_SPECS)
    .map(
      ({ path, text }) => `## For background: ${path}, which that work implements\n\n${clip(text, MOST_SPEC_CHARS)}`,
    );
}

const IF_UNCHANGED: Record<FollowUp["kind"], string> = {
  review: "Answer it in another review, or run this one again.",
  comment: 'Say more in another "/arial fix".',
  ci: 'If the failure was chance, re-run that workflow. Otherwise say what to do with "/arial fix".',
};

/** The engine's advice for an agent that changed nothing is to adopt the spec, and a follow-up has none. */
export function withFollowUpAdvice(state: RunState): RunState {
  const workstreams = state.workstreams.map((workstream) => {
    const kind = followUpKindOf(workstream.spec);
    if (!kind || workstream.error?.code !== "no-changes") return workstream;
    return {
      ...workstream,
      error: { ...workstream.error, message: `The agent changed nothing. ${IF_UNCHANGED[kind]}` },
    };
  });
  return { ...state, workstreams };
}
