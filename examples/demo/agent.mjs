// The demo's agent. It is a script, not a model: it copies prepared answers and makes prepared edits.
// It gets what any `command` agent gets: a worktree, the prompt on stdin, ARIAL_WORKSTREAM and ARIAL_TASK.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const { ARIAL_WORKSTREAM: id, ARIAL_TASK: task } = process.env;

/** Slowly enough to watch. */
async function step(text, act) {
  console.log(text);
  await sleep(400);
  await act();
}

const edit = (path, change) => step(`Editing ${path}`, () => writeFileSync(path, change(readFileSync(path, "utf8"))));
const rename = (path) => edit(path, (text) => text.replaceAll("split", "words"));
const addExport = (name) => edit("src/index.js", (text) => `${text}export { ${name} } from "./${id}.js";\n`);

if (task === "implement") {
  const answer = fileURLToPath(new URL(`answers/${id}`, import.meta.url));
  await step(`Writing the code and the tests for ${id}`, () => cpSync(answer, ".", { recursive: true }));
  if (id === "slugify") {
    for (const path of ["src/words.js", "src/index.js", "test/words.test.js"]) await rename(path);
    await addExport("slugify");
  }
  if (id === "title-case") {
    await addExport("titleCase");
    // It finishes second, so that it is always the one to meet the conflict.
    while (!execFileSync("git", ["log", "main"]).includes("Add slugify")) await sleep(200);
  }
  console.log("Done.");
} else if (task === "resolve") {
  await edit("src/index.js", (text) => text.replace(/^([<=>]{7}|export \{ split \}).*\n/gm, ""));
  console.log("Kept both new exports.");
} else {
  await rename("src/title-case.js");
  console.log("split was renamed to words meanwhile; titleCase now follows.");
}
