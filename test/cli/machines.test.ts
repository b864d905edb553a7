import { expect, test } from "vitest";
import { asPlatform } from "../support/paths.js";
import { createProject, specs } from "../support/project.js";
import { createHostedProject } from "../support/workflow.js";

test("on Windows both entries refuse at once, and name WSL", async () => {
  const project = await createHostedProject(specs({ a: "" }));
  const env = asPlatform("win32");
  const cli = await project.arial(["init"], { env });
  expect([cli.code, cli.stderr, project.exists(".arial")]).toEqual([2, expect.stringContaining("WSL"), false]);
  const job = await project.job({ env });
  expect([job.code, job.log, project.calls()]).toEqual([1, expect.stringMatching(/::error::.*WSL/), []]);
});

test("on a Mac nothing advises Linux's packages", async () => {
  const project = createProject(specs({ a: "" }));
  const ask = (...args) => project.arial([...args, ...project.agent()], { env: asPlatform("darwin") });
  const answers = [await ask("doctor"), await ask("doctor", "--sandbox", "on"), await ask("run", "--sandbox", "on")];
  expect(answers.map(({ code }) => code)).toEqual([0, 1, 2]);
  expect(answers[0].stdout).toMatch(/^ok +sandbox/m);
  for (const { stdout, stderr } of answers) {
    expect(stdout + stderr).toContain("needs Linux");
    expect(stdout + stderr).not.toMatch(/apt-get|sysctl/);
  }
});

test("the budget that init wrote warns of an agent with no cost, and one that a person gave refuses it", async () => {
  const project = createProject(specs({ a: "" }));
  await project.arial(["init"]);
  const ask = (...args) => project.arial([...args, ...project.agent()]);
  const warning = /reports no cost, so the "budget-usd" in .* cannot hold/;
  expect((await ask("doctor")).stdout).toMatch(/^warning +agent[\s\S]*reports no cost/m);
  expect(await ask("plan")).toMatchObject({
    stdout: expect.stringContaining('Start it with "arial run"'),
    stderr: expect.stringMatching(warning),
  });
  expect([(await ask("run", "--budget-usd", "20")).code, project.calls()]).toEqual([2, []]);
  const { code, report } = await ask("run", "--json");
  expect([code, report.warnings]).toEqual([0, [expect.stringMatching(warning)]]);
});

test.each([
  [["--agent", "claude"], "is not installed"],
  [["--agent-command", "true", "--budget-usd", "5"], '"budget-usd" cannot hold'],
  [["--agent", "codex", "--max-turns", "5"], '"max-turns" cannot hold'],
  [["--agent-command", "true", "--sandbox", "off", "--network", "example.com"], "needs the sandbox"],
  [["--agent-command", "true", "--worktrees", "README.md/below"], "no folder can be made"],
])("plan %j does not advise the run that would be refused", async (flags, why) => {
  const project = createProject(specs({ a: "" }));
  const [plan, run] = [await project.arial(["plan", ...flags]), await project.arial(["run", ...flags])];
  expect([plan.code, plan.stdout]).toEqual([0, expect.stringContaining(why)]);
  expect(plan.stdout).not.toContain("Start it");
  expect([run.code, run.stderr]).toEqual([2, expect.stringContaining(why)]);
});
