import { expect, test } from "vitest";
import { CLI } from "../support/paths.js";
import { createProject, specs } from "../support/project.js";
import { AGENTS, useAgent, WITHOUT_NAMESPACES } from "./agents.js";

test("specs choose their agents within one run, also where user namespaces are blocked", async () => {
  // Codex is the one that would use them. Gemini and opencode are slow to start.
  const names = ["claude", "codex"];
  const fronts = names.map((name) => [name, `agent: ${name}\nmodel: ${AGENTS[name].model}`]);
  const project = createProject(specs({ ...Object.fromEntries(fronts), script: "" }));
  for (const name of names) {
    await useAgent(project, name, ({ results }) => (results.length ? { say: "ok" } : { run: `touch ${name}.txt` }));
  }
  const command = [process.execPath, CLI, "run", "--json", ...project.agent()];
  const [file, ...args] = ["bwrap", ...WITHOUT_NAMESPACES, ...command];
  const { code, stdout, stderr } = await project.spawn(file, args, { cwd: project.root }).exited;

  expect(code, stderr).toBe(0);
  expect(JSON.parse(stdout).workstreams.map(({ agent }) => agent)).toEqual([...names, "command"]);
  expect([...names, "script"].filter((name) => !project.exists(`${name}.txt`))).toEqual([]);
});
