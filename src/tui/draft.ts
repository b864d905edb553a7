import { graphemes } from "./cells.js";
import type { Key } from "./keys.js";
import type { Draft } from "./scene.js";

/** Enough code units to hold any one character. */
const REACH = 64;

/** A line editor, with a shell's keys. */
export function edit({ before, after }: Draft, key: Key): Draft {
  if (key.type === "paste") return { before: before + key.text, after };
  if (key.type === "character") return { before: before + key.name, after };
  const previous = graphemes(before.slice(-REACH)).at(-1) ?? "";
  const next = graphemes(after.slice(0, REACH))[0] ?? "";
  const [shorterBefore, shorterAfter] = [before.slice(0, before.length - previous.length), after.slice(next.length)];
  switch (key.type === "named" && key.name) {
    case "left":
      return { before: shorterBefore, after: previous + after };
    case "right":
      return { before: before + next, after: shorterAfter };
    case "home":
    case "ctrl+a":
      return { before: "", after: before + after };
    case "end":
    case "ctrl+e":
      return { before: before + after, after: "" };
    case "backspace":
      return { before: shorterBefore, after };
    case "delete":
      return { before, after: shorterAfter };
    case "ctrl+w":
      return { before: before.slice(0, before.trimEnd().lastIndexOf(" ") + 1), after };
    case "ctrl+u":
      return { before: "", after };
    case "ctrl+k":
      return { before, after: "" };
    default:
      return { before, after };
  }
}
