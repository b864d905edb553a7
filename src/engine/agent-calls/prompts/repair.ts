import type { Problem } from "../../../common/problem.js";
import { failureFirst } from "../../../process/failure-first.js";
import type { Arrival, Story } from "../../story/read-story.js";
import {
  accountSoFar,
  bullets,
  closing,
  compose,
  groundwork,
  KEEP_THE_TESTS,
  leftOut,
  openTasks,
  rules,
  type Section,
  type Setting,
  tagged,
  whatIsWanted,
  whereTheWorkIs,
} from "./sections.js";

/** Why work goes back to its agent. `refusal` says what was wrong with the last answer to that. */
export type SendBack = Problem & { readonly refusal?: string };

const opening = ({ job }: Story): string =>
  `The work on the spec below, "${job.spec.title}", is in the git worktree that you are in.`;

/** `arrivals` are the commits that the work stands on now, and did not when it was made. */
export function repairPrompt(setting: Setting, story: Story, failure: SendBack, arrivals: readonly Arrival[]): string {
  const arrival = ({ subject, spec }: Arrival): string => (spec ? `${subject} (${spec.path})` : subject);
  return compose(
    `${opening(story)} It cannot be merged: ${failure.message} Repair it.`,
    failure.output && tagged("output", failureFirst(failure.output)),
    leftOut(story),
    arrivals.length > 0 &&
      `These were merged meanwhile, and the cause may be in how the work meets them. Keep both working.\n${bullets(arrivals.map(arrival))}`,
    ...background(setting, story, failure),
    rules(
      setting,
      story,
      setting.settings.verify &&
        "Fix the cause. The check runs in a fresh checkout, without the files that git ignores.",
      KEEP_THE_TESTS,
    ),
    closing(story),
  );
}

/** The `output` of `unmet` lists what the judge objects to. */
export function revisePrompt(setting: Setting, story: Story, unmet: SendBack): string {
  return compose(
    `${opening(story)} A reviewer has held it against what is wanted, and sends it back. Revise it.`,
    tagged("review", unmet.output ?? unmet.message),
    ...background(setting, story, unmet),
    rules(
      setting,
      story,
      "Put right each point of the review, and keep what is right already.",
      "The reviewer sees the code and not your account. If you hold a point to be wrong, add a test that shows it.",
      KEEP_THE_TESTS,
    ),
    closing(story),
  );
}

const background = (setting: Setting, story: Story, { refusal }: SendBack): Section[] => [
  refusal && `An earlier answer was refused: ${refusal}`,
  ...whatIsWanted(setting, story),
  openTasks(story),
  ...groundwork(story),
  whereTheWorkIs(setting, story),
  accountSoFar(story),
];
