import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { ALL } from "../support/github.js";
import { specs } from "../support/project.js";
import { BRINGS_A_TEST, CHECKED } from "../support/test-runner.js";
import { createHostedProject } from "../support/workflow.js";

test("the pull request shows a spec's tests, and mode: check annotates the spec that a later commit breaks", async () => {
  const project = await createHostedProject({ ...CHECKED, ...specs({ a: "", b: "" }) });
  await project.job({ script: BRINGS_A_TEST });
  const [pull] = project.hub.pulls;
  expect(pull.body).toContain("**Its tests:** `a works`");
  project.mergePull(pull);

  const runTests = ({ workspace }) => execFileSync("sh", ["runner.sh"], { cwd: workspace, env: project.env });
  const check = (before) => project.job({ script: null, inputs: { mode: "check" }, permissions: {}, before });
  expect(await check(runTests)).toMatchObject({ code: 0, status: "done", errors: "", warnings: "" });
  expect(await check(undefined)).toMatchObject({ code: 1, errors: expect.stringContaining("report is missing") });

  project.push({ "checks/b.checks": "b works: SKIP\n" });
  const { code, log, outputs, summary } = await check(runTests);
  expect([code, outputs.failed]).toEqual([1, '["b"]']);
  expect(log).toContain('::error title=b is broken,file=specs/b.md::b is broken. Its test "b works" is skipped.');
  expect(summary).toContain("2 specs: 1 holds, 1 broken.");
});

test("the status issue lists a broken spec, and verify runs once for each state of the base", async () => {
  const project = await createHostedProject({ ...CHECKED, ...specs({ a: "" }) });
  const inputs = { "status-issue": true, verify: 'echo >> "$MEET/verified"; sh runner.sh' };
  const permissions = [...ALL, "issues: write"];
  await project.job({ script: BRINGS_A_TEST, inputs, permissions });
  project.mergePull(project.hub.pulls[0]);
  project.push({ "checks/a.checks": "a works: SKIP\n" });
  const before = project.read("../meet/verified");
  for (const _ of [1, 2]) await project.job({ script: "false", inputs, permissions });
  expect(project.hub.issues.map(({ body }) => body)).toEqual([
    expect.stringContaining('- `a`. Its test "a works" is skipped.'),
  ]);
  expect(project.read("../meet/verified")).toBe(`${before}\n`);
});
