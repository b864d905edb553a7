import { posix } from "node:path";
import type { Problem } from "../../common/problem.js";
import { isFollowUpPath } from "../../specs/follow-up.js";
import type { Spec } from "../../specs/spec.js";

// When the target fails `verify` by itself: whether some work has any bearing on that. It is judged from the output.

const FAILURE = /fail|error|not ok|panic|not found|no such|cannot|missing|[✗✖✘×]/i;
/** Output as long as this has lost its beginning. */
const CUT_CHARS = 7000;
const FILE_NAME = /[\w@-][\w@.-]{0,255}\.[a-z]\w{0,5}\b|\b(?:Makefile|Justfile|Rakefile)\b/g;
const MENDS =
  /\b(fix|repair|mend) (\w+ ){0,3}(build|ci|lint\w*|verify|tests?|checks?|base)\b|\b(pass|green) again\b|\b(failing|broken|red) (\w+ )?(test|build|check|ci|base|main)|\b(tests?|build|checks?|ci) (is|are) (failing|broken|red)\b/i;
const FIXES = /\b(fix(es)?|(hot|bug)fix|repairs?|mends?|bug|broken|regression|green)\b|\bmake (\S+ ){1,4}pass\b/i;

/** The lines that say what failed, without the counts, times and line numbers that differ from run to run. */
function failureLines({ output = "" }: Problem): Set<string> {
  const lines = output.split("\n").filter((line) => line.trim());
  const telling = lines.filter((line) => FAILURE.test(line));
  const steady = (line: string): string => line.replace(/\b\d[\d.]*(m?s)?\b|\d[\d_:.TZ-]{5,}/g, "0").trim();
  return new Set((telling.length > 0 ? telling : lines).map(steady));
}

/** Whether all that is wrong without the work is still wrong with it. */
export function isSameFailure(without: Problem, withWork: Problem): boolean {
  if (without.message !== withWork.message) return false;
  const [before, after] = [failureLines(without), failureLines(withWork)];
  const isCut = (withWork.output?.length ?? 0) > CUT_CHARS;
  if (isCut && [...after].every((line) => before.has(line))) return true;
  return before.size === 0 ? after.size === 0 : [...before].every((line) => after.has(line));
}

const evidenceOf = (command: string, failure: Problem): string => [command, ...failureLines(failure)].join("\n");

/** Whether the command, or what it says has failed, names one of `paths`. */
export function namesAny(command: string, failure: Problem, paths: readonly string[]): boolean {
  const words = new Set(evidenceOf(command, failure).match(/(?<![\w@.-])[\w@.-]*\w/g));
  return paths.some((path) => words.has(posix.basename(path)));
}

/** Whether the command or its errors name a file that the text names too. `key` says when two names are one. */
function sharesFile(text: string, evidence: string, key = (name: string): string => name): boolean {
  const files = new Set(evidence.match(FILE_NAME)?.map(key));
  return (text.match(FILE_NAME) ?? []).some((name) => files.has(key(name)));
}

/** Whether a spec reads as if it sets out to mend this failure. */
export function mayMend(spec: Pick<Spec, "path" | "text">, command: string, failure: Problem): boolean {
  if (isFollowUpPath(spec.path) || MENDS.test(spec.text)) return true;
  const missingScript = /(?:missing script|no rule to make target):? ["'`]?([\w:-]+)/i.exec(failure.output ?? "")?.[1];
  if (missingScript && spec.text.includes(missingScript) && /\b(script|target)s?\b/i.test(spec.text)) return true;
  // A script need have no extension, and `make` does not name its file.
  const scripts = command.match(/(?<=^|\s|\.\/)[\w-]+(\/[\w-]+)+(?=\s|$)|(?<=\.\/)[\w-]+(?=\s|$)/g) ?? [];
  const makefile = /^[ \t]*make\b/m.test(command) ? "Makefile" : "";
  if (scripts.some((path) => spec.text.includes(path) && failure.output?.includes(`${path}: `))) return true;
  return sharesFile(spec.text, `${makefile} ${evidenceOf(command, failure)}`);
}

/** Whether a spec is worth starting all the same. Its work is kept either way, so less is asked than for a repair. */
export function isWorthStarting(spec: Pick<Spec, "path" | "text">, command: string, failure: Problem): boolean {
  const subjectOf = (name: string): string => name.replace(/^test_|(_test|_spec)?\..*/gi, "").toLowerCase();
  return (
    mayMend(spec, command, failure) ||
    FIXES.test(`${spec.path} ${spec.text}`) ||
    sharesFile(spec.text, failure.output ?? "", subjectOf)
  );
}
