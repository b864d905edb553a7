import { standingOf } from "./status.js";

// A spec's markdown, cut into what it asks for and what only records progress.

/** Where a format records progress, beside its boxes and a line of status under the title. */
export interface Marks {
  /** The headings of sections that hold notes. */
  readonly notes?: RegExp;
  /** Whether a box among the notes is a task all the same, and so ends them. */
  readonly tasksEndNotes?: boolean;
  /** Whether any line that begins with `Status:` is one, and not only those with a known word. */
  readonly anyStatus?: boolean;
  /** The headings of sections at the top that may hold that line. */
  readonly head?: RegExp;
  /** The keys of the front matter that record progress. */
  readonly keys?: RegExp;
  /** Text that the tool adds and removes as it pleases. */
  readonly noise?: RegExp;
  /** Whether boxes are read as OpenSpec does: with any mark, and in code fences too. */
  readonly anyBox?: boolean;
}

export interface Box {
  /** The line up to the opening bracket, the mark, and the line from the closing bracket on. */
  readonly before: string;
  readonly mark: string;
  readonly after: string;
}

/** A line of the spec, or a whole note. */
export interface Piece {
  readonly lines: string[];
  readonly box?: Box;
  /** Names the note. */
  readonly note?: string;
}

const NO_MATCH: readonly string[] = [];

export const STATUS = "status";

/** In a list, or as agents write them where tasks are headings: `### T001 [x]`, `**[x] T001**`. */
const BOX =
  /^([ \t>]*(?:#{1,6} +(?:[-*] +|T\d+\w?:? +)?|(?:[-*+]|\d{1,9}[.)])[ \t]*|(?:- )?\*\*(?=\[.\] T\d))\[)( ?[xX] ?|[ ~/✓✔✅-]?)(\](?!\().*)$/u;
const ANY_BOX = /^(\s*(?:[-*+]|\d{1,9}[.)])\s*\[)(\s+(?=\])|\s*(?:[^\]\s]\s*)?(?=\](?![([])))(\].*)$/;
const HEADING = /^(#{1,6})[ \t][^\p{L}\p{N}]*(.*)$/su;
const STATUS_LINE = /^(?:[-*>] +|\| *)?[*_]*(?:story )?status[*_]*[ \t]*[:|][*_]*[ \t]*(.*)$/is;
const FENCE = /^\s*(`{3,}(?=[^`]*$)|~{3,})/;
/** Backlog.md puts notes between such comments, and they may have headings of their own. */
const NOTES_BEGIN = /^<!-- (SECTION:(?!DESCRIPTION)\w+|COMMENTS):BEGIN -->/;

/** A file is cut once for its hash, and then at once for its tasks. */
let latest: { body: string; marks: Marks; pieces: readonly Piece[] } | undefined;

export function piecesOf(body: string, marks: Marks): readonly Piece[] {
  if (latest?.body !== body || latest.marks !== marks) latest = { body, marks, pieces: cut(body, marks) };
  return latest.pieces;
}

function cut(body: string, marks: Marks): Piece[] {
  const pieces: Piece[] = [];
  /** The note that is being read, and the deepest heading that ends it. */
  let note: { lines: string[]; level: number } | undefined;
  let closes: ((line: string) => boolean) | undefined;
  let isAtTop = true;
  let followsStatus = false;

  for (const line of body.split("\n")) {
    const isQuoted = closes !== undefined;
    closes = closes ? (closes(line) ? undefined : closes) : closerOf(line);
    const { 1: hashes = "", 2: name = "" } = (!isQuoted && line.startsWith("#") && HEADING.exec(line)) || NO_MATCH;
    const box = !isQuoted || marks.anyBox ? boxOf(line, marks) : undefined;
    if (note && ((hashes && hashes.length <= note.level) || (box && marks.tasksEndNotes))) note = undefined;
    if (hashes.length > 1) isAtTop &&= marks.head?.test(name) === true;

    const section = !note && hashes.length > 1 ? marks.notes?.exec(name)?.[0].toLowerCase() : undefined;
    if (note) note.lines.push(line);
    else if (section) {
      note = { lines: [line], level: section === STATUS ? 6 : hashes.length };
      pieces.push({ lines: note.lines, note: section });
    } else if (isAtTop && !isQuoted && isStatus(line, marks)) {
      followsStatus = !pieces.at(-1)?.lines.at(-1)?.trim();
      pieces.push({ lines: [line], note: STATUS });
      continue;
    } else if (followsStatus && line.trim() === "") pieces.at(-1)?.lines.push(line);
    else pieces.push({ lines: [line], box });
    followsStatus = false;
  }
  return pieces;
}

function closerOf(line: string): ((line: string) => boolean) | undefined {
  const fence = FENCE.exec(line)?.[1];
  if (fence) return (other) => other.trim().startsWith(fence) && /^[`~]+$/.test(other.trim());
  const section = NOTES_BEGIN.exec(line)?.[1];
  return section ? (other) => other.includes(`${section}:END`) : undefined;
}

function boxOf(line: string, { anyBox }: Marks): Box | undefined {
  const found = line.includes("[") && (anyBox ? ANY_BOX : BOX).exec(line);
  return found ? { before: found[1] ?? "", mark: found[2] ?? "", after: found[3] ?? "" } : undefined;
}

/** `Status: 404` may well be a requirement. */
function isStatus(line: string, { anyStatus }: Marks): boolean {
  const value = STATUS_LINE.exec(line)?.[1];
  return value !== undefined && (anyStatus === true || standingOf(value) !== undefined);
}

export const boxesIn = (pieces: readonly Piece[]): Box[] =>
  pieces.map(({ box }) => box).filter((box) => box !== undefined);

export const lineOf = ({ before, after }: Box, mark: string): string => before + mark + after;

/** The status that the text states, under a heading or in a line. */
export function statusIn(body: string, marks: Marks): string | undefined {
  const lines = piecesOf(body, marks).find(({ note }) => note === STATUS)?.lines ?? [];
  const text = lines.join("\n").replace(/<!--.*?(-->|$)/gs, (comment, end) => (end ? "" : comment));
  const first = text.replace(/^(?:[^\p{L}]*(?:current |story )?status)+/iu, "").trim();
  const amongOthers = lines.map((line) => STATUS_LINE.exec(line)?.[1] ?? "");
  return [first, ...amongOthers].find(standingOf) ?? (first || undefined);
}

function mayHaveProgress(body: string): boolean {
  const top = body.slice(0, body.indexOf("\n## ") + 1 || undefined);
  return /\[(?:[^ \]\n]?| ?[xX] ?)\]/.test(body) || /status/i.test(top);
}

/** What the text asks for. With no notes in its format and no progress in it, that is the text as it is. */
export function withoutProgress(body: string, marks: Marks): string {
  if (!marks.notes && !mayHaveProgress(body)) return body;
  const lines = piecesOf(body, marks)
    .filter(({ note }) => !note)
    .map(({ lines, box }) => (box ? lineOf(box, " ") : (lines[0] ?? "")));
  if (!marks.notes) return lines.join("\n").trimEnd();
  // Notes bring blank lines and rules with them, and so do the tools' editors.
  const asked = lines.map((line) => (marks.noise ? line.replace(marks.noise, "") : line));
  return asked.filter((line) => !/^(?:---+)?$/.test(line.trim())).join("\n");
}
