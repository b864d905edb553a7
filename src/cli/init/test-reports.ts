import { posix } from "node:path";
import * as z from "zod";
import { parseJson } from "../../common/files.js";
import { ARIAL_FOLDER } from "../../engine/project.js";
import type { ProjectFiles } from "./project-files.js";
import type { Scripts } from "./toolchains/node-scripts.js";
import { present, type Toolchain } from "./toolchains/toolchain.js";

/** A test runner that writes a report with no new dependency. */
interface Reporter {
  /** The command that starts it, itself or in a script of package.json. */
  readonly runs: RegExp;
  /** The name of its report in Arial's folder, which git ignores; or the glob of those that it writes unasked. */
  readonly report: string;
  /** The variables to put before the command, and the arguments after it. */
  readonly ask?: (file: string) => { readonly before?: string; readonly after?: string };
  readonly isPossible?: (files: ProjectFiles) => boolean;
}

const has = (name: RegExp) => (files: ProjectFiles) => files.paths.some((path) => name.test(path));
const HAS_JAVA_TESTS = has(/(^|\/)src\/test\//);

// Short input: a command.
const REPORTERS: readonly Reporter[] = [
  {
    runs: /^(?!.*--test-reporter)(node|tsx) (\S+ )*--test( |$)/,
    report: "node-test.xml",
    // Node takes no option after the name of a file.
    ask: (file) => ({
      before: `NODE_OPTIONS="$NODE_OPTIONS --test-reporter=spec --test-reporter-destination=stdout --test-reporter=junit --test-reporter-destination=${file}"`,
    }),
  },
  {
    runs: /^vitest\b(?!.*--(outputFile|root))/,
    report: "vitest.xml",
    ask: (file) => ({ after: `--reporter=default --reporter=junit --outputFile.junit=${file}` }),
  },
  {
    runs: /^jest\b/,
    report: "jest.xml",
    ask: (file) => ({ before: `JEST_JUNIT_OUTPUT_FILE=${file}`, after: "--reporters=default --reporters=jest-junit" }),
    isPossible: (files) => files.read("package.json").includes('"jest-junit"'),
  },
  {
    runs: /python -m pytest$/,
    report: "pytest.xml",
    // Otherwise one file that does not load makes all tests seem to be gone.
    ask: (file) => ({ after: `--continue-on-collection-errors --junitxml=${file}` }),
  },
  {
    runs: /^go test /,
    report: "go-test.jsonl",
    ask: (file) => ({ after: `-json > ${file}` }),
    // Tests in another language would make each run seem to have left them out.
    isPossible: (files) => has(/_test\.go$/)(files) || !has(/test|spec\//i)(files),
  },
  { runs: /\bmvnw? -B verify$/, report: "**/target/*-reports/TEST-*.xml", isPossible: HAS_JAVA_TESTS },
  { runs: /\bgradlew? --no-daemon check$/, report: "**/build/test-results/**/*.xml", isPossible: HAS_JAVA_TESTS },
];

const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/\bjest\b/, "add jest-junit, and run Jest with --reporters=default --reporters=jest-junit"],
  [/\bcargo test\b/, 'run "cargo nextest run" with a [profile.default.junit] path in .config/nextest.toml'],
  [/\bunittest\b/, "run them with pytest --junitxml=<file>"],
  [/\brspec\b/, "add rspec_junit_formatter"],
  [/\bmocha\b/, "run Mocha with --reporter xunit --reporter-option output=<file>"],
  [/\bbun test\b/, "add --reporter=junit --reporter-outfile=<file>"],
];

const manifestSchema = z.object({ scripts: z.record(z.string(), z.string().catch("")) });
const scriptsIn = (files: ProjectFiles, path: string): Scripts =>
  parseJson(files.read(path), manifestSchema)?.scripts ?? {};

