// One long story, played by a scripted agent. Each prompt is a file in test/prompts/, to be read in review: no order may
// contradict another, and nothing may be false. After a change to a prompt: npx vitest run test/story/prompts -u
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { TOP } from "../support/paths.js";
import { createProject } from "../support/project.js";

const spec = (tasks) => `---
needs: units
---
# Round durations

format(ms) in format.js rounds to the nearest unit. Support other languages somehow.

Closes #54

${tasks.map((task) => `- [ ] ${task}\n`).join("")}`;
const TASKS = ["Round to the nearest unit", "Add German", "Add French", "Publish the package to npm"];

const FILES = {
  ".arial/config.yml": "verify: sh check.sh\njudge: true\nprotect: LICENSE\nparallel: 2\n",
  "check.sh": `for n in $(seq 40); do echo "compiled module $n"; done
if grep -q 60s format.js; then echo 'FAIL format.test.js: 59999 ms is "60s", and not "1m"'; exit 1; fi
if grep -q 'format(ms, long)' cli.js && grep -q 'format(ms, locale)' format.js; then echo 'TypeError: true is no locale'; exit 1; fi
`,
  "README.md": "Formats durations.\n",
  "format.js": "format(ms)\n",
  "cli.js": "format(ms)\n",
  "specs/_context.md": "This library has no dependencies.\n",
  "specs/units.md": "# Add a table of units\n\nunits.js lists each unit with its length.\n",
  "specs/round.md": spec(TASKS),
};
const LONG = "# Print long names\n\nWith --long, the command prints `1 minute`.\n";

const verdict = (...requirements) =>
  `echo '${JSON.stringify({ requirements: requirements.map(([text, met, evidence]) => ({ text, met, evidence })) })}'`;
const say = (...paragraphs) => `cat <<'END'\n${paragraphs.join("\n\n")}\nEND`;
const tick = (word) => `sed -i '/${word}/s/\\[ ]/[x]/' specs/round.md`;
const WHOLE = "format() rounds to the nearest unit, and takes a locale: English or German.";
const PERSON = "Needs a person: Publish the package to npm";
const SUBJECT = "Commit: feat(format): Round, and speak German";

/** What the agent does at each call for "round", in order. */
const CALLS = {
  "1-implement": `echo 'rounds to 60s' >> format.js; ${tick("nearest unit$")}
${say("Commit: feat(format): Round to the nearest unit", "format() rounds to the nearest unit.", "NEEDS-INPUT: How is a language chosen?\n1. A second argument, format(ms, locale).\n2. A global setLocale().")}`,
  "2-after-answer-and-edit": `sed -i 's/format(ms)/format(ms, locale)/' format.js; ${tick("German")}
echo 'Formats durations, in two languages.' > README.md
${say(SUBJECT, WHOLE, PERSON)}`,
  "3-repair": `sed -i s/60s/1m/ format.js; ${say(SUBJECT, `${WHOLE} 59999 ms is "1m".`, PERSON)}`,
  "4-judge": verdict(
    ["It rounds", true, "format.js:2"],
    ["German", false, "no plurals"],
    [TASKS[3], false, "not done"],
  ),
  "5-revise": `echo plurals >> format.js; ${say(SUBJECT, `${WHOLE} German has plurals.`, PERSON)}`,
  "6-judge": `sign judged; landed long; ${verdict(["It rounds", true, "format.js:2"], ["German", true, "format.js:3"])}`,
  "7-resolve": `echo 'Formats durations, short or long, in two languages.' > README.md; echo 'format(ms, en, long)' > cli.js
${say(SUBJECT, `${WHOLE} The command passes its locale.`, PERSON)}`,
  "8-judge": verdict(["It rounds", true, "format.js:2"], ["German", true, "format.js:3"]),
  "9-fix": `echo 'rounds down below a second' >> format.js; ${say("Commit: fix(format): Never round up to a second", "999 ms stays 999 ms.")}`,
  "10-judge": verdict(["999 ms stays", true, "format.js:4"]),
};

const AGENT = `case $ID-$ARIAL_TASK in
units-implement) echo 'second minute' > units.js; ${say("Commit: feat: Add a table of units", "units.js exports UNITS, longest first.")}
;;
long-implement) sign long; await judged; echo 'Formats durations, short or long.' > README.md; echo 'format(ms, long)' > cli.js;;
round-*) n=$(grep -c ^round "$MEET/calls"); cp "$MEET/prompt-$ID-$ARIAL_TASK" "$MEET/told-$n"; case $n in
${Object.values(CALLS)
  .map((script, at) => `${at + 1}) ${script}\n;;`)
  .join("\n")}
esac;;
*) ${verdict(["It is there", true, "line 1"])};;
esac`;

const ownWords = (prompt) => prompt.replace(/^<([\w-]+)[^>\n]*>\n[\s\S]*?\n<\/\1>$/gm, "").match(/\S+/g).length;

test("every prompt of a long story, and the commits that it ends in", { timeout: 240_000 }, async () => {
  const project = createProject(FILES);
  expect((await project.run(AGENT)).by.round.question).toMatch(/chosen\?\n1\. .*\n2\. A global setLocale\(\)\.$/);
  await project.arial(["answer", "round", "The first: a second argument."]);
  project.commit({ "specs/round.md": spec(TASKS.filter((task) => task !== "Add French")), "specs/long.md": LONG });
  const { by } = await project.run(AGENT);
  expect([by.round.status, by.round.attention.map(({ code }) => code)]).toEqual(["done", ["open-tasks", "resolved"]]);
  expect(project.read("cli.js")).toBe("format(ms, en, long)\n");
  await project.arial(["fix", "round", "999 ms must not become 1s."]);
  expect((await project.run(AGENT)).code).toBe(0);

  const folder = join(TOP, "test/prompts");
  const steady = (text) => text.replace(/\b[0-9a-f]{7,12}\b/g, (hash) => "0".repeat(hash.length));
  const names = Object.keys(CALLS).map((name) => `${name.replace(/^\d-/, "0$&")}.txt`);
  for (const [at, name] of names.entries()) {
    const prompt = readFileSync(join(project.meet, `told-${at + 1}`), "utf8");
    await expect.soft(steady(prompt)).toMatchFileSnapshot(join(folder, name));
    expect.soft(ownWords(prompt), name).toBeLessThan(400);
  }
  expect(project.calls().filter((call) => call.startsWith("round"))).toHaveLength(names.length);
  const commits = project.git("log", "--reverse", "--grep=Arial-Workstream: round", "--format=%B---");
  await expect(`${commits}\n`).toMatchFileSnapshot(join(folder, "commits.txt"));
  expect(readdirSync(folder).filter((name) => ![...names, "commits.txt"].includes(name))).toEqual([]);
  const logged = (await project.arial(["logs", "round", "--prompts"])).stdout;
  expect(logged.match(/^--- \S+ \w+$/gm)).toHaveLength(names.length);
});
