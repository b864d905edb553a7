import { countLines } from "../git/content/line-counts.js";
import { stemOf } from "./formats/folders.js";
import { placeOf, type Spec } from "./spec.js";

// A number is not a spec's identity. People renumber specs, and tools give an old number to a new task.

const NUMBERED = /^(?:[a-z]+[-_ ])?(\d+(?:[-.]\d+)*)[-_ .]+(\p{L}.*)$/iu;
/** A spec's own name stands near its top. */
const MOST_LINES_TRIED = 5;

/** Whether `spec` is the one that was at `former.spec`, with no change but its number or name, in its text too. */
export function isRenumbered(spec: Spec, former: { readonly spec: string; readonly hash: string }): boolean {
  const [now, before] = [spec.path, former.spec].map((path) => NUMBERED.exec(stemOf(path)));
  if (!now || !before || (now[1] !== before[1] && now[2] !== before[2])) return false;
  const withOldName = (line: string): string => line.replaceAll(now[0], () => before[0]);
  const hasHash = (edit: (line: string) => string): boolean => spec.hashAfter?.(edit) === former.hash;
  if (hasHash(withOldName)) return true;

  const [from = "", to = ""] = [now[1], before[1]];
  // The file 2-03-carts may call itself story 2.3.
  const forms = [(number: string) => number, (number: string) => number.split(/[-.]/).map(Number).join(".")];
  return forms.some((form) => {
    const number = new RegExp(String.raw`(?<![\d.])${form(from).replaceAll(".", "\\.")}(?!\.?\d)`, "g");
    const withOldNumber = (line: string): string => line.replace(number, form(to));
    const lines = spec.text.split("\n").filter((line) => !line.includes(now[0]) && line.search(number) >= 0);
    return [...lines.slice(0, MOST_LINES_TRIED).map((line) => [line]), lines].some((chosen) =>
      hasHash((line) => (chosen.includes(line.trimEnd()) ? withOldNumber(line) : withOldName(line))),
    );
  });
}

/** Whether only a number, which its tool may have given out again, ties `spec` to what was at `path`. */
export const isKnownByNumber = (spec: Spec, path: string): boolean =>
  placeOf(spec.path) !== spec.path || (spec.id !== stemOf(spec.path) && stemOf(path) !== stemOf(spec.path));

/** Whether one text is an edit of the other: it has the same title, or half of the same lines. */
export function isEditOf(earlier: string, later: string): boolean {
  const [[title, ...before], [newTitle, ...after]] = [
    [...countLines(earlier.split("\n")).keys()],
    [...countLines(later.split("\n")).keys()],
  ];
  const saysSomething = (line: string): boolean => !/^(#|<!--)/.test(line);
  const [old, now] = [before.filter(saysSomething), new Set(after.filter(saysSomething))];
  return title === newTitle || (old.length > 0 && 2 * old.filter((line) => now.has(line)).length >= old.length);
}
