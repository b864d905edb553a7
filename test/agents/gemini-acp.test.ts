import { expect, test } from "vitest";
import { CLI } from "../support/paths.js";
import { createProject, specs } from "../support/project.js";
import { useAgent } from "./agents.js";
import { describeContract } from "./contract.js";

describeContract("gemini --acp");

// Gemini trusts some files only if root owns them, so root's tests would pass where nobody else's runs do.
const AS_USER = process.getuid() === 0 ? ["unshare", "--map-user=1000", "--map-group=1000"] : ["env"];

test.each([
  [["--agent-command", "sh -c 'gemini --acp'; true"]],
  [["--agent-command", "gemini", "--agent-args", "--acp"]],
])("for an ordinary user, the repository's deny rules hold with %j", async (command) => {
  const project = createProject({
    ...specs({ a: "" }),
    ".gemini/settings.json": JSON.stringify({ tools: { exclude: ["run_shell_command(mkdir)"] } }),
    ".gemini/policies/team.toml":
      '[[rule]]\ntoolName = "run_shell_command"\ncommandPrefix = "ln"\ndecision = "deny"\npriority = 900\n',
  });
  const steps = ["mkdir $MEET/folder", "ln -s x link", "id -u > user"].map((run) => ({
    run: run.replace("$MEET", project.meet),
  }));
  const { flags } = await useAgent(project, "gemini --acp", ({ results }) => steps[results.length] ?? { say: "Done." });
  const [file, ...args] = [...AS_USER, process.execPath, CLI, "run", ...flags, ...command];
  const { code, stderr } = await project.spawn(file, args, { cwd: project.root }).exited;

  expect([code, project.signed("folder"), project.git("ls-files", "link")], stderr).toEqual([0, false, ""]);
  expect(Number(project.read("user"))).toBeGreaterThan(0);
});
