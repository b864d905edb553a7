// The example workflows, unchanged, on a runner that is not ours: act, with its jobs on this machine.
import { chmodSync, cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFailed, test } from "vitest";
import { SANDBOX_STEP } from "../../src/sandbox/enabling.js";
import { startAnthropic, text, tool } from "../support/anthropic.js";
import { SERVER_URL } from "../support/github.js";
import { TOP } from "../support/paths.js";
import { specs } from "../support/project.js";
import { readOrEmpty, writeFiles } from "../support/sandpit.js";
import { toolPath, useTools } from "../support/toolchains.js";
import { BRANCH, createHostedProject } from "../support/workflow.js";

const KEY = "sk-ant-dummy-key-0017";

async function onAct(example, files) {
  const project = await createHostedProject({
    ".github/workflows/arial.yml": readFileSync(join(TOP, "examples/workflows", example), "utf8"),
    ".arial/config.yml": "verify: test -f README.md\nbudget-usd: 20\n",
    ...files,
  });
  const { hub, top } = project;
  const api = await startAnthropic(({ turn, prompt }) => {
    const id = /<spec path="specs\/(\w+)\.md">/.exec(prompt)?.[1] ?? "other";
    return turn === 0 ? tool("Write", { file_path: `${id}.txt`, content: "hi\n" }) : text("I wrote it.");
  });
  project.useClaude(api);
  useTools(project, "act");
  // The workflow's own step must not change this machine.
  writeFiles(project.bin, { sudo: `#!/bin/sh\necho "sudo $*" >> '${top}/sudo'\n` });
  chmodSync(join(project.bin, "sudo"), 0o755);
  for (const name of ["action.yml", "dist"]) cpSync(join(TOP, name), join(top, "action", name), { recursive: true });
  project.git("remote", "add", "origin", hub.cloneUrl);

  async function act(event, payload = {}) {
    const run = project.newRun({ event, payload });
    const claims = Buffer.from(JSON.stringify({ scp: "Actions.Results:run:job", jti: run.id })).toString("base64url");
    const job = { run, runtimeToken: `e30.${claims}.dummy` };
    hub.jobs.push(job);
    writeFiles(top, { "event.json": JSON.stringify(payload) });
    const env = {
      GITHUB_API_URL: hub.url,
      GITHUB_SERVER_URL: SERVER_URL,
      GITHUB_REPOSITORY: "acme/widgets",
      GITHUB_RUN_ID: run.id,
      ACTIONS_RESULTS_URL: `${hub.url}/`,
      ACTIONS_RUNTIME_TOKEN: job.runtimeToken,
    };
    const args = [
      [event, "--eventpath", join(top, "event.json"), "--platform", "ubuntu-latest=-self-hosted"],
      ["--container-daemon-socket", "-", "--no-cache-server", "--action-offline-mode"],
      ["--local-repository", `arial/action@v1=${join(top, "action")}`],
      ["--secret", `GITHUB_TOKEN=${hub.issueToken()}`, "--secret", `ANTHROPIC_API_KEY=${KEY}`],
      Object.entries(env).flatMap(([name, value]) => ["--env", `${name}=${value}`]),
    ].flat();
    const options = { cwd: project.root, env: { ANTHROPIC_API_KEY: undefined } };
    const { exited, output } = project.spawn(toolPath("act"), args, options);
    onTestFailed(() => console.error(output.stdout + output.stderr));
    const { code, stdout, stderr } = await exited;
    expect(code, stdout + stderr).toBe(0);
    return stdout + stderr;
  }
  return { ...project, api, act };
}

test.each(["arial.yml", "many-runners.yml"])(
  "%s goes from a push to an open pull request",
  async (example) => {
    const project = await onAct(example, specs({ a: "", b: "" }));
    const log = await project.act("push", { ref: "refs/heads/main" });

    expect(project.hub.pulls, log).toMatchObject([{ state: "open", draft: false, head: { ref: BRANCH } }]);
    expect([project.pushed().sort(), project.fileOn("a.txt")]).toEqual([["a", "b"], "hi"]);
    expect(project.api.requests.at(-1).headers["x-api-key"]).toBe(KEY);
    expect(readOrEmpty(join(project.top, "sudo"))).toContain(SANDBOX_STEP.at(-1));
    expect(log).not.toContain(KEY);
  },
  180_000,
);

test.each(["arial.yml", "many-runners.yml"])("%s starts no job for an event that asks for nothing", async (example) => {
  const project = await onAct(example, specs({ a: "" }));
  const repository = { id: 1 };
  const ci = (conclusion, id) => ({ repository, workflow_run: { name: "CI", conclusion, head_repository: { id } } });
  for (const [event, payload] of [
    ["issue_comment", { action: "created", issue: { pull_request: { url: "x" } }, comment: { body: "Looks good" } }],
    ["issue_comment", { action: "created", issue: {}, comment: { body: "/arial run" } }],
    ["workflow_run", ci("success", 1)],
    ["workflow_run", ci("failure", 2)],
    ["pull_request", { action: "labeled", label: { name: "bug" } }],
    ["pull_request_review", { action: "submitted", review: { state: "approved" } }],
  ])
    expect(await project.act(event, payload), event).not.toContain("Set up job");
  expect(project.hub.requests).toEqual([]);
});

test.each(["arial.yml", "many-runners.yml"])("%s takes a comment to its pull request's branch", async (example) => {
  const project = await onAct(example, specs({ a: "skip: true" }));
  project.push({ "mine.txt": "mine\n" }, { branch: "feature", from: "main" });
  project.git("switch", "--quiet", "main");
  const { number } = project.hub.openPull("feature");
  const comment = { id: 7, body: "/arial fix Add a file.", user: { login: "maintainer", type: "User" } };
  const log = await project.act("issue_comment", {
    action: "created",
    issue: { number, pull_request: { url: "x" } },
    comment,
  });
  expect(project.pushed("feature"), log).toEqual(["comment-7"]);
});
