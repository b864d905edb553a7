import { createTail, type Tail } from "./lines.js";

const FAILURE =
  /(?<![\w/.-])(?:\w{0,40}errors?|fail(?:s|ed|ures?|ing)?|not ok|panic(?:ked)?|traceback|fatal)(?![\w/-]|\.\w)|[✗✖✘×]/i;
/** A test that passes may have "error" in its name, a script in its command, and a summary counts none. */
const SUCCESS = /^\s*(?:[✓✔√>$+]|ok\b|pass\b|# Subtest|=== RUN|--- PASS)|\b(?:PASSED|ok)\s*(?:\[.{1,6}\])?$|^\W*warn/i;
const NONE = /\b(?:0|no|without) (?:errors?|fail\w*)|\b(?:errors?|fail\w*):? 0\b/gi;

const NODES_OWN_FRAME = /^ +at (?:[^(]{0,200}\()?node:[\w/]+:\d+:\d+\)?$/;

const MOST_LEAD_LINES = 3;
const LINES_BEFORE = 5;

const isFailure = (line: string): boolean => !SUCCESS.test(line) && FAILURE.test(line.replace(NONE, ""));

export const firstFailure = (output: string): string | undefined =>
  output.split("\n").find((line) => isFailure(line.slice(0, 500)));

/** A command's output from its first failure on. That is a guess, so what came just before follows it. */
export function failureFirst(output: string): string {
  const lines = output.split("\n").filter((line) => !NODES_OWN_FRAME.test(line));
  const at = lines.findIndex((line) => isFailure(line.slice(0, 500)));
  if (at <= MOST_LEAD_LINES) return lines.join("\n");
  // A linter indents its findings below the name of their file.
  const start = /^\s/.test(lines[at] ?? "") && /^\S+$/.test(lines[at - 1] ?? "") ? at - 1 : at;
  const before = lines.slice(Math.max(start - LINES_BEFORE, 0), start);
  const label = before.length < start ? `The last ${before.length} of the ${start} lines before that` : "Before that";
  return [...lines.slice(start), "", `[${label}:]`, ...before].join("\n");
}

const MOST_FIRST_CHARS = 2500;
const MOST_SEARCHED_CHARS = 2 ** 21;

/** The end of a command's output. Where that has lost the first failure, it begins with that. */
export function createFailureTail(): Tail {
  const tail = createTail();
  let first = "";
  let searched = 0;
  return {
    add(text) {
      tail.add(text);
      if (first.length >= MOST_FIRST_CHARS || (!first && searched > MOST_SEARCHED_CHARS)) return;
      searched += text.length;
      const lines = text.split("\n");
      const at = first ? 0 : lines.findIndex((line) => isFailure(line.slice(0, 500)));
      if (at >= 0) first += `${lines.slice(at).join("\n").slice(0, MOST_FIRST_CHARS)}\n`;
    },
    text() {
      const end = tail.text();
      const start = first.slice(0, MOST_FIRST_CHARS).replace(/\n.*$/, "");
      return end.includes(start.trimEnd()) ? end : `${start}\n…\n${end.slice(start.length + 3).replace(/^.*\n/, "")}`;
    },
  };
}
