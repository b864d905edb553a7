import { applyEdits, editsBetween, isInsertion } from "./edits.js";

type Lines = readonly string[];

const gist = (text: string): string => text.replace(/[\s,()]/g, "");

/**
 * To add an entry, both sides may have laid out the same lines anew: a comma after the last entry, or `[]` on two
 * lines. This is the base in their layout, against which both sides only add.
 */
export function relaidBase(base: Lines, ours: Lines, theirs: Lines): Lines {
  const others = editsBetween(base, theirs);
  const relaid = editsBetween(base, ours).flatMap((edit) => {
    const other = others.find(({ start, end }) => start === edit.start && end === edit.end);
    if (!other || isInsertion(edit)) return [];
    const onlyOurs = editsBetween(edit.lines, other.lines).map((own) => ({ ...own, lines: [] }));
    const lines = runSaying(gist(base.slice(edit.start, edit.end).join("")), applyEdits(edit.lines, onlyOurs));
    return lines ? [{ ...edit, lines }] : [];
  });
  return applyEdits(base, relaid);
}

/** The run of `lines` that has this gist, with the bracket that closes it. */
function runSaying(wanted: string, lines: Lines): Lines | undefined {
  for (const start of lines.keys()) {
    let [said, end] = ["", start];
    for (const line of lines.slice(start)) {
      if (!wanted.startsWith(said + gist(line)) || (said === wanted && line.trim() === "")) break;
      said += gist(line);
      end++;
    }
    if (said === wanted && said !== "") return lines.slice(start, end);
  }
  return undefined;
}
