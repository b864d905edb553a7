import type { RunContext } from "../../context.js";
import type { Job } from "../../plan/plan.js";
import type { Work } from "../../workstream/checkpoint.js";

const MOST_SIBLINGS = 40;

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
