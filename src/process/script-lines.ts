/** Shell syntax that can make several lines one command. */
const SPANS_LINES = /<<|(\\|&&|\|)\s*$|^\s*(if|for|while|until|case|function)\b|[({]\s*$/;
/** `[ -f x ] && …` and `grep -q x y && exit 1` are conditions: they have not failed where they do not hold. */
const IS_CONDITION = /^\s*(\[|test\b|command -v\b|#|!)|\b(exit|return|false)\b/;
const STOP_IF_FAILED = 'arial_status=$?; [ "$arial_status" = 0 ] || exit "$arial_status"; ';

const isWhole = (line: string): boolean => {
  const bare = line.replace(/\\.|'[^']*'|"(\\.|[^"\\])*"|(^|\s)#.*/g, "_");
  return !SPANS_LINES.test(bare) && !/['"`]/.test(bare) && bare.split(/[({]/).length === bare.split(/[)}]/).length;
};

/**
 * A script that ends at the first line that fails, as a workflow's `run` does. One line means what it means to the
 * shell. `set -e` passes over the failure of `! a`, and of `a` in `a && b`,
 * so where each line is a whole command that is checked too.
 */
export function everyLineCounts(script: string): string {
  const lines = script.trim().split("\n");
  if (lines.length === 1) return script;
  const isChain = (line = ""): boolean => (line.includes("&&") ? !IS_CONDITION.test(line) : /^\s*! /.test(line));
  const canCheck = lines.every(isWhole) && !/\bset \+e|\$\?/.test(script);
  return `set -e; ${lines.map((line, index) => (canCheck && isChain(lines[index - 1]) ? STOP_IF_FAILED + line : line)).join("\n")}`;
}
