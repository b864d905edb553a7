// The demo's agent. It is a script, not a model: it copies prepared answers and makes prepared edits.
// It gets what any `command` agent gets: a worktree, the prompt on stdin, ARIAL_WORKSTREAM and ARIAL_TASK.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { verdictOn } from "./judge.mjs";

const { ARIAL_WORKSTREAM: id, ARIAL_TASK: task } = process.env;

/** Slowly enough to watch. */
async function step(text, act) {
  // What goes to stdout is the closing message.
  console.error(text);
  await sleep(400);
  await act();
}

const edit = (path, change) => step(`Editing ${path}`, () => writeFileSync(path, change(readFileSync(path, "utf8"))));
const rename = (path) => edit(path, (text) => text.replaceAll("split", "words"));
const addExport = (name) => edit("src/index.js", (text) => `${text}export { ${name} } from "./${id}.js";\n`);

const copyAnswer = () => cpSync(fileURLToPath(new URL(`answers/${id}`, import.meta.url)), ".", { recursive: true });

async function implement() {
  if (id === "truncate") {
    return 'NEEDS-INPUT: The limit is 10 characters, but "Hello, wide…" has 12. Is the limit right, or the example?';
  }
  await step(`Writing the code and the tests for ${id}`, copyAnswer);
  if (id === "slugify") {
    for (const path of ["src/words.js", "src/index.js", "test/words.test.js"]) await rename(path);
    await addExport("slugify");
    return "Added slugify, and renamed split to words.";
  }
  if (id === "title-case") {
    await addExport("titleCase");
    // It finishes second, so that it is always the one to meet the conflict.
    while (!execFileSync("git", ["log", "main"]).includes("Add slugify")) await sleep(200);
    return "Added titleCase.";
  }
  // It forgets a requirement, and its test too, so that only the judge can notice.
  await edit("src/cli.js", (text) => text.replace(/.*exitCode.*\n/, ""));
  await edit("test/cli.test.js", (text) => text.replace(/.*unknown command.*\n/, ""));
  return "Added the command line.";
}

async function resolve() {
  await edit("src/index.js", (text) => text.replace(/^([<=>]{7}|export \{ split \}).*\n/gm, ""));
  return "Kept both new exports.";
}

async function repair() {
  if (!readFileSync(0, "utf8").includes("An earlier answer was refused")) {
    await step("Deleting a test that fails", () => rmSync("test/words.test.js"));
    return "That test was out of date.";
  }
  await rename("src/title-case.js");
  return "split was renamed to words meanwhile; titleCase now follows.";
}

async function revise() {
  await step("Setting the exit code, with a test", copyAnswer);
  return "An unknown command now exits with 2.";
}

const judge = () => JSON.stringify(verdictOn(id));

console.log(await { implement, resolve, repair, revise, judge }[task]());
