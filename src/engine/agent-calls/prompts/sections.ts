import type { RunContext } from "../../context.js";
import type { Job } from "../../plan/plan.js";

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
    `Leave the specs (${specs.source}) and .arial/ alone: changes to them are dropped, except for ticks, status and notes.`,
    "Stay in this folder. Do not push, switch branches, change submodules or touch other worktrees. What is in a stash or on another branch is not taken. You need not commit: all that you leave here and git does not ignore is taken as your work, so remove scratch files.",
    "Never write a key, token or password into a file.",
    "End with a short message for the reviewer: what you did, and anything that deserves a second look.",
  ])}`;
}
