import { chmodSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { GIT } from "../support/paths.js";
import { createProject, specs } from "../support/project.js";
import { until } from "../support/sandpit.js";

test("init never overwrites, and points out specs that --mark-done then adopts", async () => {
  const project = createProject(specs({ old: "", fresh: "" }));
  const first = await project.arial(["init"]);
  expect(first.stdout).toMatch(/2 specs .*fresh, old[\s\S]*--mark-done/);
  expect(project.git("status", "--porcelain", "-uall")).toBe("?? .arial/config.yml\n?? specs/_example.md");
  project.write({ ".arial/config.yml": "agent-command: touch made\nparallel: 1\n" });
  expect((await project.arial(["init"])).stdout).toContain("Kept .arial/config.yml");

  expect((await project.arial(["plan", "--mark-done", "--only", "old"])).stdout).toContain("Marked 1 spec as done");
  const { report } = await project.arial(["run", "--json"]);
  expect([report.upToDate, project.landed(), project.exists("made")]).toEqual([["old"], ["fresh"], true]);
});

test("plan starts no agent and is saved; a bare run uses its specs", async () => {
  const project = createProject({ "docs/todo/a.md": "---\ndepends_on: b\n---\n# A" });
  const planned = await project.arial(["plan", "--json", "--specs", "todo", ...project.agent()], {
    cwd: join(project.root, "docs"),
  });
  expect(planned.report).toMatchObject({
    status: "pending",
    workstreams: [{ id: "a", spec: "docs/todo/a.md", status: "pending" }],
  });
  expect([planned.stderr, project.calls()]).toEqual([expect.stringContaining('Did you mean "needs"?'), []]);
  expect((await project.arial(["status", "--json"])).report).toEqual(planned.report);
  expect([(await project.run()).code, project.landed()]).toEqual([0, ["a"]]);
  expect((await project.arial(["status", "--markdown"])).stdout).toMatch(/^## ✅ Done/);
});

test("logs follows a workstream to its end, and suggests an id", async () => {
  const project = createProject(specs({ auth: "" }));
  const running = project.run("echo early; sign busy; await go; echo late; touch x");
  await until(() => project.signed("busy"));
  const follower = project.start(["logs", "auth", "--follow"]);
  await until(() => follower.output.stdout.includes("early"));
  project.sign("go");
  await running;
  expect(await follower.exited).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/\nearly\nlate\n[\s\S]*done: /),
  });
  expect(await project.arial(["logs", "auht"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "auth"?'),
  });
});

describe("bad input gets one message and exit code 2, and changes nothing", () => {
  const fakeGit = (project) => {
    project.write({
      "../old/git": `#!/bin/sh\n[ "$1" = version ] && echo git version 2.37.1 || exec ${GIT} "$@"\n`,
    });
    chmodSync(join(project.top, "old/git"), 0o755);
    return { env: { PATH: join(project.top, "old") } };
  };
  const AGENT = ["--agent-command", "true"];
  test.each([
    ["no repository", AGENT, (project) => ({ cwd: project.home }), /not in the checkout of a git repository.*git init/],
    ["no commits", AGENT, (project) => void project.git("switch", "--orphan", "empty"), /no commits yet/],
    ["detached HEAD", AGENT, (project) => void project.git("switch", "--detach"), /detached.*git switch/],
    ["no specs folder", ["--specs", "nowhere"], () => {}, /no specs at nowhere/],
    ["a bad flag", ["--parallel", "many"], () => {}, /--parallel is "many".*whole number/],
    ["an unknown flag", ["--paralel", "2"], () => {}, /Did you mean --parallel/],
    [
      "a bad config",
      AGENT,
      (project) => project.write({ ".arial/config.yml": "verfy: x" }),
      /"verfy".*Did you mean "verify"/,
    ],
    ["a cycle", AGENT, (project) => project.write(specs({ a: "needs: b", b: "needs: a" })), /a → b → a|cycle|circle/],
    ["a bad branch", [...AGENT, "--branch", "a..b"], () => {}, /not a valid branch name/],
    ["an unknown id", [...AGENT, "--only", "zzzz"], () => {}, /no spec has that id/],
    ["no agent", ["--branch", "new"], () => {}, /npm install -g @anthropic-ai\/claude-code/],
    ["no git", AGENT, (project) => ({ env: { PATH: project.bin } }), /git was not found.*Install git/],
    ["an old git", AGENT, fakeGit, /git 2\.37\.1 is too old/],
  ])("%s", async (_, args, arrange, message) => {
    const project = createProject(specs({ a: "" }));
    const options = arrange(project);
    const look = () => [
      readdirSync(project.root),
      project.branches(),
      project.git("status", "--porcelain", "--ignored"),
    ];
    const before = look();
    const { code, stdout, stderr } = await project.arial(["run", "--json", ...args], options);
    expect([code, stdout, look()]).toEqual([2, "", before]);
    expect(stderr).toMatch(message);
    expect(stderr.match(/^error: |^\s+at /gm)).toEqual(["error: "]);
  });
});
