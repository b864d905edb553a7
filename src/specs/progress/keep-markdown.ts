import { readYamlAsTyped } from "../../settings/yaml-as-typed.js";
import { splitFrontMatter } from "../front-matter.js";
import { type Box, boxesIn, lineOf, type Marks, type Piece, piecesOf, STATUS, withoutProgress } from "./pieces.js";
import { taskText } from "./tasks.js";

/** `current`, with the ticks, status and notes of `edited`. Nothing is taken away, and nothing else is changed. */
export function keepMarkdownProgress(current: string, edited: string, marks: Marks): string {
  const [ours, theirs] = [splitFrontMatter(current), splitFrontMatter(edited)];
  if (!ours.ok || !theirs.ok) return current;
  const { yaml, body } = ours.value;
  const head = current.slice(0, current.length - body.length);
  const keys = keepKeys(yaml, theirs.value.yaml, marks.keys ?? /^status$/);
  const newHead = yaml && readYamlAsTyped(keys).ok ? head.replace(yaml, () => keys) : head;

  const pieces = withTicks(piecesOf(body, marks), piecesOf(theirs.value.body, marks));
  // A note can swallow what follows it, as with a fence that is never closed.
  const isSame = (text: string): boolean => withoutProgress(text, marks).trim() === withoutProgress(body, marks).trim();
  const noted = join(withNotes(pieces, piecesOf(theirs.value.body, marks)));
  const kept = isSame(noted) ? noted : join(pieces);
  return newHead + (kept === body || !body.endsWith("\n") ? kept : `${kept.trimEnd()}\n`);
}

const join = (pieces: readonly Piece[]): string => pieces.flatMap(({ lines }) => lines).join("\n");

function keepKeys(ours: string, theirs: string, keys: RegExp): string {
  const entriesOf = (yaml: string): string[] => yaml.split(/^(?=[\w"'])/m);
  const keyOf = (entry: string): string => entry.slice(0, entry.indexOf(":"));
  const updates = new Map(
    entriesOf(theirs).flatMap((entry) => (keys.test(keyOf(entry)) ? [[keyOf(entry), entry]] : [])),
  );
  const kept = entriesOf(ours).map((entry) => {
    const update = updates.get(keyOf(entry));
    updates.delete(keyOf(entry));
    return update ?? entry;
  });
  return [...kept, ...updates.values()].join("");
}

/** A task is known by its words or, where they were changed, by its number, its beginning, or its place. */
function withTicks(ours: readonly Piece[], theirs: readonly Piece[]): Piece[] {
  const [mine, others] = [boxesIn(ours), boxesIn(theirs)];
  const numberOf = (box: Box): string | undefined => /^\W*([A-Z]{0,3}\d[\w.]*)/.exec(taskText(box))?.[1];
  const likenesses: ((box: Box, other: Box) => boolean)[] = [
    (box, other) => box.after === other.after,
    (box, other) => numberOf(box) !== undefined && numberOf(box) === numberOf(other),
    (box, other) => taskText(other).startsWith(taskText(box)),
    (box, other) => mine.length === others.length && mine.indexOf(box) === others.indexOf(other),
  ];
  const free = new Set(others);
  const marks = new Map<Box, string>();
  for (const isLike of likenesses) {
    for (const box of mine.filter((each) => !marks.has(each))) {
      const other = [...free].find((each) => isLike(box, each));
      if (other && free.delete(other)) marks.set(box, other.mark);
    }
  }
  return ours.map((piece) =>
    piece.box ? { ...piece, lines: [lineOf(piece.box, marks.get(piece.box) ?? piece.box.mark)] } : piece,
  );
}

function withNotes(ours: readonly Piece[], theirs: readonly Piece[]): Piece[] {
  const free = theirs.filter(({ note }) => note);
  const kept = ours.map((piece) => {
    const index = piece.note ? free.findIndex(({ note }) => note === piece.note) : -1;
    return index < 0 ? piece : (free.splice(index, 1)[0] ?? piece);
  });
  for (const piece of free) {
    const isLine = piece.note === STATUS && !piece.lines[0]?.startsWith("#");
    const afterTitle = kept.findIndex(({ lines }) => lines[0]?.startsWith("# ")) + 1;
    if (isLine) kept.splice(afterTitle, 0, { lines: ["", piece.lines[0] ?? ""] });
    else kept.push(...(kept.at(-1)?.lines.at(-1) ? [{ lines: [""] }] : []), piece);
  }
  return kept;
}
