import { stripVTControlCharacters } from "node:util";
import { clip } from "../../common/text.js";
import type { WorkflowStep } from "../../forge/github/workflows.js";

const STAMPED = /^\ufeff?(\d{4}-\d\d-\d\dT[\d:.]+Z) ?(.*)$/s;
const MOST_LINE_CHARS = 1000;

/** What the failed `steps` of a job printed, as plain text of about `mostChars` at most. */
export function failedPartOf(log: string, steps: readonly WorkflowStep[], mostChars: number): string {
  let time = Number.NaN;
  const lines = log.split(/\r?\n/).map((line) => {
    const [, stamp, text = line] = STAMPED.exec(line) ?? [];
    if (stamp) time = Date.parse(stamp);
    return { time, text };
  });
  // A step's times are in whole seconds, so its last second is shared with the step after it.
  const parts = steps.map(({ started_at, completed_at }) => {
    const [from, to] = [Date.parse(started_at ?? ""), Date.parse(completed_at ?? "") + 1000];
    return upToLastError(lines.filter((line) => line.time >= from && line.time < to));
  });
  const own = parts.flat().length > 0 ? [...new Set(parts.flat())] : upToLastError(lines);
  const text = own
    .map((line) => stripVTControlCharacters(line.text.trimEnd().split("\r").at(-1) ?? ""))
    .filter((line) => line !== "##[endgroup]")
    .map((line) =>
      clip(
        line.replace(/^##\[(?:(error|warning)|\w+)\]/, (_, level) => (level ? `${level}: ` : "")),
        MOST_LINE_CHARS,
      ),
    )
    .join("\n")
    .trim();
  if (text.length <= mostChars) return text;
  // The start has the command, and a compiler's first error. The end has a test runner's verdict.
  return `${text.slice(0, mostChars / 4)}\n(…)\n${text.slice(-mostChars * 0.75)}`;
}

function upToLastError<Line extends { readonly text: string }>(lines: readonly Line[]): readonly Line[] {
  const last = lines.findLastIndex(({ text }) => text.startsWith("##[error]"));
  return last < 0 ? lines : lines.slice(0, last + 1);
}
