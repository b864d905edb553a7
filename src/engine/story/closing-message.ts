import { lastParagraphAt, QUESTION_MARKER } from "../../agents/question.js";
import { clip } from "../../common/text.js";
import { namesTask } from "../../specs/progress/tasks.js";

/** Cuts a long message in the middle, since its last paragraph may be a question. */
export function shortenMessage(message: string, most: number): string {
  if (message.length <= most) return message;
  const at = lastParagraphAt(message);
  if (at === 0) return clip(message, most);
  const last = clip(message.slice(at), Math.floor(most * 0.75));
  return `${clip(message.slice(0, at).trimEnd(), most - last.length - 2)}\n\n${last}`;
}

/** What an agent has ended with. */
export interface ClosingMessage {
  readonly subject?: string;
  readonly account: string;
  readonly question?: string;
}

/** Models like to make it bold, code or an item. */
const SUBJECT_LINE = /^[ >#*_`-]{0,6}Commit[*_`]{0,3}:[*_`]{0,3} +(\S.*)$/gm;

export function readClosingMessage(message: string, prompt: string): ClosingMessage {
  const text = message.replace(/\r\n?/g, "\n").trim();
  // What an agent says after the echo of its prompt is a paragraph of its own.
  const lastLine = prompt.slice(prompt.trimEnd().lastIndexOf("\n") + 1).trim();
  const echoed = text.includes(lastLine) ? text.indexOf(lastLine) + lastLine.length : 0;
  const proposal = [...text.matchAll(SUBJECT_LINE)].findLast(({ index }) => index >= echoed);
  const [line = "", subject] = proposal ?? [];
  const at = proposal?.index ?? 0;
  const others = `${text.slice(0, at)}${text.slice(at + line.length).replace(/^\n+/, "")}`.trimEnd();
  return { ...splitQuestion(others, echoed, prompt), subject: subject && unwrapped(subject.trim(), line) };
}

/** Marks that enclose the whole subject, or the whole line, are no part of it. */
function unwrapped(subject: string, line: string): string {
  const opening = /^[ >#-]*([*_`]+)Commit: /.exec(line)?.[1];
  const bare = opening && subject.endsWith(opening) ? subject.slice(0, -opening.length) : subject;
  return /^(\*\*|[`"])(.+)\1$/.exec(bare)?.[2] ?? bare;
}

/** A spec may well speak of the marker. So if the prompt has that paragraph, and the line before it too, it is an echo. */
function splitQuestion(text: string, echoed: number, prompt: string): ClosingMessage {
  const at = echoed + lastParagraphAt(text.slice(echoed));
  const [account, last] = [text.slice(0, at).trim(), text.slice(at).trim()];
  const before = account.slice(account.lastIndexOf("\n") + 1).replace(/…$/, "");
  const isEcho = account !== "" && prompt.includes(before) && prompt.includes(`\n${last}\n`);
  if (isEcho || !QUESTION_MARKER.test(last)) return { account: text };
  return {
    account,
    question: last.replace(QUESTION_MARKER, "").trim() || "(It gave no question. Read its closing message.)",
  };
}

const NO_CHANGE =
  /^.{0,80}\b(?:changed nothing|(?:made|needed) no changes?|no (?:\w+ )?changes? (?:is|are|was|were|needed)|nothing (?:\w+ )?to (?:do|change)|did(?: not|n.t) (?:change|need to change) anything)|^no (?:\w+ )?changes?\b/i;

/** Whether an account begins by speaking of a call that had nothing to do, and so not of the change. */
export const saysNoChange = (account: string): boolean => NO_CHANGE.test(account);

/** What an agent has said of one later step, to stand below the account of the whole. */
export const laterNote = (task: string, said: string): string =>
  `After a ${task === "repair" ? "repair" : "revision"}: ${said}`;

export function splitLaterNotes(message: string): { account: string; notes: string[] } {
  const [account = "", ...notes] = `\n\n${message}`.split(/\n\n(?=After a (?:repair|revision): )/);
  return { account: account.trim(), notes };
}

const FOR_A_PERSON = /needs? a (?:person|human)/i;
const DENIED = /\b(?:no|none|nothing|not)\b[\w ]{0,20} needs? a /i;

/** Those of the `open` tasks that an account leaves to a person. */
export function leftToPeople(open: readonly string[], account = ""): string[] {
  const lines = account.split("\n").filter((line) => FOR_A_PERSON.test(line));
  if (open.length === 1 && lines.some((line) => !DENIED.test(line))) return [...open];
  return open.filter((task) => lines.some((line) => namesTask(line.replace(FOR_A_PERSON, ""), task)));
}
