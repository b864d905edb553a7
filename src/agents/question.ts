import type { Tail } from "../process/lines.js";

// An agent asks a question in the last paragraph of its closing message.

/** Models like to make it bold, code, a heading or a quotation. */
export const QUESTION_MARKER = /^(?:#+ |> )?([*_`]{0,3})NEEDS-INPUT(?:\1:|:\1|:)/;
/** A list, a table, a rule or an indented block belongs to the paragraph above it. */
const GOES_ON = /^(?:[-*+•] |\(?\w{1,2}[.)] |\||```|-{3}| {2})/;

/** Where the last paragraph of `message` begins. A question takes with it what it introduces, such as its choices. */
export function lastParagraphAt(message: string): number {
  const starts = [0, ...[...message.matchAll(/\n(?:[^\S\n]*\n)+/g)].map((gap) => gap.index + gap[0].length)];
  // A last line that asks is meant as a question, also where the blank line above it is missing.
  const lastLine = message.trimEnd().lastIndexOf("\n") + 1;
  if (!starts.includes(lastLine) && QUESTION_MARKER.test(message.slice(lastLine))) starts.push(lastLine);
  const paragraphs = starts.map((start, index) => message.slice(start, starts[index + 1]));
  const at = paragraphs.findLastIndex((paragraph) => QUESTION_MARKER.test(paragraph.trim()));
  const isIntroduced = /:[*_`]{0,6}$/.test(paragraphs[at]?.trimEnd() ?? "");
  const isOpen = at >= 0 && paragraphs.slice(at + (isIntroduced ? 2 : 1)).every((it) => GOES_ON.test(it));
  return starts.at(isOpen ? at : -1) ?? 0;
}

const KEPT_CHARS = 60_000;

/**
 * Watches output of any length for a question at its end. Its text is that question with what came just before it,
 * and is empty if there is none. Of a question that outgrows the memory for it, the middle goes.
 */
export function createQuestionKeeper(): Tail {
  let kept = "";
  const questionAt = (): number | undefined => {
    const at = lastParagraphAt(kept.trimEnd());
    return QUESTION_MARKER.test(kept.slice(at).trimStart()) ? at : undefined;
  };
  return {
    add(text) {
      kept += `${text}\n`;
      if (kept.length < 8 * KEPT_CHARS) return;
      const [at, end] = [questionAt(), kept.length - 2 * KEPT_CHARS];
      const isAtRisk = at !== undefined && at + KEPT_CHARS < end;
      kept = isAtRisk
        ? `${kept.slice(Math.max(at - KEPT_CHARS, 0), at + KEPT_CHARS).trimEnd()} … ${kept.slice(end)}`
        : `…${kept.slice(end - 2 * KEPT_CHARS)}`;
    },
    text: () => (questionAt() === undefined ? "" : kept.trimEnd()),
  };
}
