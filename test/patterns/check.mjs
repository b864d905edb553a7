// Checks the regular expressions of src/ for backtracking that is worse than linear.
// Usage: npm run patterns -- [--changed | file...]
import { execFileSync } from "node:child_process";
import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";
import { top } from "../../scripts/load-source.mjs";
import { findPatterns } from "./find-patterns.mjs";

const here = join(top, "test/patterns");
if (!existsSync(join(here, "node_modules/@eslint-community/regexpp")))
  execFileSync("npm", ["ci"], { cwd: here, stdio: "inherit" });
const [{ check }, { partsOf }] = await Promise.all([import("recheck"), import("./simplify.mjs")]);

/** The search is seeded and bounded by steps, so a busy machine gives the same answer. */
const SEARCH = {
  timeout: 120_000,
  attackTimeout: null,
  incubationTimeout: null,
  seedingTimeout: null,
  recallTimeout: -1,
  randomSeed: 1,
  maxNFASize: 5000,
  maxIteration: 1,
  maxInitialGenerationSize: 60,
  maxGenerationSize: 10,
  crossoverSize: 5,
  mutationSize: 10,
  maxAttackStringSize: 10_000,
  attackLimit: 3_000_000,
};
/** A pattern may be polynomial, never exponential, if a comment on one of the lines above it says why that cannot hurt. */
const EXCUSE = /\/\/ Short input: \S/;
const FILE_EXCUSE = /^\/\/ Short input, in this file: \S/m;
const CACHE = process.env.PATTERNS_CACHE ?? join(here, "node_modules/.cache/verdicts.jsonl");

const { values, positionals } = parseArgs({ options: { changed: { type: "boolean" } }, allowPositionals: true });
const git = (...args) => execFileSync("git", args, { cwd: top, encoding: "utf8" }).split("\n");
const listed = values.changed
  ? [...git("diff", "--name-only", "--merge-base", "origin/main"), ...git("ls-files", "--others", "src")]
  : git("ls-files", "--cached", "--others", ...(positionals.length > 0 ? positionals : ["src"]));
const paths = listed.filter((path) => /^src\/.*\.ts$/.test(path) && existsSync(join(top, path)));
const texts = new Map(paths.map((path) => [path, readFileSync(join(top, path), "utf8")]));
const patterns = paths.flatMap((path) => findPatterns(path, texts.get(path)));

const cached = existsSync(CACHE) ? readFileSync(CACHE, "utf8").split("\n").filter(Boolean) : [];
const verdicts = Object.fromEntries(cached.map((line) => JSON.parse(line)));
const keyOf = ({ source, flags }) => `/${source}/${flags}`;
const unchecked = [...new Map(patterns.map((it) => [keyOf(it), it])).values()].filter((it) => !verdicts[keyOf(it)]);

async function verdictOn(pattern) {
  const faults = [];
  for (const { source, flags } of partsOf(pattern)) {
    const { status, complexity, attack, error } = await check(source, flags, SEARCH);
    if (status !== "safe")
      faults.push({ status, complexity: complexity?.summary ?? error.kind, attack: attack?.pattern });
  }
  return faults.find((it) => !it.complexity.includes("polynomial")) ?? faults[0] ?? { status: "safe" };
}

async function work() {
  for (let pattern = unchecked.pop(); pattern; pattern = unchecked.pop()) {
    const entry = [keyOf(pattern), await verdictOn(pattern)];
    verdicts[entry[0]] = entry[1];
    if (entry[1].status !== "unknown") appendFileSync(CACHE, `${JSON.stringify(entry)}\n`);
  }
}
mkdirSync(dirname(CACHE), { recursive: true });
await Promise.all(Array.from({ length: availableParallelism() }, work));

const isExcused = ({ path, line }) =>
  FILE_EXCUSE.test(texts.get(path)) || EXCUSE.test(texts.get(path).split("\n", line).slice(-3).join("\n"));
const slow = patterns.map((it) => ({ ...it, ...verdicts[keyOf(it)] })).filter(({ status }) => status !== "safe");
const faults = slow.filter((it) => !(it.complexity.includes("polynomial") && isExcused(it)));
for (const fault of faults)
  console.log(`${fault.path}:${fault.line}: ${fault.complexity}, on ${fault.attack}\n  ${keyOf(fault)}`);
console.log(`${patterns.length} patterns: ${faults.length} to mend, ${slow.length - faults.length} with short input.`);
if (faults.length > 0) console.log("CONTRIBUTING.md says how to mend one.");
process.exit(faults.length > 0 ? 1 : 0);
