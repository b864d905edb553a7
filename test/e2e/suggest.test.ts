import { expect, test } from "vitest";
import { startAnthropic, text, tool } from "../support/anthropic.js";
import { createProject, specs } from "../support/project.js";

const suggestions = [
  { kind: "vague", spec: "a", advice: "Name the endpoint." },
  { kind: "broad", spec: "b", advice: "Two features.", split: ["Sign-in", "Sign-out"] },
  { kind: "overlap", spec: "a", other: "b", files: ["README.md"], advice: "Both add a section." },
  { kind: "needs", spec: "b", other: "a", advice: "It calls a's endpoint." },
];

test("plan --suggest prints the advice that holds, and changes nothing", async () => {
  const project = createProject(specs({ a: "" }));
  project.write(specs({ b: "" }));
  const answer = JSON.stringify({ suggestions: [...suggestions, { kind: "vague", spec: "nobody", advice: "x" }] });
  const agent = project.agent(`echo scribble > README.md; cat <<'END'\nHere:\n\`\`\`json\n${answer}\n\`\`\`\nEND`);
  const { code, stdout, stderr } = await project.arial(["plan", "--suggest", ...agent]);

  expect([code, project.calls()]).toEqual([0, ["suggest suggest"]]);
  expect(project.prompt("suggest", "suggest")).toContain("The work of b.");
  for (const words of ["Planned: 2", "a is vague", "2. Sign-out", "a and b may collide in README.md", '"needs: a"']) {
    expect(stdout).toContain(words);
  }
  expect(stderr).toContain("Left out: 1 suggestion");
  expect([project.git("status", "--short"), project.branches()]).toEqual(["?? specs/b.md", ["main"]]);
  expect(project.worktrees()).toHaveLength(1);
});

test("an unusable answer is a warning, and a missing agent a refusal", async () => {
  const project = createProject(specs({ a: "" }));
  const { code, report, stderr } = await project.arial(["plan", "--suggest", "--json", ...project.agent("echo Fine.")]);
  expect([code, report.suggestions, report.workstreams.length]).toEqual([0, null, 1]);
  expect(stderr).toContain("warning: The agent's answer is of no use");
  expect(await project.arial(["plan", "--suggest"])).toMatchObject({ code: 2, stdout: "" });
});

test("Claude gets only tools that read, and keeps to the budget", async () => {
  const project = createProject(specs({ a: "" }));
  const api = await startAnthropic(({ turn }) => (turn < 9 ? tool("Read", { file_path: "README.md" }) : text("{}")));
  project.useClaude(api);
  const args = ["plan", "--suggest", "--json", "--model", "claude-sonnet-4-5", "--budget-usd", "0.001"];
  const { code, report, stderr } = await project.arial(args);
  expect([code, report.suggestions, report.costUsd]).toEqual([0, null, 0.0012]);
  expect(stderr).toContain("The budget of $0.0010 is spent");
  expect(api.requests[0].body.tools.map(({ name }) => name).sort()).toEqual(["Glob", "Grep", "Read"]);
});
