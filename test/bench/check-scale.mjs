// `arial check` with 1,000 receipts, which between them name each of a report's 100,000 tests. A tenth have moved.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { arial, git, peakMemory, template } from "./rig.mjs";

const CHECK = ["check", "--report", "junit.xml"];
let specs;

function repository() {
  specs ??= template(20, 1000);
  const cwd = specs.copy();
  arial(cwd, "plan", "--mark-done");
  const suites = readdirSync(join(cwd, ".arial/done")).map((name, index) => {
    const path = join(cwd, ".arial/done", name);
    const receipt = JSON.parse(readFileSync(path, "utf8"));
    const file = `test/${receipt.id}.test.js`;
    const names = Array.from({ length: 100 }, (_, at) => `${receipt.id} handles case ${at} as its spec says`);
    writeFileSync(path, JSON.stringify({ ...receipt, tests: names.map((name) => ({ name, suite: file, file })) }));
    const now = index % 10 === 0 ? `moved/${file}` : file;
    const cases = names.map((name) => `<testcase classname="${now}" name="${name}" time="0.001">\n</testcase>\n`);
    return `<testsuite name="${now}">\n${cases.join("")}</testsuite>\n`;
  });
  git(cwd, "commit", "-qam", "Name the tests");
  writeFileSync(join(cwd, "junit.xml"), `<testsuites>\n${suites.join("")}</testsuites>\n`);
  return cwd;
}

export const checkScenarios = {
  "check-scale": { measures: { arial: () => arial(repository(), ...CHECK) }, figure: (m) => m.arial, most: 3 },
  "check-memory": { measures: { MB: () => peakMemory(repository(), ...CHECK) }, figure: (m) => m.MB, most: 300 },
};
