import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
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
