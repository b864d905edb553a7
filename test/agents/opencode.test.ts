import { expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";
import { useAgent } from "./agents.js";
import { describeContract } from "./contract.js";

describeContract("opencode");

test("opencode stops at the budget, with its work kept", async () => {
  const project = createProject(specs({ a: "" }));
  const { flags } = await useAgent(project, "opencode", () => ({ run: "echo more >> a.txt" }));
  const { code, report, by } = await project.arial(["run", ...flags, "--budget-usd", "0.001"]);
  expect([code, by.a.error.code, report.costUsd]).toEqual([3, "budget", 0.0012]);
  expect(project.git("show", `${by.a.branch}:a.txt`)).toContain("more\nmore");
});
