import { applyEdits, type Edit, editsBetween, isInsertion } from "./edits.js";
import { bare, type Lines } from "./syntax.js";

// The last entry of a list or a chain ends otherwise than the rest: with no comma, or with a `;`. To add one, both
// sides change that line, and each ends its own last entry so.

/** What the line says, how that ends, and its comment and line end. */
function partsOf(line: string): { stem: string; ending: string; rest: string } {
  const { length } = bare(line).trimEnd();
  const stem = line.slice(0, length).replace(/([,;]|( &&)? ?\\| (\+|\|\|?|&&))$/, "");
  return { stem, ending: line.slice(stem.length, length), rest: line.slice(length) };
}

function endedAs(model: string, line: string): string {
  const { stem, rest } = partsOf(line);
  return stem + partsOf(model).ending + rest;
}

/** The edit's last line takes over the ending of the line that it replaces, which is now written as `opened`. */
interface Extension extends Edit {
  readonly opened: string;
}

function asExtension(base: Lines, edit: Edit): Extension | undefined {
  // Where both entries end in the same bracket, a diff takes the new one's for the old one's.
  const end = isInsertion(edit) ? edit.end + 1 : edit.end;
  const lines = [...edit.lines, ...base.slice(edit.end, end)];
  const [old, last] = [partsOf(base[end - 1] ?? ""), partsOf(lines.at(-1) ?? "")];
  const opened = lines.slice(0, isInsertion(edit) ? 1 : -1).find((line) => partsOf(line).stem === old.stem);
  if (!opened || !old.stem || !last.stem || last.ending !== old.ending) return undefined;
  return partsOf(opened).ending === old.ending ? undefined : { ...edit, end, lines, opened };
}

/** Has `join` see the lists that both sides extend with all entries ending alike, and then ends each as it was. */
export function withOpenLists(
  base: Lines,
  ours: Lines,
  theirs: Lines,
  join: (base: Lines, ours: Lines, theirs: Lines) => Lines | undefined,
): Lines | undefined {
  const edits = [ours, theirs].map((side) => editsBetween(base, side).map((edit) => asExtension(base, edit) ?? edit));
  const [a = [], b = []] = edits.map((all) => all.filter((edit): edit is Extension => "opened" in edit));
  const inTheirs = new Map(b.map(({ end, opened }) => [end, opened]));
  const shared = a.filter(({ end, opened }) => inTheirs.get(end) === opened);
  if (shared.length === 0) return join(base, ours, theirs);

  // A line that no text has marks where each list ends.
  const markOf = ({ end }: Edit): string => `\0${end}\n`;
  const lastLines = new Map(shared.map((edit) => [markOf(edit), base[edit.end - 1]]));
  const open = (edit: Edit | Extension): Edit =>
    "opened" in edit && lastLines.has(markOf(edit))
      ? { ...edit, lines: [...edit.lines.slice(0, -1), endedAs(edit.opened, edit.lines.at(-1) ?? ""), markOf(edit)] }
      : edit;
  const inBase = shared.map((edit) => ({ ...edit, start: edit.end - 1, lines: [edit.opened, markOf(edit)] }));
  const [left = [], right = []] = edits.map((all) => applyEdits(base, all.map(open)));
  return join(applyEdits(base, inBase), left, right)?.flatMap((line, index, lines) => {
    const model = lastLines.get(lines[index + 1] ?? "");
    return lastLines.has(line) ? [] : model === undefined ? line : endedAs(model, line);
  });
}

const gist = (text: string): string => text.replace(/[\s,()]/g, "");

/**
 * To add an entry, both sides may have laid out the same lines anew: a comma after the last entry, or `[]` on two
 * lines. This is the base in their layout, against which both sides only add.
 */
export function relaidBase(base: Lines, ours: Lines, theirs: Lines): Lines {
  const others = new Map(editsBetween(base, theirs).map((edit) => [edit.start, edit]));
  const relaid = editsBetween(base, ours).flatMap((edit) => {
    const other = others.get(edit.start);
    if (other?.end !== edit.end || isInsertion(edit)) return [];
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
    for (let line = lines[end]; line !== undefined; line = lines[++end]) {
      if (!wanted.startsWith(said + gist(line)) || (said === wanted && line.trim() === "")) break;
      said += gist(line);
    }
    if (said === wanted && said !== "") return lines.slice(start, end);
  }
  return undefined;
}
