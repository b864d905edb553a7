// An agent asks a question in the last paragraph of its closing message.

/** Models like to make it bold, code, a heading or a quotation. */
export const QUESTION_MARKER = /^(?:#+ |> )?([*_`]{0,3})NEEDS-INPUT(?:\1:|:\1|:)/;
/** A list, a table, a rule or an indented block belongs to the paragraph above it. */
const GOES_ON = /^(?:[-*+•] |\(?\w{1,2}[.)] |\||```|-{3}| {2})/;

/** Where the last paragraph of `message` begins. A question takes with it what it introduces, such as its choices. */
export function lastParagraphAt(message: string): number {
  const starts = [0, ...[...message.matchAll(/\n\s*\n/g)].map((gap) => gap.index + gap[0].length)];
  // A last line that asks is meant as a question, also where the blank line above it is missing.
  const lastLine = message.trimEnd().lastIndexOf("\n") + 1;
  if (!starts.includes(lastLine) && QUESTION_MARKER.test(message.slice(lastLine))) starts.push(lastLine);
  const paragraphs = starts.map((start, index) => message.slice(start, starts[index + 1]));
  const at = paragraphs.findLastIndex((paragraph) => QUESTION_MARKER.test(paragraph.trim()));
  const isIntroduced = /:[*_`]*\s*$/.test(paragraphs[at] ?? "");
  const isOpen = at >= 0 && paragraphs.slice(at + (isIntroduced ? 2 : 1)).every((it) => GOES_ON.test(it));
  return starts.at(isOpen ? at : -1) ?? 0;
}

export const endsWithQuestion = (message: string): boolean =>
  QUESTION_MARKER.test(message.slice(lastParagraphAt(message)).trim());
