// Measures dist/cli.js against the targets in docs/performance.md.
// Usage: npm run bench -- [--rounds 3] [--ralphy] [scenario...]
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { checkScenarios } from "./check-scale.mjs";
import { kiroScenario } from "./kiro.mjs";
import { largeInputScenarios } from "./large-inputs.mjs";
import { arial, checkMerged, hasRalphy, peakMemory, TOOLS, template, time } from "./rig.mjs";
import { sharedFileScenarios } from "./shared-files.mjs";
import { verifyRunScenarios } from "./verify-runs.mjs";

const options = { rounds: { type: "string", default: "3" }, ralphy: { type: "boolean" } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });

const INSTANT = 'echo "$ID" > "$ID.txt"';
const UNEVEN = `case $ID in *04|*08|*12|*16) sleep 5;; *) sleep 1;; esac; ${INSTANT}`;
const NOISY = `yes 'a line of output, of the length that a test runner might print' | head -c 500000000; head -c 500000000 /dev/zero | tr '\\0' x; touch t0001.txt`;

const templates = new Map();
function repository(files, tasks) {
  const key = `${files} ${tasks}`;
  if (!templates.has(key)) templates.set(key, template(files, tasks));
  return templates.get(key).copy();
}

const job = (tool, files, tasks, agent, flags) => () => {
  const cwd = repository(files, tasks);
  const seconds = TOOLS[tool](cwd, tasks, agent, flags);
  checkMerged(cwd, tasks, tool);
  return seconds;
};
const eachTool = (agent) =>
  Object.fromEntries(
    ["arial", "plain", ...(values.ralphy ? ["ralphy"] : [])].map((tool) => [tool, job(tool, 2800, 16, agent)]),
  );
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** Each has what it measures, and a figure made of the medians, which must stay at or below `most`. */
const SCENARIOS = {
  instant: { measures: eachTool(INSTANT), figure: (m) => m.arial / m.plain, most: 0.5 },
  "first-release": {
    measures: { arial: job("arial", 2800, 16, INSTANT), "4e860d9": job("first", 2800, 16, INSTANT) },
    figure: (m) => m.arial / m["4e860d9"],
    most: 1,
  },
  uneven: { measures: eachTool(UNEVEN), figure: (m) => m.arial / 11, most: 1.1 },
  ...sharedFileScenarios(values.ralphy),
  verify: {
    measures: { arial: job("arial", 20, 16, INSTANT, ["--parallel", "16", "--verify", "sleep 2"]) },
    figure: (m) => m.arial / 32,
    most: 0.3,
  },
  ...verifyRunScenarios,
  "run-scale": {
    measures: { 20: job("arial", 20, 20, INSTANT), 200: job("arial", 20, 200, INSTANT) },
    figure: (m) => m[200] / m[20],
    most: 11,
  },
  "plan-scale": {
    measures: { 200: () => arial(repository(20, 200), "plan"), 2000: () => arial(repository(20, 2000), "plan") },
    figure: (m) => m[2000] / m[200],
    most: 11,
  },
  ...largeInputScenarios,
  ...checkScenarios,
  kiro: kiroScenario,
  idle: {
    measures: {
      arial() {
        const cwd = repository(20, 200);
        arial(cwd, "plan", "--mark-done");
        return median(Array.from({ length: 9 }, () => arial(cwd, "run")));
      },
      node: () => median(Array.from({ length: 9 }, () => time(".", process.execPath, ["-e", "0"]))),
    },
    figure: (m) => m.arial / m.node,
    most: 5,
  },
  memory: {
    measures: {
      MB() {
        const cwd = repository(20, 1);
        const peak = peakMemory(cwd, "run", "--agent-command", NOISY);
        checkMerged(cwd, 1);
        return peak;
      },
    },
    figure: (m) => m.MB,
    most: 200,
  },
};

const ON_STAND_IN = ["shards", "waking", "each"];
const NAMES = [...Object.keys(SCENARIOS), ...ON_STAND_IN];
const chosen = positionals.length > 0 ? positionals : NAMES;
const unknown = chosen.find((name) => !NAMES.includes(name));
if (unknown || !(Number(values.rounds) >= 1)) {
  console.error(`Usage: npm run bench -- [--rounds N] [--ralphy] [${NAMES.join(" | ")}]...`);
  process.exit(2);
}
if (values.ralphy && !hasRalphy()) {
  console.error('--ralphy needs ralphy-cli. Install it with "npm ci --prefix test/bench".');
  process.exit(2);
}
console.log(
  `Node ${process.version}, ${availableParallelism()} cores; medians of ${values.rounds} interleaved rounds, in seconds unless named.`,
);

for (const name of chosen.filter((name) => name in SCENARIOS)) {
  const { measures, figure, most } = SCENARIOS[name];
  const samples = Object.fromEntries(Object.keys(measures).map((key) => [key, []]));
  for (let round = 0; round < Number(values.rounds); round++) {
    for (const [key, measure] of Object.entries(measures)) samples[key].push(measure());
  }
  const medians = Object.fromEntries(Object.entries(samples).map(([key, numbers]) => [key, median(numbers)]));
  const result = figure(medians);
  const parts = Object.entries(medians).map(([key, value]) => `${key}: ${value.toPrecision(3)}`);
  const verdict = Number.isNaN(result) ? "needs --ralphy;" : result <= most ? "met   " : "MISSED";
  const shown = Number.isNaN(result) ? "" : result.toPrecision(3);
  console.log(`${name.padEnd(12)} ${shown.padEnd(6)} at most ${String(most).padEnd(5)} ${verdict} ${parts.join(", ")}`);
  if (result > most) process.exitCode = 1;
}

// These need the tests' stand-in for GitHub, so they run under their runner, once.
const hosted = chosen.filter((name) => ON_STAND_IN.includes(name));
if (hosted.length > 0) {
  const { startVitest } = await import("vitest/node");
  await startVitest("test", hosted, { config: "test/bench/vitest.config.ts", run: true });
}
