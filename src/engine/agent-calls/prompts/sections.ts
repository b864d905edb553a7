import type { Problem } from "../../../common/problem.js";
import { clip } from "../../../common/text.js";
import type { Conflict } from "../../../git/merge.js";
import type { Spec } from "../../../specs/spec.js";
import type { RunContext } from "../../context.js";
import type { Job } from "../../plan/plan.js";
import type { Work } from "../../workstream/checkpoint.js";

const MOST_SIBLINGS = 40;
const MOST_OTHER_SPEC_CHARS = 20_000;

export type Section = string | false | undefined;

export const compose = (...sections: Section[]): string => `${sections.filter(Boolean).join("\n\n")}\n`;
export const bullets = (items: readonly Section[]): string =>
  items.flatMap((item) => (item ? `- ${item}` : [])).join("\n");
export const tagged = (tag: string, text: string, path?: string): string =>
  `<${tag}${path ? ` path=${JSON.stringify(path)}` : ""}>\n${text}\n</${tag}>`;

/** The marker stands inside a sentence, so that an agent that echoes its prompt has asked nothing. */
export const OFFER_TO_ASK =
  'If the spec contradicts itself or cannot be done, do not pretend. Do what can be done, and begin the last paragraph of your closing message with "NEEDS-INPUT:", followed by your question. Nothing is merged then, until a person has answered.';

export const KEEP_THE_TESTS =
  "Do not delete, skip or weaken a test, or change what the check runs. An answer that does is refused. You may change what a test expects where the spec asks for that.";

export function background({ specs }: RunContext, { spec }: Job): Section[] {
  return [
    specs.context && `Context that all specs share:\n${tagged("context", specs.context)}`,
    tagged("spec", spec.text, spec.path),
  ];
}

export function rules({ settings, specs }: RunContext, ...own: Section[]): string {
  return `Rules:\n${bullets([
    "Nobody can answer you while you work. Where something is merely unclear, choose what a careful maintainer would, and say so in your closing message.",
    ...own,
    settings.verify &&
      `Your work is merged only if this command passes, so run it before you finish: ${settings.verify}`,
    settings.protect.length > 0 && `Work that changes any of these paths is refused: ${settings.protect.join(", ")}`,
    `Leave the specs (${specs.source}) and .arial/ alone: changes to them are dropped.`,
    "Stay in this folder. Do not push, switch branches, change submodules or touch other worktrees. Never use git stash: the stash is shared with the user and with other agents. You need not commit: all that you leave here and git does not ignore is taken as your work, so remove scratch files.",
    "Never write a key, token or password into a file.",
    "End with a short message for the reviewer: what you did, and anything that deserves a second look.",
  ])}`;
}

function siblings({ plan }: RunContext, job: Job): Section {
  const others = plan.jobs
    .slice(0, MOST_SIBLINGS + 1)
    .filter((other) => other !== job && !job.needs.includes(other.spec.id));
  if (others.length === 0) return undefined;
  return `Other agents are working on these, and their work is merged with yours. Do not do it for them:\n${bullets(others.map(({ spec }) => spec.title))}`;
}

function earlierWork({ spec }: Job, { checkpoint }: Work): string {
  return [
    "An earlier attempt at this spec was stopped. Its work so far is in this folder, which may not be the folder it was done in.",
    'Look at it ("git show HEAD"), and continue from there rather than start again.',
    checkpoint.specHash !== spec.hash && "The spec has been edited since.",
    checkpoint.stopped && `It stopped because: ${checkpoint.stopped.message}`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function implementPrompt(context: RunContext, job: Job, kept?: Work, specChanges?: string): string {
  return compose(
    `Implement the spec below, "${job.spec.title}", in the git worktree that you are in.`,
    ...background(context, job),
    job.reason !== "new" &&
      "This spec, or an earlier version of it, was implemented here before. Bring the code in line with it as it is now. If it already is, change nothing.",
    specChanges && `What changed in the spec since then:\n${tagged("spec-changes", specChanges)}`,
    kept && earlierWork(job, kept),
    siblings(context, job),
    rules(
      context,
      "Do all that the spec asks, with tests where the project has them, and nothing else. Follow the project's conventions.",
    ),
  );
}

export function repairPrompt(context: RunContext, job: Job, failure: Problem): string {
  return compose(
    `The work on the spec below, "${job.spec.title}", is in the git worktree that you are in, on top of the latest ${context.targetBranch}. It cannot be merged: ${failure.message} Repair it.`,
    `The end of the output:\n${tagged("output", failure.output ?? "")}`,
    ...background(context, job),
    rules(
      context,
      "Fix the cause. It may lie in how this work meets what was merged meanwhile: keep both working.",
      "Do not delete, skip or weaken a test to make it pass.",
      "The check runs in a fresh checkout, without the files that git ignores here.",
    ),
  );
}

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
      "Only the conflicted paths are taken from your answer. Changes to other files are dropped.",
      'A binary, deleted or renamed file has no markers. Leave what should be there, or delete it, and "git add" it. "git checkout --ours" and "--theirs" give either side.',
      "Do not merge a lock file or other generated file by hand: resolve its sources, then regenerate it with the project's tool.",
    ),
  );
}
