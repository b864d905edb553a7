import type { PlacedEdit } from "./changes.js";
import { areSame, type Edit, isInsertion } from "./edits.js";

type Changes = readonly PlacedEdit[];

/** Both sides' changes, each where it fits the other side's best, less those that are part of one of the other's. */
export function arrange(ours: Changes, theirs: Changes): [Changes, Changes] {
  const [a, b] = bringTogether(ours, theirs);
  const left = keepApart(a, b);
  const right = keepApart(b, left);
  const own = (changes: Changes, others: Changes): Changes =>
    changes.filter((change) => !others.some((other) => includes(other, change)));
  return [own(left, right), own(right, left)];
}

const spanOf = ({ start, end }: Edit): string => `${start} ${end}`;

/** Whether the change at `at` may take this place, without touching its side's other changes. */
const fits = (changes: Changes, at: number, place: Edit): boolean =>
  spanOf(place) === spanOf(changes[at] ?? place) ||
  ((changes[at - 1]?.end ?? -1) < place.start && place.end < (changes[at + 1]?.start ?? Number.POSITIVE_INFINITY));

/** Moves each change to the place of one of the other side's, where it reads as well there, so that they meet. */
function bringTogether(ours: Changes, theirs: Changes): [Changes, Changes] {
  const [a, b] = [[...ours], [...theirs]];
  const offered = new Map(theirs.flatMap(({ places }, at) => places.map((place) => [spanOf(place), { place, at }])));
  const moved = new Set<number>();
  for (const [index, { places }] of ours.entries()) {
    for (const place of places.toReversed()) {
      const other = offered.get(spanOf(place));
      if (!other || moved.has(other.at) || !fits(a, index, place) || !fits(b, other.at, place)) continue;
      a[index] = { ...place, places: [] };
      b[other.at] = { ...other.place, places: [] };
      moved.add(other.at);
      break;
    }
  }
  return [a, b];
}

/** Moves each change out of the other side's, as where two blocks are removed and both take the blank line between. */
function keepApart(changes: Changes, others: Changes): Changes {
  const isFree = ({ start, end }: Edit): boolean => !others.some((other) => other.start < end && start < other.end);
  const placed = [...changes];
  for (const [at, change] of changes.entries()) {
    if (change.places.length < 2 || isFree(change)) continue;
    const place = change.places.findLast((other) => isFree(other) && fits(placed, at, other));
    if (place) placed[at] = { ...place, places: [] };
  }
  return placed;
}

/** Whether `whole` does what `part` does, and more. */
function includes(whole: Edit, part: Edit): boolean {
  const { start, end, lines } = part;
  if (start < whole.start || whole.end < end || isInsertion(whole)) return false;
  if (spanOf(whole) === spanOf(part) && areSame(whole.lines, lines)) return false;
  if (lines.length === 0) return whole.lines.length === 0;
  // What `part` removes beyond its own lines, `whole` may have changed.
  if (lines.length < end - start || !/\w/.test(lines.join(""))) return false;
  return (
    (start === whole.start && areSame(whole.lines.slice(0, lines.length), lines)) ||
    (end === whole.end && areSame(whole.lines.slice(-lines.length), lines))
  );
}
