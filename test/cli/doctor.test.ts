import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { startAnthropic, text } from "../support/anthropic.js";
import { enforceRules } from "../support/github-rules.js";
import { createProject, specs } from "../support/project.js";
import { isAlive, until } from "../support/sandpit.js";
import { createHostedProject } from "../support/workflow.js";

const AGENT = ["--agent-command", "true"];

async function doctor(project, args = AGENT, options = {}) {
  const { code, report, stderr } = await project.arial(["doctor", "--json", ...args], options);
  expect(report?.checks.map(({ name }) => name).join(" "), stderr).toBe(
    "git config specs agent sandbox setup verify github",
  );
  return {
    code,
    ...Object.fromEntries(report.checks.map(({ name, status, message }) => [name, `${status}: ${message}`])),
  };
}

/** Every name in the repository, its .git and HOME, but for those of the agent. */
const everything = ({ root, home }) =>
  [root, home]
    .flatMap((folder) => readdirSync(folder, { recursive: true }))
    .filter((path) => !path.startsWith(".claude"))
    .sort();

test("a sound project passes, with no call to the model, and nothing is left behind", async () => {
  const config = "setup: mkdir deps\nverify: test -d deps && test ! -e uncommitted\n";
  const project = createProject({ ...specs({ a: "" }), ".gitignore": "deps\n", ".arial/config.yml": config });
  project.write({ uncommitted: "" });
  const api = await startAnthropic(() => text("Paid for."));
  project.useClaude(api);
  const before = everything(project);
  expect(await doctor(project, [])).toMatchObject({
    code: 0,
    specs: "ok: 1 spec in specs: 1 to run (a).",
    agent: expect.stringMatching(/^ok: claude \d+\.\d+\.\d+ signs in with ANTHROPIC_API_KEY/),
    setup: expect.stringMatching(/^ok: "mkdir deps" passed in [\d.]+s\.$/),
    verify: expect.stringMatching(/^ok: .* passed in/),
  });
  expect([everything(project), api.requests]).toEqual([before, []]);
});

test("it names what setup and verify leave, and its advice puts that right", async () => {
  const project = createProject({ ...specs({ a: "" }), ".gitignore": "no-newline" });
  const args = [
    ...AGENT,
    "--setup",
    "mkdir 'my deps'; touch 'my deps/a' a.lock",
    "--verify",
    "touch log; echo x >> README.md",
  ];
  const { code, setup, verify } = await doctor(project, args);
  expect([code, setup, verify]).toEqual([
    0,
    expect.stringMatching(/^warning: [\s\S]*does not ignore: a\.lock, my deps\/\. Run it yourself, and commit a\.lock/),
    expect.stringMatching(/^warning: [\s\S]*does not ignore: log\.[\s\S]*changes committed files: README\.md/),
  ]);
  await project.spawn("/bin/sh", ["-c", /Run "(printf.*)", and/.exec(setup)[1]], { cwd: project.root }).exited;
  project.commit({ "a.lock": "" });
  expect((await doctor(project, args)).setup).toMatch(/^ok/);
});

test("each failure is found in one go, says what to do, and shows no secret", async () => {
  const project = createProject({ "specs/a.md": " " });
  const env = { MY_TOKEN: "hunter2-hunter2" };
  const args = ["--verify", "echo $MY_TOKEN; no-such-runner", "--pass-env", "MY_TOKEN"];
  const found = await doctor(project, args, { env });
  expect(found).toMatchObject({
    code: 1,
    specs: expect.stringMatching(/^failed: specs\/a\.md is empty/),
    agent: expect.stringMatching(/^failed: .*npm install -g @anthropic-ai\/claude-code/),
    verify: expect.stringMatching(/^failed: [\s\S]*Install no-such-runner/),
  });
  expect(JSON.stringify(found)).not.toContain("hunter2");
  const { stdout } = await project.arial(["doctor", "--setup", "echo why; exit 3", "--verify", "true"]);
  expect(stdout).toMatch(
    /failed {3}setup .*\n +\| why\n.*\nwarning {2}verify {3}Not tried, since setup failed[\s\S]*3 checks failed/,
  );
});

test("no repository, a bad config and a budget that cannot hold are failed checks", async () => {
  const project = createProject(specs({ a: "" }));
  expect(await doctor(project, AGENT, { cwd: project.home })).toMatchObject({
    code: 1,
    git: expect.stringMatching(/^failed: .*git init/),
  });
  expect((await doctor(project, [...AGENT, "--budget-usd", "5"])).agent).toMatch(/^failed: [\s\S]*reports no cost/);
  project.write({ ".arial/config.yml": "verfy: x" });
  expect(await doctor(project)).toMatchObject({ code: 1, config: expect.stringContaining('Did you mean "verify"?') });
});

test("Ctrl+C ends the command, and leaves nothing behind", async () => {
  const project = createProject(specs({ a: "" }));
  const before = everything(project);
  const { child, exited } = project.start(["doctor", ...AGENT, "--verify", 'echo $$ > "$MEET/pid"; exec sleep 60']);
  const pid = Number(await until(() => project.read("../meet/pid")));
  child.kill("SIGINT");
  expect([(await exited).code, isAlive(pid), everything(project)]).toEqual([130, false, before]);
});

test("with a token it tries the permissions and the rules, and changes nothing on GitHub", async () => {
  const project = await createHostedProject(specs({ a: "" }));
  const { hub } = project;
  const withToken = (...permissions) =>
    doctor(project, AGENT, { env: { GITHUB_API_URL: hub.url, GH_TOKEN: hub.issueToken(...permissions) } });
  expect(await withToken()).toMatchObject({ code: 0, github: expect.stringMatching(/^warning: .*no origin/) });
  project.git("remote", "add", "origin", hub.cloneUrl);
  const refs = () => [hub.git("for-each-ref"), project.branches(), hub.pulls.length];
  const before = refs();
  expect(await withToken()).toMatchObject({ code: 0, github: expect.stringMatching(/^ok: .*arial\/pr\/main/) });
  expect(await withToken(["contents: read"])).toMatchObject({
    code: 1,
    github: expect.stringContaining("contents: write"),
  });
  expect((await withToken(["contents: write", "pull-requests: read"])).github).toMatch(
    /^failed: .*pull-requests: write/,
  );
  enforceRules(hub, { "arial/pr/main": ["creation"] });
  expect((await withToken()).github).toMatch(/^(failed|warning): [\s\S]*creation/);
  expect(refs()).toEqual(before);
});
