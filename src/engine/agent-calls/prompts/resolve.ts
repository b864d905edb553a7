import { clip } from "../../../common/text.js";
import type { Conflict } from "../../../git/merging/merge.js";
import type { Spec } from "../../../specs/spec.js";
import type { RunContext } from "../../context.js";
import type { Job } from "../../plan/plan.js";
import { background, bullets, compose, OFFER_TO_ASK, rules, tagged } from "./sections.js";

const MOST_OTHER_SPEC_CHARS = 20_000;

/** What the target's side of a conflict was for. */
export interface OtherSide {
  readonly specs: readonly Spec[];
  readonly subjects: readonly string[];
}

export function resolvePrompt(
  context: RunContext,
  job: Job,
  conflict: Conflict,
  other: OtherSide,
  refusal?: string,
): string {
  return compose(
    `Resolve the merge conflicts in the git worktree that you are in. The work on "${job.spec.title}" is being merged onto ${context.targetBranch}, which has changed meanwhile.`,
    refusal && `An earlier answer was refused: ${refusal}`,
    `The conflicted paths:\n${bullets(conflict.paths)}`,
    `Git's account:\n${bullets(conflict.messages)}`,
    `Between the markers, the upper side ("ours") is ${context.targetBranch}, and the lower side ("theirs") is the work on this spec:`,
    ...background(context, job),
    other.subjects.length > 0 && `The upper side comes from these commits:\n${bullets(other.subjects)}`,
    ...other.specs.map((spec) => tagged("merged-spec", clip(spec.text, MOST_OTHER_SPEC_CHARS), spec.path)),
    rules(
      context,
      "Keep what both sides set out to do, and leave no conflict marker.",
      "Keep the tests of both sides. An answer that drops or skips a test of the upper side is refused.",
      "Only the conflicted paths are taken from your answer. Changes to other files are dropped.",
      'A binary, deleted or renamed file has no markers. Leave what should be there, or delete it, and "git add" it. "git checkout --ours" and "--theirs" give either side.',
      "Do not merge a lock file or other generated file by hand: resolve its sources, then regenerate it with the project's tool.",
      job.kind.mayAsk && OFFER_TO_ASK,
    ),
  );
}