// Short input: a command.
const RUNS_SCRIPT = /^(?:CI=true )?(npm|pnpm|yarn|bun(?= run)) (?:run )?(\S+)$/;
// Short input: a command.
const RUNS_MEMBERS = /^(?:CI=true )?(npm(?= .*(?:--workspaces|-ws)\b)|pnpm(?= (?:--recursive|-r) ))(?=.* test\b)/;
const LAUNCHER = /^(?:[A-Z_]+=\S* |(?:npx|c8|nyc|cross-env) )*/;
const MOST_DEPTH = 3;

/** What `command` runs, one after the other. Only the `last` of its own script gets the arguments that it is given. */
function stepsOf(command: string, scripts: Scripts, depth = 0): { step: string; isLast: boolean }[] {
  const [, , name = ""] = RUNS_SCRIPT.exec(command) ?? [];
  const script = depth < MOST_DEPTH && Object.hasOwn(scripts, name) ? scripts[name] : undefined;
  if (script === undefined) return [{ step: command, isLast: depth <= 1 }];
  return script.split("&&").flatMap((part, index, { length }) =>
    stepsOf(part.trim(), scripts, depth + 1).map(({ step, isLast }) => ({
      step,
      isLast: isLast && index === length - 1,
    })),
  );
}

/** The runner that `steps` start, if they do so just once, since a second run would write over the report of the first. */
function reporterOf(steps: ReturnType<typeof stepsOf>, files: ProjectFiles): Reporter | undefined {
  if (steps.some(({ step }) => /[;|]|\bcd |NODE_OPTIONS/.test(step))) return undefined;
  return REPORTERS.find(({ runs, ask, isPossible }) => {
    const [only, second] = steps.filter(({ step }) => runs.test(step.replace(LAUNCHER, "")));
    return only && !second && (only.isLast || !ask?.("").after) && (isPossible?.(files) ?? true);
  });
}

/** Each package of a workspace writes a report into its own folder. That takes one runner for all of them. */
function reporterOfMembers({ members = [] }: Toolchain, files: ProjectFiles, isDirect: boolean): Reporter | undefined {
  const tested = members.map((path) => scriptsIn(files, path)).filter((scripts) => "test" in scripts);
  const [reporter, ...others] = new Set(tested.map((scripts) => reporterOf(stepsOf("npm test", scripts), files)));
  return others.length === 0 && (isDirect || !reporter?.ask?.("").after) ? reporter : undefined;
}

/** `toolchain`, with a `verify` that writes a test report; or with a note on how to get one. */
export function withTestReport(toolchain: Toolchain, files: ProjectFiles): Toolchain {
  if (!toolchain.verify || toolchain.lacksTests) return toolchain;
  const scripts = scriptsIn(files, "package.json");
  const commands = toolchain.verify.split(" && ");
  const noted = (note: string): string[] => [...toolchain.notes, note];

  for (const [index, command] of commands.entries()) {
    const steps = stepsOf(command, scripts);
    const isWorkspace = steps.some(({ step }) => RUNS_MEMBERS.test(step));
    const reporter = isWorkspace
      ? reporterOfMembers(toolchain, files, RUNS_MEMBERS.test(command))
      : reporterOf(steps, files);
    if (!reporter) continue;
    const { report, ask } = reporter;
    const own = `${ARIAL_FOLDER}/${`${files.folder.replace(/\W+/g, "-")}-${report}`.replace(/^-/, "")}`;
    const testReport = isWorkspace ? files.fromTop(`**/${report}`) : ask ? own : files.fromTop(report);
    const { before, after } = ask?.(isWorkspace ? report : posix.relative(`/${files.folder}`, `/${own}`)) ?? {};
    const asking = present(before, command, after && /^(CI=true )?npm /.test(command) && "--", after).join(" ");
    const verify = commands.with(index, asking).join(" && ");
    return { ...toolchain, verify, testReport, notes: noted(`Arial reads which tests ran from ${testReport}.`) };
  }
  const all = commands.flatMap((command) => stepsOf(command, scripts));
  const [, how = "have them write JUnit XML"] = ADVICE.find(([runs]) => all.some(({ step }) => runs.test(step))) ?? [];
  return {
    ...toolchain,
    notes: noted(`For Arial to know which tests ran, ${how}. Then name the file in "test-report".`),
  };
}
