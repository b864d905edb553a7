import { clip, plural } from "../../../common/text.js";
import type { Spec } from "../../../specs/spec.js";
import type { RunContext } from "../../context.js";
import type { Job } from "../../plan/plan.js";
import type { Work } from "../../workstream/checkpoint.js";
import { background, bullets, compose, OFFER_TO_ASK, rules, type Section, tagged } from "./sections.js";

const MOST_SIBLINGS = 40;
const MOST_TASKS = 60;

export function implementPrompt(context: RunContext, job: Job, kept?: Work, specChanges?: string): string {
  const { spec, reason } = job;
  return compose(
    `Implement the spec below, "${spec.title}", in the git worktree that you are in.`,
    ...background(context, job),
    (reason !== "new" || spec.state === "finished") &&
      "This spec, or an earlier version of it, was implemented here before. Bring the code in line with it as it is now. If it already is, change nothing.",
    specChanges && `What changed in the spec since then:\n${tagged("spec-changes", specChanges)}`,
    kept && earlierWork(spec, kept),
    theRest(job),
    siblings(context, job),
    rules(
      context,
      "Do all that the spec asks, with tests where the project has them, and nothing else. Follow the project's conventions.",
      spec.progress &&
        `${spec.progress.advice} Mark only what you have done. Do not reword, add, move or archive anything in the spec, and do not create it if it is not in this folder.`,
      OFFER_TO_ASK,
    ),
  );
}

function theRest({ spec: { tasks }, reason }: Job): Section {
  if (!tasks || tasks.done === 0 || tasks.open.length === 0 || reason === "forced") return undefined;
  const { done, open } = tasks;
  const named = open.slice(0, MOST_TASKS).map((task) => clip(task, 200));
  const more = open.length > MOST_TASKS && `and ${open.length - MOST_TASKS} more`;
  const edit = reason === "edited" ? "Beside what has changed in the spec, do" : "Do";
  return `Already done: ${done} of ${plural(done + open.length, "task")}. ${edit} only the rest, and leave open any that needs a person:\n${bullets([...named, more])}`;
}

function siblings({ plan }: RunContext, { spec, needs }: Job): Section {
  const others = plan.jobs
    .slice(0, MOST_SIBLINGS + 1)
    .filter(({ spec: { id } }) => id !== spec.id && !needs.includes(id));
  if (others.length === 0) return undefined;
  return `Other agents are working on these, and their work is merged with yours. Do not do it for them:\n${bullets(others.map((other) => other.spec.title))}`;
}

function earlierWork({ hash }: Spec, { checkpoint }: Work): string {
  return [
    "An earlier attempt at this spec was stopped. Its work so far is in this folder, which may not be the folder it was done in.",
    'Look at it ("git show HEAD"), and continue from there rather than start again.',
    checkpoint.specHash !== hash && "The spec has been edited since.",
    checkpoint.stopped && `It stopped because: ${checkpoint.stopped.message}`,
  ]
    .filter(Boolean)
    .join(" ");
}
