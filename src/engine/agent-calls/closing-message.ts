import { lastParagraphAt } from "../../agents/question.js";
import { clip } from "../../common/text.js";

/** Cuts a long message in the middle, since its last paragraph may be a question. */
export function shortenMessage(message: string, most: number): string {
  if (message.length <= most) return message;
  const at = lastParagraphAt(message);
  if (at === 0) return clip(message, most);
  const last = clip(message.slice(at), Math.floor(most * 0.75));
  return `${clip(message.slice(0, at).trimEnd(), most - last.length - 2)}\n\n${last}`;
}
