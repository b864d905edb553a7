import { clip, plural } from "../../common/text.js";
import { countLines, type LineCounts, surplus, withoutHeir } from "../../git/content/line-counts.js";

/** The lines of one file in conflict. `marked` is git's merge, with markers; `base` is missing if both added it. */
export interface ResolvedFile {
  readonly path: string;
  readonly base?: readonly string[];
  readonly ours: readonly string[];
  readonly theirs: readonly string[];
  readonly marked: readonly string[];
  readonly answer: readonly string[];
  /** One side deleted or renamed it, so that whether to keep it is the very question. */
  readonly isOneSided?: boolean;
}

const MARKER = /^(<{7,}|={7,}|>{7,}|\|{7,})( |$)/;
/** Made again by a tool, which may choose other lines. */
const LOCK_FILE = /(\.lockb?|-lock\.(json|ya?ml)|shrinkwrap\.json|(^|\/)go\.sum|\.lockfile)$/;

/** Joining two changes may leave an import or a variable unused. */
const MOST_TIDIED = 3;

/** A line of git's merge: one that it settled, one of either side of a conflict, or the marker at its start or end. */
interface MarkedLine {
  readonly text: string;
  readonly part: "settled" | "ours" | "theirs" | "edge";
}

function readMarked({ marked, ours, theirs }: ResolvedFile): (...parts: MarkedLine["part"][]) => string[] {
  const quoted = new Set([...ours, ...theirs]);
  const lines: MarkedLine[] = [];
  let divider: string | undefined;
  let isInside = false;
  for (const line of marked) {
    const edge = quoted.has(line) ? undefined : /^(<{7,}|>{7,})( |$)/.exec(line)?.[1];
    if (edge) {
      isInside = edge.startsWith("<");
      divider = isInside ? "=".repeat(edge.length) : undefined;
      lines.push({ text: line, part: "edge" });
    } else if (line === divider) divider = undefined;
    else lines.push({ text: line, part: !isInside ? "settled" : divider ? "ours" : "theirs" });
  }
  return (...parts) => lines.filter(({ part }) => parts.includes(part)).map(({ text }) => text);
}

/** A file may quote markers, or underline its headings with what looks like one. */
function hasMarkers({ answer, marked }: ResolvedFile, content: readonly string[]): boolean {
  const count = (lines: readonly string[], line: string): number => lines.filter((other) => other === line).length;
  return [...new Set(answer.filter((line) => MARKER.test(line)))].some(
    (line) =>
      count(answer, line) > count(content, line) &&
      (!line.startsWith("=") || count(marked, line) > count(content, line)),
  );
}

const sample = ([first = ""]: readonly string[]): string => `such as "${clip(first, 60)}"`;

/** What is wrong with the answer, as the rest of a sentence that begins "The agent". */
export function faultOf(file: ResolvedFile): string | undefined {
  const { path } = file;
  const linesOf = readMarked(file);
  const content = linesOf("settled", "ours", "theirs");
  const isDisguised = (edge: string): boolean => edge.includes(" ") && file.answer.some((line) => line.includes(edge));
  if (hasMarkers(file, content) || linesOf("edge").some(isDisguised)) return `left conflict markers in ${path}`;
  if (file.isOneSided || LOCK_FILE.test(path)) return undefined;

  const [base, ours, theirs] = [countLines(file.base ?? []), countLines(file.ours), countLines(file.theirs)];
  const [answer, offered] = [countLines(file.answer), countLines(content)];
  const written = [...answer.keys()].filter((line) => !offered.has(line) && !base.has(line));
  const added = new Set([...surplus(ours, base), ...surplus(theirs, base)]);
  const removed = new Set([...surplus(base, ours), ...surplus(base, theirs)]);

  const missing = surplus(countLines(linesOf("settled")), answer).filter((line) => !isKeptOnce(line));
  function isKeptOnce(line: string): boolean {
    // Both sides added it, in two places: an import, say.
    return answer.has(line) && !base.has(line) && ours.has(line) && theirs.has(line);
  }
  const lost = withoutHeir(missing, written, 0.5);
  if (lost.length > MOST_TIDIED || lost.some((line) => added.has(line)))
    return `dropped ${plural(lost.length, "line")} of ${path} that had no conflict, ${sample(lost)}`;
  const back = surplus(answer, offered).filter((line) => removed.has(line));
  if (back.length > 0)
    return `put back ${plural(back.length, "line")} of ${path} whose removal had no conflict, ${sample(back)}`;

  // Counts of lines do not show a change to their order, their indentation or their brackets.
  const textOf = (lines: readonly string[]): string => lines.join("\n").trimEnd();
  for (const side of ["ours", "theirs"] as const) {
    const fair = linesOf("settled", side);
    const isCopy = textOf(file.answer) === textOf(file[side]) && textOf(fair) !== textOf(file[side]);
    if (isCopy && surplus(countLines(fair), answer).length === 0)
      return `took one side's whole ${path}, and so dropped changes that had no conflict`;
  }

  const isDropped = (side: LineCounts): boolean => {
    const own = surplus(side, base);
    const isThere = (line: string): boolean => (answer.get(line) ?? 0) > (base.get(line) ?? 0);
    return own.length > 0 && surplus(base, side).length === 0 && written.length === 0 && !own.some(isThere);
  };
  if (isDropped(theirs)) return `dropped all that this workstream adds to ${path}`;
  return file.base && isDropped(ours) ? `dropped all that the target added to ${path}` : undefined;
}

/** How many of the workstream's own lines the answer does without. */
export function linesGivenUp({ base = [], theirs, answer, path }: Omit<ResolvedFile, "ours" | "marked">): number {
  if (LOCK_FILE.test(path)) return 0;
  const kept = countLines(answer);
  const own = surplus(countLines(theirs), countLines(base)).filter((line) => !kept.has(line));
  return withoutHeir(own, [...kept.keys()], 1).length;
}
