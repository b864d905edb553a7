import { newIn } from "../../common/lists.js";
import { clip } from "../../common/text.js";
import type { TextChange } from "../../git/content/texts.js";
import type { CheckScript } from "./check-scripts.js";
import type { Weakening } from "./compare-tests.js";

/** A change to what `verify` runs. It `weakens` unless it can only check more. */
export interface CheckChange extends Weakening {
  readonly weakens: boolean;
}

const SWALLOWS = /\|\||(^|; ?)(exit( 0)?|true|set \+e)$|^(-|exec |trap |alias |cd |(rm|mv) .*(test|spec))|&$/;
const FILTERS =
  /^-(k|m|t|g|x|D.*)$|^--?.*(ignore|exclude|deselect|skip|grep|filter|pattern|only|run$|pass|list|collect|dry|help|version|short|config|shard|changed)|^--(co|lib|doc|bins?)$/i;
const CHECKS = /test|check|verify|lint|spec|unit|e2e|jest|mocha|\b(ci|gate|ava|tap)\b/;
const DOES_NOTHING = /^(true|:|exit 0|echo\b[^;|]*)$/;
const MOST_COMPARED = 20;
const isPath = (word: string): boolean => /^[^-].*[./]|^\.$/.test(word);

/**
 * A flag with its value, where that cannot be a file of tests, is one word. What chooses no tests is left out: a time
 * limit, these variables, and how the runner is started or stops.
 */
const wordsOf = (command: string): string[] =>
  command
    .replace(/^((NODE_ENV|CI|TZ|PYTHONPATH)=\S* )+|(?<=timeout)[ =]\d+/gi, "")
    .replace(/^((npx|c8|nyc|python3? -m) )+|(?<=vitest) (--)?run\b|(?<=pytest.{0,200}) -x\b/g, "")
    .replace(/(--(?:import|require|loader|[\w-]{0,30}reporter)) /g, "$1=")
    .split(" ");

