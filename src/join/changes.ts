import { raggedness } from "./blocks.js";
import { byPlace, type Edit, editsBetween, isInsertion, placesOf } from "./edits.js";
import { indentOf, type Lines, type Syntax } from "./syntax.js";

/** An edit in the place where it reads best, and the other places at which it gives the same text. */
export interface PlacedEdit extends Edit {
  readonly places: readonly Edit[];
}

/** What one side did to `base`, as its author would tell it: whole blocks added or removed, and single lines changed. */
export function changesBetween(base: Lines, side: Lines, syntax: Syntax): PlacedEdit[] {
  const edits = editsBetween(base, side).flatMap((edit) => lineByLine(base, edit));
  const changes: PlacedEdit[] = [];
  for (const [index, edit] of edits.entries()) {
    const places = placesOf(base, edit, changes.at(-1)?.end ?? 0, edits[index + 1]?.start ?? base.length);
    const scores = places.map(({ start, end, lines }) => raggedness([...base.slice(start, end), ...lines], syntax));
    const best = places.filter((_, at) => scores[at] === Math.min(...scores));
    const change = { ...(best.at(-1) ?? edit), places: best };
    const last = changes.at(-1);
    if (last && isInsertion(last) && isInsertion(change) && last.start === change.start) {
      const both = { start: last.start, end: last.end, lines: [...last.lines, ...change.lines] };
      changes.splice(-1, 1, { ...both, places: [both] });
    } else changes.push(change);
  }
  return changes;
}

/** Tells the lines that were changed from those that were added beside them, where that is plain to see. */
function lineByLine(base: Lines, edit: Edit): Edit[] {
  const { start, end, lines } = edit;
  const old = base.slice(start, end);
  const extra = lines.length - old.length;
  if (old.length === 0 || extra < 0) return [edit];
  const likenessAt = (offset: number): number =>
    old.reduce((least, line, index) => Math.min(least, likeness(line, lines[offset + index] ?? "")), 1);
  const scores = Array.from({ length: extra + 1 }, (_, offset) => likenessAt(offset));
  const best = scores.reduce((most, score) => Math.max(most, score));
  const offset = scores.indexOf(best);
  if (best < 0.5 || scores.lastIndexOf(best) !== offset) return [edit];
  return [
    { start, end: start, lines: lines.slice(0, offset) },
    ...old.map((_, at) => ({
      start: start + at,
      end: start + at + 1,
      lines: lines.slice(offset + at, offset + at + 1),
    })),
    { start: end, end, lines: lines.slice(offset + old.length) },
  ].filter((part) => part.lines.length > 0);
}

/** The share of the shorter line that the two have in common at their ends. A line that moved in or out has none. */
function likeness(before: string, after: string): number {
  if (indentOf(before) !== indentOf(after)) return 0;
  const [a, b] = [before.trim(), after.trim()];
  const most = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < most && a[head] === b[head]) head++;
  while (head + tail < most && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return most === 0 ? 0 : (head + tail) / most;
}

type Changes = readonly PlacedEdit[];
const spanOf = ({ start, end }: Edit): string => `${start} ${end}`;

/** Whether the change at `at` may take this place, without touching its side's other changes. */
const fits = (changes: readonly Edit[], at: number, place: Edit): boolean =>
  spanOf(place) === spanOf(changes[at] ?? place) ||
  ((changes[at - 1]?.end ?? -1) < place.start && place.end < (changes[at + 1]?.start ?? Number.POSITIVE_INFINITY));

/** Both sides' changes, in groups that touch. A change moves to the place of one of the other side's if it can. */
export function groupChanges(ours: Changes, theirs: Changes): [Edit[], Edit[]][] {
  const [a, b]: [Edit[], Edit[]] = [[...ours], [...theirs]];
  const offered = new Map(theirs.flatMap(({ places }, at) => places.map((place) => [spanOf(place), { place, at }])));
  const moved = new Set<number>();
  for (const [index, { places }] of ours.entries()) {
    for (const place of places.toReversed()) {
      const other = offered.get(spanOf(place));
      if (!other || moved.has(other.at) || !fits(a, index, place) || !fits(b, other.at, place)) continue;
      [a[index], b[other.at]] = [place, other.place];
      moved.add(other.at);
      break;
    }
  }
  const [groups, inOurs]: [[Edit[], Edit[]][], Set<Edit>] = [[], new Set(a)];
  let end = -1;
  for (const edit of [...a, ...b].sort(byPlace)) {
    if (edit.start > end) groups.push([[], []]);
    groups.at(-1)?.[inOurs.has(edit) ? 0 : 1].push(edit);
    end = Math.max(end, edit.end);
  }
  return groups;
}
