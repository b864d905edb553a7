import type { Task } from "../../agents/adapter.js";
import type { Problem } from "../../common/problem.js";
import { type Entry, extended, lastOf } from "../../common/story.js";
import { clip, oneLine, typed } from "../../common/text.js";
import { type Checkpoint, withEditNoted } from "../commits/checkpoint.js";
import { type ClosingMessage, laterNote, saysNoChange } from "../story/closing-message.js";

// What an agent's turn in the worktree does to the checkpoint. The lease records it at once, so a kill loses none of it.

export type EditTask = "implement" | "repair" | "revise";

export const taskFor = (failure?: Problem): EditTask =>
  !failure ? "implement" : failure.code === "unmet" ? "revise" : "repair";

const MOST_MESSAGE_CHARS = 12_000;
const MOST_ENTRY_CHARS = 1000;

export const setbackOf = ({ message }: Pick<Problem, "message">): Entry => ({
  kind: "setback",
  text: clip(message, MOST_ENTRY_CHARS),
});

/** The checkpoint once the agent has started on the spec with `specHash`, even if it is cut short. */
export function beforeTurn(earlier: Checkpoint, specHash: string, failure?: Problem): Checkpoint {
  const task = taskFor(failure);
  const story = extended(withEditNoted(earlier, specHash), ...(failure ? [setbackOf(failure)] : []), {
    kind: "call",
    text: task,
  });
  const changed = { ...earlier, specHash, story, stopped: undefined, proof: undefined };
  // A repair that is cut short leaves finished work: `verify` will say whether it needs another.
  if (task === "repair") return { ...changed, finished: true, judgement: undefined };
  // A revision that is cut short still owes what the judge has asked for.
  if (task === "revise") return { ...changed, finished: true };
  return { ...changed, finished: false, judgement: undefined, firstAnswer: undefined };
}

/** The checkpoint once the agent has ended with `said`. It has `stopped` if that asks a question. */
export function afterTurn(task: Task, earlier: Checkpoint, said: ClosingMessage): Checkpoint {
  const { subject = earlier.subject, account, question } = said;
  const story = extended(earlier.story, { kind: "account", text: clip(account, MOST_ENTRY_CHARS) });
  const told = { ...earlier, story, subject, message: wholeAccount(task, earlier.message, said) };
  if (question !== undefined) return withQuestion(told, question);
  return { ...told, finished: true, judgement: task === "resolve" ? earlier.judgement : undefined };
}

/**
 * The checkpoint after a turn that has changed no file of the work. The earlier account stands, unless the agent has
 * told the whole change anew: it may have spoken of a question that is settled now. For held work, such a turn declines
 * the fix that was asked for.
 */
export function afterIdleTurn(before: Checkpoint, after: Checkpoint, said: ClosingMessage): Checkpoint {
  const isDeclined =
    said.question === undefined &&
    before.specHash === after.specHash &&
    lastOf(before.story, "held") !== undefined &&
    lastOf(before.story, "fix", "call")?.kind === "fix";
  const isRetold = said.subject !== undefined && !isDeclined && !saysNoChange(said.account);
  const { message, subject } = isRetold || !before.message ? after : before;
  if (!isDeclined) return { ...after, message, subject };
  const story = extended(after.story, {
    kind: "declined",
    text: clip(said.account, MOST_ENTRY_CHARS) || "It gave no reason.",
  });
  return {
    ...after,
    message: before.message,
    subject: before.subject,
    story,
    judgement: before.judgement,
    proof: before.proof,
  };
}

/** An agent that gives no subject has not answered as it was asked to, and may speak only of its last step. */
function wholeAccount(
  task: Task,
  earlier: string | undefined,
  { subject, account }: ClosingMessage,
): string | undefined {
  if (account && (task === "implement" || subject)) return account;
  if (!account || task === "resolve") return earlier;
  const later = laterNote(task, account);
  return earlier ? `${clip(earlier, MOST_MESSAGE_CHARS)}\n\n${later}` : later;
}

export function withQuestion(checkpoint: Checkpoint, question: string): Checkpoint {
  const advice = `Answer with "arial answer ${typed(checkpoint.id)} <text>" (in a comment, "/arial answer"), or edit the spec.`;
  return {
    ...checkpoint,
    story: extended(checkpoint.story, { kind: "question", text: question }),
    stopped: { code: "needs-input", message: `The agent asks: ${oneLine(question)} ${advice}` },
  };
}
