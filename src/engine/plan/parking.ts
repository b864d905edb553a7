import type { Problem } from "../../common/problem.js";
import { lastOf } from "../../common/story.js";
import { typed } from "../../common/text.js";
import { haveSameFiles } from "../../git/content/objects.js";
import type { Git } from "../../git/git.js";
import type { Spec } from "../../specs/spec.js";
import type { Checkpoint, Work } from "../commits/checkpoint.js";

// Pushes and schedules start runs that nobody watches. What fails in the same way on two of those is not paid for again
// until a person edits it, retries it, or starts a run.

const MOST_RUNS = 2;

export type Failure = NonNullable<Checkpoint["failure"]>;

/** Changes when the spec is edited, or a person says anything about it. */
export const askedAs = (spec: Spec, { story = [] }: Checkpoint): string =>
  `${spec.hash} ${story.filter(({ kind }) => ["answer", "fix", "retry"].includes(kind)).length}`;

/** How the runs that nobody asked for have failed since a person last had a say. */
export function failureOf(spec: Spec, kept: Work | undefined): Failure | undefined {
  const failure = kept?.checkpoint.failure;
  return kept && failure?.asked === askedAs(spec, kept.checkpoint) ? failure : undefined;
}

/** The failure that a run which nobody asked for reports in place of another try. */
export function parkedWith({ id }: Spec, failure: Failure | undefined): Problem | undefined {
  if (!failure || failure.runs < MOST_RUNS) return undefined;
  const advice = `It has failed in this way on ${failure.runs} runs, so no agent is called for it now. To try again, edit the spec, comment "/arial retry ${typed(id)}", or start a run by hand.`;
  return { ...failure.problem, message: `${failure.problem.message} ${advice}` };
}

/** Whether the branch is there only to remember a failure. */
export const holdsOnlyFailure = async (git: Git, { base, commit, checkpoint }: Work): Promise<boolean> =>
  checkpoint.failure !== undefined &&
  !checkpoint.stopped &&
  !checkpoint.finished &&
  !lastOf(checkpoint.story, "answer", "fix") &&
  (await haveSameFiles(git, base, commit));
