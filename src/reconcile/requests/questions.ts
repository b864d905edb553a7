import { clip, typed } from "../../common/text.js";
import { code, fenced } from "../../report/escape.js";

/** Whatever its characters, it fits in a comment beside its hidden copy. */
const MOST_CHARS = 10_000;

/** A question, whole, and the comment that answers it. Without an `id`, only one spec can be meant. */
export function questionText({ id, question }: { readonly id?: string; readonly question: string }): string {
  const command = ["/arial answer", id && typed(id), "<your answer>"].filter(Boolean).join(" ");
  return [
    `❓ ${id ? code(id) : "The agent"} asks:`,
    fenced(clip(question, MOST_CHARS)),
    "Someone who can push answers with a comment:",
    fenced(command),
  ].join("\n\n");
}
