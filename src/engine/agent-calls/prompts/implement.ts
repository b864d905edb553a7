import { causeOf } from "../../../common/problem.js";
import { lastOf, openFixes } from "../../../common/story.js";
import { clip, plural } from "../../../common/text.js";
import { leftToPeople } from "../../story/closing-message.js";
import type { SpecCopy } from "../../story/current-spec.js";
import type { Story } from "../../story/read-story.js";
import {
  accountSoFar,
  bullets,
  closing,
  compose,
  groundwork,
  leftOut,
  lines,
  MOST_TASKS,
  rules,
  type Section,
  type Setting,
  sentences,
  tagged,
  whatIsWanted,
  whereTheWorkIs,
} from "./sections.js";

const MOST_BESIDE = 20;

/** For a new spec, an edited one, work that goes on, and a request to fix. */
export function implementPrompt(setting: Setting, story: Story, copy: SpecCopy): string {
  const { job, entries, isEdited, specChanges, beside } = story;
  const { spec, reason } = job;
  const fixes = openFixes(entries).length;
  // A fix for work that is not finished is only one more thing that is wanted.
  const isFix = fixes > 0 && !isEdited && (reason === "forced" || lastOf(entries, "held") !== undefined);
  const hasTasks = !isFix && (story.tasks?.open.length ?? 0) > 0;
  return compose(
    isFix
      ? `The spec below, "${spec.title}", has been implemented, and a person asks for a change: see the last ${fixes > 1 ? `${fixes} requests` : "request"}. Make it, in the git worktree that you are in. If it is mistaken, change nothing, and say why.`
      : `Implement the spec below, "${spec.title}", in the git worktree that you are in.`,
    ...whatIsWanted(setting, story),
    !isFix &&
      (reason !== "new" || spec.state === "finished") &&
      "This spec, or an earlier version, was implemented before. Bring the code in line with it. If it already is, change nothing.",
    isEdited && lines("The spec has been edited.", specChanges && tagged("spec-changes", specChanges.trimEnd())),
    copy === "older" && (isEdited || story.isBehind) && "The spec's files here are older. The text above counts.",
    ...groundwork(story),
    earlierAttempt(setting, story),
    leftOut(story),
    accountSoFar(story),
    !isFix && theRest(story),
    beside.length > 0 &&
      `Other agents are working on these, so leave them out:\n${bullets(beside.slice(0, MOST_BESIDE))}`,
    rules(
      setting,
      story,
      `Do ${isFix ? "what is asked" : "all that is wanted"} and nothing else, in the project's conventions, with tests where it has them.`,
      !isFix &&
        copy !== "none" &&
        spec.progress &&
        `${spec.progress.advice} Mark only what is done. Do not reword, move, archive or create the spec's files.`,
      hasTasks && 'Leave open a task that only a person can do, and name it on a line "Needs a person: <task>".',
    ),
    closing(story),
  );
}

function theRest({ job, tasks, work, isEdited }: Story): Section {
  if (!tasks || tasks.done === 0 || job.reason === "forced") return undefined;
  const forPeople = leftToPeople(tasks.open, work?.checkpoint.message);
  const open = tasks.open.filter((task) => !forPeople.includes(task));
  if (open.length === 0) return undefined;
  const named = open.slice(0, MOST_TASKS).map((task) => clip(task, 200));
  const more = open.length > MOST_TASKS && `and ${open.length - MOST_TASKS} more`;
  const isMoreWanted = isEdited || lastOf(work?.checkpoint.story, "answer", "fix") !== undefined;
  const order = isMoreWanted ? "These are still to do:" : "Do only the rest:";
  return `Already done: ${tasks.done} of ${plural(tasks.done + tasks.open.length, "task")}. ${order}\n${bullets([...named, more])}`;
}

/** These say what is wrong with the work. Any other reason to stop is no business of the agent's. */
const FAULTS = ["protected", "secret", "git", "conflict", "verify", "tests", "unmet"];

function earlierAttempt(setting: Setting, story: Story): Section {
  const { work, hasChanges } = story;
  const { story: own, stopped, finished } = work?.checkpoint ?? {};
  const lastCall = lastOf(own, "call", "account");
  if (!work || (own && !lastCall && !hasChanges)) return undefined;
  // A checkpoint of an earlier version has no story.
  const wasCut = lastCall ? lastCall.kind === "call" : !finished && !lastOf(own, "question");
  const setback = lastOf(own, "question", "held")?.kind === "question" && lastOf(own, "setback", "answer");
  return sentences(
    wasCut ? "An earlier attempt at this spec was stopped." : "There was an earlier attempt at this spec.",
    hasChanges ? `${whereTheWorkIs(setting, story)} Look at it, and continue from there.` : "It changed no file.",
    stopped && FAULTS.includes(stopped.code)
      ? `It could not be merged, so put this right too: ${causeOf(stopped)}`
      : setback && setback.kind === "setback" && `It was last sent back for this: ${setback.text}`,
  );
}
