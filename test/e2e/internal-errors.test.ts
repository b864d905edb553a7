import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, NODES, TOP } from "../support/paths.js";
import { createProject, specs } from "../support/project.js";
import { writeFiles } from "../support/sandpit.js";
import { createHostedProject } from "../support/workflow.js";

const KEY = "sk-ant-dummy-key-0001";

/** A module for `node --import` that stands in for a bug: it runs `fault` when Arial starts a program with `word`. */
function plant({ top }, word, fault = `throw new TypeError("planted ${KEY}")`) {
  writeFiles(top, {
    "fault.mjs": `
      import processes from "node:child_process";
      import { existsSync } from "node:fs";
      import { syncBuiltinESMExports } from "node:module";
      const { spawn } = processes;
      processes.spawn = (file, args, options) => {
        if (args.includes(${JSON.stringify(word)})) { ${fault} }
        return spawn(file, args, options);
      };
      syncBuiltinESMExports();`,
  });
  return join(top, "fault.mjs");
}

const runWith = (project, fault, args, node = process.execPath) =>
  project.spawn(node, ["--import", fault, CLI, ...args], { cwd: project.root, env: { ANTHROPIC_API_KEY: KEY } }).exited;

/** The frame that started git must name the function, the file and the line that do so. */
function expectSourceStack(text) {
  const [, name, file, line] = /at (\w+) \((src\/git\/[\w-]+\.ts):(\d+):\d+\)/.exec(text) ?? [];
  const source = readFileSync(join(TOP, file), "utf8").split("\n");
  expect(source[line - 1]).toContain("spawn(");
  expect(source.slice(0, line).findLast((text) => text.includes("function "))).toContain(`function ${name}(`);
  expect(text).toContain("please report it");
  expect(text).not.toContain(KEY);
}

test.each(NODES)("on %s, a bug fails a workstream as internal, with its stack in the log", async (_, node) => {
  const project = createProject(specs({ a: "" }));
  const { code, stdout } = await runWith(project, plant(project, "merge"), ["run", "--json", ...project.agent()], node);
  expect([code, JSON.parse(stdout).workstreams[0].error.code]).toEqual([1, "internal"]);
  expect(stdout).not.toContain(KEY);
  expectSourceStack((await project.arial(["logs", "a"])).stdout);

  expect((await project.run()).code).toBe(0);
  expect([project.landed(), project.calls()]).toEqual([["a"], ["a implement"]]);
});

test("a failure of git itself stays git, with no stack", async () => {
  const project = createProject(specs({ a: "" }));
  const fault = plant(project, "add", 'args = ["add", "no-such-file"]');
  const { stdout } = await runWith(project, fault, ["run", "--json", ...project.agent()]);
  expect(JSON.parse(stdout).workstreams[0].error).toEqual({
    code: "git",
    message: expect.stringContaining("no-such-file"),
  });
});

test("a bug outside a run is reported by the CLI and by the Action", async () => {
  const project = await createHostedProject(specs({ a: "" }));
  const fault = plant(project, "rev-parse");
  const { code, stderr } = await runWith(project, fault, ["plan"]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^error: \(internal\)/)]);
  expectSourceStack(stderr);

  const job = await project.job({ env: { NODE_OPTIONS: `--import=${fault}` }, inputs: { "anthropic-api-key": KEY } });
  expect([job.code, job.status]).toEqual([1, "failed"]);
  for (const text of [job.errors, job.summary]) expectSourceStack(text);
});

test.each([
  ["a callback", 'throw new RangeError("stray")'],
  ["a promise that nobody awaits", 'Promise.reject(new RangeError("stray"))'],
])("an exception in %s stops the agents and keeps their work", async (_, fault) => {
  const project = createProject(specs({ a: "" }));
  const later = `setInterval(() => { if (existsSync("${project.meet}/working")) ${fault} }, 20).unref()`;
  const agent = project.agent("echo half > a.txt; sign working; await never");
  const { code, stdout, stderr } = await runWith(project, plant(project, "rev-parse", later), [
    "run",
    "--json",
    ...agent,
  ]);
  const [workstream] = JSON.parse(stdout).workstreams;
  expect([code, workstream.error.code]).toEqual([1, "internal"]);
  expect(stderr).toMatch(/error: \(internal\).*\nRangeError: stray\n +at /);
  expect(project.git("show", `${workstream.branch}:a.txt`)).toBe("half");
});
