import { ok, type Result } from "../../common/result.js";
import type { Files } from "../files.js";

// Agents keep sprint-status.yaml by hand, so it is long and often not valid YAML. Its lines are read one by one.

/** `2-3-carts: done`, or `2-3-carts:` with `status: done` among the deeper lines below it. */
const ENTRY =
  /^(([ \t]+)["']?([^\s:#"']+)["']?:[ \t]*(?:\n(?<=\s["']?\d\S*[ \t]*\n)(?:\2[ \t].*\n)*?\2[ \t]+status:[ \t]*)?["']?)([\w-]+)/gm;

/** The epic and the story, as in `2.3.story`, `2-3-saved-carts`, `spec-2-3-carts` and `story-1.4a`. */
export const STORY_NUMBER =
  /^(?:(?:story|spec|epic)[-_ .]?)?(\d{1,3}[a-z]?)[-.](?:story[-_ .]?)?(\d{1,3}(?!\d)[a-z]?(?:[-.]\d+(?=[-.]|$))*)/i;

/** What the newer workflows write. It may bear the number of a story that it only follows up. */
export const IS_SPEC = /^(tech-)?spec-/;

function statusesIn(text: string): Map<string, string> {
  const section = text.slice(Math.max(0, text.search(/^development_status:/m)));
  return new Map([...section.matchAll(ENTRY)].map(([, , , story = "", status = ""]) => [story, status]));
}

/** Each story's status, by the name of its file. */
export function readSprintStatus(files: Files, path: string | undefined): Result<Map<string, string>> {
  const text = path === undefined ? ok("") : files.text(path);
  return text.ok ? ok(statusesIn(text.value)) : text;
}

/**
 * Which of the `keys` is a story's, given the `names` of all files. A file whose name was shortened is known by its
 * number. One that only shares the number of another, listed file is a note on that story or an old copy, and has none.
 */
export function keysOf(keys: readonly string[], names: readonly string[]): (name: string) => string | undefined {
  const numberOf = (name: string): string | undefined =>
    STORY_NUMBER.exec(name)?.slice(1).join("-").replaceAll(".", "-");
  const [listed, present] = [new Set(keys), new Set(names)];
  const byNumber = new Map(keys.map((key) => [numberOf(key), key]));
  return (name) => {
    if (listed.has(name)) return name;
    if (IS_SPEC.test(name)) return name.replace(IS_SPEC, "");
    const number = numberOf(name);
    const key = number && byNumber.get(number);
    if (!key) return name;
    if (present.has(key)) return undefined;
    return names.filter((other) => numberOf(other) === number).length === 1 ? key : name;
  };
}

/** `current`, with the status that `edited` gives one story. */
export function keepSprintStatus(story: string, current: string, edited: string): string {
  const status = statusesIn(edited).get(story);
  return current.replace(ENTRY, (line, start: string, _: string, key: string) =>
    key === story && status ? start + status : line,
  );
}
