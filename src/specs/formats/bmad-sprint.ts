import { ok, type Result } from "../../common/result.js";
import type { Files } from "../files.js";

// Agents keep sprint-status.yaml by hand, so it is long and often not valid YAML. Its lines are read one by one.

const ENTRY = /^([ \t]+["']?([^\s:#"']+)["']?:[ \t]*["']?)([\w-]+)/gm;

function statusesIn(text: string): Map<string, string> {
  const section = text.slice(Math.max(0, text.search(/^development_status:/m)));
  return new Map([...section.matchAll(ENTRY)].map(([, , story = "", status = ""]) => [story, status]));
}

/** Each story's status, by the name of its file. */
export function readSprintStatus(files: Files, path: string | undefined): Result<Map<string, string>> {
  const text = path === undefined ? ok("") : files.text(path);
  return text.ok ? ok(statusesIn(text.value)) : text;
}

/** `current`, with the status that `edited` gives one story. */
export function keepSprintStatus(story: string, current: string, edited: string): string {
  const status = statusesIn(edited).get(story);
  return current.replace(ENTRY, (line, start: string, key: string) =>
    key === story && status ? start + status : line,
  );
}
