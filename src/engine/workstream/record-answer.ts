import { lastParagraphAt, QUESTION_MARKER } from "../../agents/question.js";
import type { Problem } from "../../common/problem.js";
import { clip, oneLine } from "../../common/text.js";
import type { Checkpoint } from "./checkpoint.js";

// What an agent's turn in the worktree does to the checkpoint. The lease records it at once, so a kill loses none of it.

export type EditTask = "implement" | "repair" | "revise";

export const taskFor = (failure?: Problem): EditTask =>
  !failure ? "implement" : failure.code === "unmet" ? "revise" : "repair";

const MOST_MESSAGE_CHARS = 12_000;
const MOST_QUESTION_CHARS = 3000;

/** The facts that hold once the agent has started, even if it is cut short. */
export function beforeTurn(task: EditTask): Partial<Checkpoint> {
  const changed = { stopped: undefined, proof: undefined };
  // A repair that is cut short leaves finished work: `verify` will say whether it needs another.
  if (task === "repair") return { ...changed, finished: true, judgement: undefined };
  // A revision that is cut short still owes what the judge has asked for.
  if (task === "revise") return { ...changed, finished: true };
  return { ...changed, finished: false, judgement: undefined, firstAnswer: undefined };
}

/** The facts that hold once the agent has ended with `said`. They have `stopped` if it asks a question. */
export function afterTurn(task: EditTask, earlier: Checkpoint, prompt: string, said = ""): Partial<Checkpoint> {
  const { question, rest } = splitQuestion(said, prompt);
  const later = rest && `After a ${task === "repair" ? "repair" : "revision"}: ${rest}`;
  const parts = task === "implement" ? [rest] : [clip(earlier.message ?? "", MOST_MESSAGE_CHARS), later];
  const message = parts.filter(Boolean).join("\n\n") || undefined;
  if (question === undefined) return { message, finished: true, judgement: undefined };
  return { message, stopped: questionProblem(earlier.id, question) };
}

export function questionProblem(id: string, question: string): Problem {
  const asked = clip(oneLine(question), MOST_QUESTION_CHARS) || "(It gave no question. Read its closing message.)";
  const whole = asked.endsWith("…") ? ` (It goes on: see "arial logs ${id}".)` : "";
  const advice = `Answer by editing the spec. To try again without that, run with "only" set to ${id}.`;
  return { code: "needs-input", message: `The agent asks: ${asked}${whole} ${advice}` };
}

/** A spec may well speak of the marker. So if the prompt has that paragraph, and the line before it too, it is an echo. */
export function splitQuestion(message: string, prompt: string): { question?: string; rest: string } {
  const text = message.replace(/\r\n?/g, "\n").trim();
  // What an agent says after the echo of its prompt is a paragraph of its own.
  const lastLine = prompt.slice(prompt.trimEnd().lastIndexOf("\n") + 1);
  const echoed = text.includes(lastLine) ? text.indexOf(lastLine) + lastLine.length : 0;
  const at = echoed + lastParagraphAt(text.slice(echoed));
  const [rest, last] = [text.slice(0, at).trim(), text.slice(at).trim()];
  const before = rest.slice(rest.lastIndexOf("\n") + 1).replace(/…$/, "");
  const isEcho = rest !== "" && prompt.includes(before) && prompt.includes(`\n${last}\n`);
  if (isEcho || !QUESTION_MARKER.test(last)) return { rest: text };
  return { question: last.replace(QUESTION_MARKER, "").trim(), rest };
}
