/** Shell syntax that can make several lines one command. */
const SPANS_LINES = /<<|(\\|&&|\|)\s*$|^\s*(if|for|while|until|case|function)\b|[({]\s*$/;
/** `[ -f x ] && …` and `grep -q x y && exit 1` are conditions: they have not failed where they do not hold. */
// Short input: a setting.
const IS_CONDITION = /^\s*(\[|test\b|command -v\b|#|!)|&&\s*(\{.*[;\s])?(exit|return|false)\b/;
/** A workflow's `run` is Bash, and many a `/bin/sh` knows none of these. */
// Short input: a setting.
const NEEDS_BASH = /^#!.*\bbash\b|(^|[;&|(]|\b(if|then|do) )\s*(source |\[\[ |set -.*\bpipefail\b|shopt |pushd )/m;
/** The end of a line that does not go on in the next. */
// Short input: a setting.
const LINE_END = /(?<!\\|(?:&&|\|)\s*)\n/;
const STOP_IF_FAILED = 'arial_status=$?; [ "$arial_status" = 0 ] || exit "$arial_status"; ';

const isWhole = (line: string): boolean => {
  // Short input: a setting.
  const bare = line.replace(/\\[\s\S]|'[^']*'|"(\\.|[^"\\])*"|(^|\s)#.*/g, "_");
  return !SPANS_LINES.test(bare) && !/['"`]/.test(bare) && bare.split(/[({]/).length === bare.split(/[)}]/).length;
};

/**
 * A script that ends at the first line that fails, as a workflow's `run` does. One line means what it means to the
 * shell. `set -e` passes over the failure of `! a`, and of `a` in `a && b`,
 * so that is checked too, up to the first block of lines.
 */
function stopAtFailure(script: string): string {
  const lines = script.trim().split(LINE_END);
  if (!script.trim().includes("\n")) return script;
  const isChain = (line = ""): boolean => (line.includes("&&") ? !IS_CONDITION.test(line) : /^\s*! /.test(line));
  const lastChecked = /\bset \+e|\$\?/.test(script) ? 0 : [...lines, "{"].findIndex((line) => !isWhole(line));
  return `set -e; ${lines.map((line, index) => (index <= lastChecked && isChain(lines[index - 1]) ? STOP_IF_FAILED + line : line)).join("\n")}`;
}

/** What `/bin/sh` is given for the user's `script`. */
export function everyLineCounts(script: string): string {
  const strict = stopAtFailure(script);
  if (!NEEDS_BASH.test(script)) return strict;
  return `exec "$(command -v bash || echo /bin/sh)" -c '${strict.replaceAll("'", "'\\''")}'`;
}
