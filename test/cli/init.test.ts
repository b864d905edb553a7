import { chmodSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { createProject, specs } from "../support/project.js";
import { writeFiles } from "../support/sandpit.js";
import { PROJECTS } from "./projects.js";

const CONFIG = ".arial/config.yml";

async function init(project, args = [], options = {}) {
  const { code, stdout, stderr } = await project.arial(["init", ...args], options);
  return { code, stdout, stderr, config: parse(project.read(CONFIG)) };
}

test("a new project gets the better choices, and is told what was found", async () => {
  const project = createProject(PROJECTS.npm);
  const { stdout, config } = await init(project);
  expect(config).toEqual({
    specs: "specs",
    setup: "npm ci",
    "setup-inputs": ["package.json", "package-lock.json"],
    verify: expect.stringMatching(/^NODE_OPTIONS=".* --test-reporter=junit .*" npm test$/),
    "test-report": ".arial/node-test.xml",
    "verify-parallel": 2,
    agent: "claude",
    "budget-usd": 20,
    prove: true,
    hold: "attention",
    "on-close": "drop",
  });
  expect(project.read(CONFIG)).toMatch(/^# yaml-language-server: \$schema=[\s\S]*^# judge: true # .*Costs/m);
  expect(stdout).toMatch(/^Found npm, by package-lock\.json\.[\s\S]*Found no agent on the PATH/);
});

test("where it cannot tell it leaves a comment, and the config still runs", async () => {
  const project = createProject();
  expect((await init(project, ["--agent", "command"])).stderr).toContain("Add --agent-command");
  const { stdout } = await init(project, ["--agent-command", "echo 'a: #b' > made"]);
  expect([stdout, project.read(CONFIG)]).toEqual([
    expect.stringContaining("Cannot tell how the tests are run"),
    expect.stringMatching(/^# verify: /m),
  ]);
  project.write({ "specs/a.md": "# A\n\nDo it.\n" });
  expect([(await project.arial(["run"])).code, project.read("made")]).toEqual([0, "a: #b\n"]);
  expect(await init(project, ["--agent", "codex"])).toMatchObject({ code: 2, config: { agent: "command" } });
});

test("the command that init advises in place of a missing agent runs as it is", async () => {
  const project = createProject(specs({ a: "" }));
  const [, advice] = /"arial (run --agent-command <command>.*?)"/.exec((await project.arial(["init"])).stdout);
  const { code } = await project.arial(advice.split(" ").map((word) => word.replace("<command>", "touch made")));
  expect([code, project.exists("made")]).toEqual([0, true]);
});

test("it takes the installed agent that has a key, and gives one without costs no budget", async () => {
  const project = createProject();
  for (const name of ["claude", "codex"]) {
    writeFiles(project.bin, { [name]: "#!/bin/sh\nexit 1\n" });
    chmodSync(join(project.bin, name), 0o755);
  }
  const { config } = await init(project, ["--workflow"], { env: { OPENAI_API_KEY: "sk-dummy-0020" } });
  expect([config.agent, config["budget-usd"], config.deadline]).toEqual(["codex", undefined, "2h"]);
  expect(project.read(".github/workflows/arial.yml")).toContain("openai-api-key");
});

test("a lock file that no worktree would have is not relied on, but a project without commits is read", async () => {
  const project = createProject({ "package.json": PROJECTS.pnpm["package.json"] });
  project.write({ "pnpm-lock.yaml": "" });
  expect((await init(project)).config.setup).toBe("pnpm install --no-lockfile");
  const fresh = createProject(null);
  fresh.write(PROJECTS.Go);
  expect(await init(fresh)).toMatchObject({
    config: { verify: "go test ./... -json > .arial/go-test.jsonl" },
    stdout: expect.stringContaining("do not see your changes to go.mod"),
  });
});

test.each([
  [
    "Kiro",
    ".kiro/specs",
    { ".kiro/specs/cart/requirements.md": "# Cart\n", ".kiro/specs/cart/tasks.md": "- [ ] 1. Add it\n" },
  ],
  [
    "OpenSpec",
    "openspec/changes",
    { "openspec/changes/cart/proposal.md": "# Cart\n", "openspec/changes/cart/tasks.md": "- [ ] 1.1 Add it\n" },
  ],
])("the specs of %s are used where they are", async (tool, folder, files) => {
  const project = createProject(files);
  const { stdout, config } = await init(project, ["--workflow"]);
  expect(stdout).toContain(`Found ${tool}, with its specs in ${folder}.`);
  expect(stdout).toContain("would implement: cart.");
  expect([config.specs, project.exists("specs")]).toEqual([folder, false]);
  const { push } = parse(project.read(".github/workflows/arial.yml")).on;
  expect([config["pull-requests"], push.paths]).toEqual(["each", undefined]);
});

test("a config.yaml is kept too", async () => {
  const project = createProject({ ".arial/config.yaml": "verify: mine\n" });
  expect([(await init(project)).stdout, project.exists(CONFIG)]).toEqual([
    expect.stringContaining("Kept .arial/config.yaml"),
    false,
  ]);
});

test("a file in the place of the specs' folder is named, and kept", async () => {
  const project = createProject({ specs: "notes\n" });
  expect((await init(project)).stdout).toContain("Did not write specs/_example.md: specs is a file.");
  expect(project.read("specs")).toBe("notes\n");
});