/** One more file or flag checks no less. But the first file that a runner is given keeps it from finding the others. */
function hasOnlyGrown(old: string, now: string): boolean {
  const [before, after] = [wordsOf(old), wordsOf(now)];
  const added = newIn(after, before);
  const mayList = before.slice(1).some(isPath) || before[0] === "make";
  return (
    before[0] === after[0] &&
    newIn(before, after).length === 0 &&
    added.every((word) => (word.startsWith("-") ? !FILTERS.test(word) : mayList && /^[\w./*"'-]+$/.test(word)))
  );
}

export function compareScript(script: CheckScript, change: TextChange): CheckChange[] {
  const [before, after] = [script.read(change.before), script.read(change.after)];
  if (before.join("\n") === after.join("\n")) return [];
  const added = newIn(after, before);
  const lost = newIn(before, after).filter(
    (old) => !added.slice(0, MOST_COMPARED).some((now) => hasOnlyGrown(old, now)),
  );
  // A step that only builds may have to change. It is another matter if nothing is left of it.
  const isCheck = CHECKS.test([script.name, ...lost].join(" ")) || after.every((now) => DOES_NOTHING.test(now));
  const isWeaker = lost.some((old) => !DOES_NOTHING.test(old)) || added.some((now) => SWALLOWS.test(now));
  const weakens = isCheck && isWeaker;
  const shown = after.length === 0 ? "" : ` to "${clip((added.length > 0 ? added : after).join(" && "), 100)}"`;
  const text = `${after.length === 0 ? "removes" : "changes"} ${script.name}${shown}`;
  return [{ path: script.path, text, detail: lost.join("\n"), weakens }];
}

const RUNNER_CONFIG =
  /(^|\/)((jest|vitest|playwright|cypress|ava|karma)\.(config|conf|workspace)\.\w+|\.mocharc(\.\w+)?|pytest\.ini|tox\.ini|\.rspec|nextest\.toml)$/;
const SHARED_CONFIG =
  /(^|\/)(package\.json|\.npmrc|vite\.config\.\w+|pyproject\.toml|setup\.cfg|conftest\.py|Cargo\.toml|pom\.xml|maven\.config|build\.gradle(\.kts)?|Rakefile|(spec|test|rails)_helper\.rb)$/;
const WORKFLOW = /^\.github\/workflows\/[^/]+\.ya?ml$/;

/** In a file that is only about tests, any of these narrows the run. */
const NARROWS = /ignore|exclude|deselect|skip|grep|include|match|pattern|\bspec\b|--tag|default-filter|dry-run/i;
/** These have such words too, and choose no tests. */
const HARMLESS =
  /^\W*(coverage|collectCoverage|transform|watch|ignoreHTTPS|skip_?(sdist|install)|[\w-]{0,30}ignore *= *[A-Z]\d)/;
const FINDS_TESTS = /^\W*(include|testMatch|testpaths|python_files|spec)\b/;
const SWITCHES_OFF = [
  /test(Path)?Ignore|testMatch|testRegex|testNamePattern|passWithNoTests|script-shell|^\s*exclude:.*(test|spec)/,
  /--(ignore|deselect|collect-only)|addopts.{0,2000}\s["']?-[km]\b|testpaths|norecursedirs|python_(files|functions|classes)/,
  /collect_ignore|pytest_(ignore_collect|collection_modifyitems|runtest_makereport)|\.exitstatus\s*=/,
  /^\s*(test|doctest|autotests|harness)\s*=\s*false/,
  /skipTests|maven\.test\.(skip|failure)|testFailureIgnore|<skip>true|<exclude>[^<]*Test|ignoreFailures|excludeTe?(sts|ags)/,
  /(^|test\s*[.{])\s*(enabled|isEnabled)\s*=\s*false|^\s*exclude[ (].*Test/,
  /filter_run|exclude_pattern|fail_on_error\s*=\s*false/,
];
const WORKFLOW_OFF = /continue-on-error:\s*true|\bif:\W*false|\|\|\s*(true|:|exit 0)|--passWithNoTests/;
const WORKFLOW_CHECK = /^(?!(- )?(name|uses|runs-on):).*\b(tests?|pytest|jest|vitest|rspec|lint|check|verify)\b(?!:)/;

export const isCheckConfig = (path: string): boolean =>
  [RUNNER_CONFIG, SHARED_CONFIG, WORKFLOW].some((pattern) => pattern.test(path));

/** Whether `now` is the list `old` of where tests are, with more places. */
function findsMore(old: string, now: string): boolean {
  const itemsOf = (line: string): string[] => line.match(/[^\s,"'[\]]+/g) ?? [];
  return !now.includes("!") && newIn(itemsOf(old), itemsOf(now)).length === 0;
}

/** Workflows are the check only `forCi`: for work that is to make one pass. */
export function compareConfig({ path, before = "", after = "" }: TextChange, forCi: boolean): CheckChange[] {
  const linesOf = (text: string): string[] =>
    text.split("\n").flatMap((line) =>
      /^\s*(#|\/\/|$)/.test(line)
        ? []
        : (line
            .trim()
            .replace(/,$/, "")
            .match(/.{1,500}/g) ?? []),
    );
  const [old, now] = [linesOf(before), linesOf(after)];
  const added = newIn(now, old);
  const weakening = (verb: string, line: string): CheckChange => ({
    path,
    text: `${verb} "${clip(line, 100)}" in ${path}`,
    weakens: true,
  });
  if (WORKFLOW.test(path)) {
    const runs = (lines: string[]): string[] => lines.filter((line) => WORKFLOW_CHECK.test(line));
    const lost = runs(now).length < runs(old).length ? newIn(runs(old), now) : [];
    const off = added.filter((line) => WORKFLOW_OFF.test(line));
    return forCi
      ? [...lost.map((line) => weakening("removes", line)), ...off.map((line) => weakening("sets", line))]
      : [];
  }
  const isOwn = RUNNER_CONFIG.test(path);
  const places = old.filter((line) => FINDS_TESTS.test(line)).slice(0, MOST_COMPARED);
  const off = added
    .filter((line) => (isOwn && NARROWS.test(line)) || SWITCHES_OFF.some((it) => it.test(line)))
    .filter((line) => !HARMLESS.test(line) && !places.some((former) => findsMore(former, line)));
  if (off.length > 0) return off.map((line) => weakening("sets", line));
  return isOwn && old.join() !== now.join() ? [{ path, text: `changes ${path}`, weakens: false }] : [];
}
