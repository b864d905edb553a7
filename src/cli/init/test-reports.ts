import * as z from "zod";
import { parseJson } from "../../common/files.js";
import { ARIAL_FOLDER } from "../../engine/project.js";
import type { ProjectFiles } from "./project-files.js";
import type { Toolchain } from "./toolchains/toolchain.js";

/** A test runner that writes a report with no new dependency. */
interface Reporter {
  /** The command that starts it, itself or as the last in a script of package.json. */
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
  { runs: /python -m pytest$/, report: "pytest.xml", ask: (file) => ({ after: `--junitxml=${file}` }) },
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
const RUNS_SCRIPT = /^(?:CI=true )?(npm|pnpm|yarn|bun(?= run)) (?:run )?(\S+)$/;
const LAUNCHER = /^(?:[A-Z_]+=\S* |(?:npx|c8|nyc|cross-env) )*/;

/** `toolchain`, with a `verify` that writes a test report; or with a note on how to get one. */
export function withTestReport(toolchain: Toolchain, files: ProjectFiles): Toolchain {
  if (!toolchain.verify || toolchain.lacksTests) return toolchain;
  const scripts = parseJson(files.read("package.json"), manifestSchema)?.scripts ?? {};
  const commands = toolchain.verify.split(" && ").map((command) => {
    const [, manager, name = ""] = RUNS_SCRIPT.exec(command) ?? [];
    return { command, manager, script: (Object.hasOwn(scripts, name) && scripts[name]) || command };
  });

  for (const [index, { command, manager, script }] of commands.entries()) {
    const steps = script.split("&&").map((step) => step.trim().replace(LAUNCHER, ""));
    const reporter = REPORTERS.find(
      ({ runs, isPossible }) => runs.test(steps.at(-1) ?? "") && (isPossible?.(files) ?? true),
    );
    // A second run would write over the report of the first.
    const isPlain =
      !/[;|]|\bcd |NODE_OPTIONS/.test(script) && steps.filter((step) => reporter?.runs.test(step)).length === 1;
    if (!reporter || !isPlain) continue;
    const name = `${files.folder.replace(/\W+/g, "-")}-${reporter.report}`.replace(/^-/, "");
    const testReport = reporter.ask ? `${ARIAL_FOLDER}/${name}` : files.fromTop(reporter.report);
    const { before, after } =
      reporter.ask?.(`${files.folder && `${files.folder.replace(/[^/]+/g, "..")}/`}${testReport}`) ?? {};
    const asking = [before, command, after && manager === "npm" && "--", after].filter(Boolean).join(" ");
    const verify = commands.map((other, at) => (at === index ? asking : other.command)).join(" && ");
    return {
      ...toolchain,
      verify,
      testReport,
      notes: [...toolchain.notes, `Arial reads which tests ran from ${testReport}.`],
    };
  }
  const [, how = "have them write JUnit XML"] =
    ADVICE.find(([runs]) => commands.some(({ script }) => runs.test(script))) ?? [];
  const note = `For Arial to know which tests ran, ${how}. Then name the file in "test-report".`;
  return { ...toolchain, notes: [...toolchain.notes, note] };
}
