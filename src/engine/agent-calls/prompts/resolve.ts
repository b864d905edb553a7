import { causeOf, type Problem } from "../../../common/problem.js";
import { clip } from "../../../common/text.js";
import type { Conflict } from "../../../git/merging/merge.js";
import { failureFirst } from "../../../process/failure-first.js";
import type { Arrival, Story } from "../../story/read-story.js";
import {
  accountSoFar,
  bullets,
  closing,
  compose,
  KEEP_THE_TESTS,
  lines,
  openTasks,
  rules,
  type Setting,
  tagged,
  whatIsWanted,
} from "./sections.js";

const MOST_OTHER_SPEC_CHARS = 20_000;

export interface EarlierTries {
  /** How `verify` failed when Arial joined the two sides itself. */
  readonly join?: Problem;
  /** What was wrong with the agent's last answer. */
  readonly refusal?: Problem;
}

/** `arrivals` are what the target's side of the conflict was for. */
export function resolvePrompt(
  setting: Setting,
  story: Story,
  conflict: Conflict,
  arrivals: readonly Arrival[],
  { join, refusal }: EarlierTries,
): string {
  const { targetBranch, settings } = setting;
  const specs = new Set(arrivals.flatMap(({ spec }) => spec ?? []));
  // Markers speak for themselves.
  const unusual = conflict.messages.filter((message) => !message.startsWith("CONFLICT (content)"));
  return compose(
    `Resolve the merge conflicts in the git worktree that you are in. The work on "${story.job.spec.title}" is being merged onto ${targetBranch}.`,
    `The conflicted paths:\n${bullets(conflict.paths)}`,
    unusual.length > 0 && `Git says:\n${bullets(unusual)}`,
    join &&
      lines(
        `Simply keeping both sides was tried, and does not do: ${join.message}`,
        join.output && tagged("output", failureFirst(join.output)),
      ),
    refusal && `An earlier answer was refused: ${causeOf(refusal)}\nThe conflict is here again as git left it.`,
    'The lower side ("theirs") is the work on this spec:',
    ...whatIsWanted(setting, story),
    openTasks(story),
    accountSoFar(story),
    lines(
      `The upper side ("ours") is ${targetBranch}${arrivals.length > 0 ? ", with these commits:" : "."}`,
      bullets(arrivals.map(({ subject }) => subject)),
      ...[...specs].map(({ text, path }) => tagged("merged-spec", clip(text, MOST_OTHER_SPEC_CHARS), path)),
    ),
    rules(
      setting,
      story,
      "Keep the aims of both sides, and leave no marker.",
      KEEP_THE_TESTS,
      settings.verify
        ? "The real clash may be in a file that merged cleanly: changes to other files count."
        : "Only the conflicted paths are taken. Changes to other files are dropped.",
      '"git add" each path that you have settled, even a binary, deleted or renamed one, which has no markers.',
      "Do not merge a generated file, such as a lock file: regenerate it.",
    ),
    closing(story),
  );
}
