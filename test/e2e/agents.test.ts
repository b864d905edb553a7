import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { emit, fakeCli, STREAMS } from "../support/fake-cli.js";
import { createProject, specs } from "../support/project.js";
import { isAlive } from "../support/sandpit.js";

const NAMES = Object.keys(STREAMS);
/** A spec for each agent, named after it. */
const specsFor = (names) => specs(Object.fromEntries(names.map((name) => [name, `agent: ${name}`])));

describe("an agent that prints a stream", () => {
  test("may never read stdin, print broken JSON and never exit: its result counts", async () => {
    const long = (name) => [`specs/${name}.md`, `---\nagent: ${name}\n---\n${"A long spec.\n".repeat(70_000)}`];
    const project = createProject(Object.fromEntries(NAMES.map(long)));
    const noise = `printf '%s\\n' '{"type":"result","is_err' null '[1]' '{"type":"from the future"}' '{"type":"result"}'`;
    for (const name of NAMES) {
      fakeCli(project, name, `begin; ${noise}; echo $$ > ${name}.txt; end; trap '' INT; exec sleep 600`);
    }
    const { code, by } = await project.arial(["run", "--json"]);
    expect(code).toBe(0);
    expect(NAMES.map((name) => by[name].message)).toEqual(NAMES.map(() => "All done."));
    expect(NAMES.map((name) => by[name].costUsd)).toEqual([0.5, null, null, 0.5]);
    expect(NAMES.filter((name) => isAlive(Number(project.read(`${name}.txt`))))).toEqual([]);
    const log = (await project.arial(["logs", "codex"])).stdout;
    expect([log.includes('"is_err'), log.includes("future")]).toEqual([true, false]);
  });

  test("has failed if it exits with 0 before its result", async () => {
    const project = createProject(specsFor(NAMES));
    for (const name of NAMES) fakeCli(project, name, `begin; touch ${name}.txt; printf '{"type":"resu'`);
    const { code, report } = await project.arial(["run", "--json"]);
    expect([code, project.landed()]).toEqual([1, []]);
    for (const { error } of report.workstreams) expect(error.message).toContain("code 0 before it had finished");
  });

  test("has failed if it was denied its tools, whatever it says", async () => {
    const denials = {
      codex: [{ type: "item.completed", item: { type: "command_execution", status: "declined" } }],
      gemini: [
        { type: "tool_use", tool_name: "write_file", tool_id: "t" },
        { type: "tool_result", tool_id: "t", error: { type: "policy_violation", message: "Denied by policy." } },
      ],
      opencode: [
        { type: "tool_use", part: { tool: "bash", state: { error: "The user has specified a rule which prevents" } } },
      ],
    };
    const project = createProject(specsFor(Object.keys(denials)));
    for (const [name, events] of Object.entries(denials)) {
      fakeCli(project, name, `begin; touch ${name}.txt; ${emit(...events)} begin; end`);
    }
    const { code, report } = await project.arial(["run", "--json"]);
    expect([code, project.landed()]).toEqual([1, []]);
    for (const { error } of report.workstreams) expect(error.message).toContain("was denied its tools");
  });

  test("starts afresh when its conversation is gone", async () => {
    const project = createProject(specsFor(["codex"]));
    fakeCli(project, "codex", 'case "$*" in *"resume s1"*) exit 1;; esac; begin; touch $CALL.txt; end');
    const { code } = await project.arial(["run", "--verify", "test ! -e 1.txt || test -e 3.txt"]);
    expect([code, project.exists("1.txt"), project.exists("2.txt")]).toEqual([0, true, false]);
  });

  test("stops the run if it has no key for its model", async () => {
    const project = createProject(specsFor(["opencode"]));
    const log = 'level=ERROR message=failed error="Model not found: acme/m-1. Did you mean: m-1, m-2?"';
    const event = { type: "error", error: { name: "UnknownError", data: { message: "Check server logs." } } };
    fakeCli(project, "opencode", `${emit(event)} echo '${log}' >&2; exit 1`);
    const { code, report } = await project.arial(["run", "--json"]);
    expect([code, report.error.code]).toEqual([1, "auth"]);
  });

  test("that has no limit of its own is stopped at the budget, with its work kept", async () => {
    const project = createProject(specsFor(["opencode"]));
    const step = { type: "step_finish", part: { reason: "tool-calls", cost: 0.6, tokens: { input: 1, output: 1 } } };
    fakeCli(project, "opencode", `begin; touch a.txt; ${emit(step, step)} exec sleep 600`);
    const { code, report, by } = await project.arial(["run", "--json", "--budget-usd", "1"]);
    expect([code, by.opencode.error.code, report.costUsd]).toEqual([3, "budget", 1.2]);
    expect(project.git("ls-tree", "--name-only", by.opencode.branch)).toContain("a.txt");
  });

  test("that waits out a limit by itself keeps others of its kind from starting", async () => {
    const project = createProject(specs({ a: "", b: "" }));
    const retry = { type: "system", subtype: "api_retry", error: "rate_limit", retry_delay_ms: 7_200_000 };
    fakeCli(project, "claude", `begin; ${emit(retry)} touch a.txt; end`);
    const { code, by } = await project.arial(["run", "--json", "--parallel", "1", "--deadline", "1h"]);
    expect([code, by.a.status, by.b.error.code, by.b.attempts]).toEqual([3, "done", "rate-limit", []]);
  });

  test("at a limit past the deadline is paused, and other agents go on", async () => {
    const project = createProject({ ...specsFor(["gemini"]), ...specs({ other: "" }) });
    const error = { message: "[API Error: Your quota will reset after 3h10m.]" };
    fakeCli(project, "gemini", `begin; ${emit({ type: "result", status: "error", error })} exit 173`);
    const { code, by } = await project.run(undefined, ["--deadline", "1h"]);
    expect([code, by.gemini.error.code, by.other.status]).toEqual([3, "rate-limit", "done"]);
    expect(by.gemini.error.message).toContain("a wait of 3h10m would pass the deadline");
  });
});

test("a Claude that lacks the flags for another folder gets the base's instructions, with one warning", async () => {
  const project = createProject({
    ...specs({ a: "", b: "" }),
    "CLAUDE.md": "See **@docs/more.md**, [@README](README) and @logo.png.",
    "manual/more.md": "Fish.",
    README: "@deep.rst",
    "deep.rst": "Chips.",
    "logo.png": "PNG\0",
  });
  symlinkSync("manual", join(project.root, "docs"));
  project.commit();
  const refuse = `case "$*" in *--checkout-stand-in*) echo "error: unknown option '--checkout-stand-in'" >&2; exit 1;; esac`;
  fakeCli(project, "claude", `${refuse}; begin; cp "$PWD.scratch/instructions.md" $MEET/told; touch $$.txt; end`);
  const { code, stdout, stderr } = await project.arial(["run"]);
  expect([code, project.read("../meet/told").match(/Fish|Chips|PNG/g)]).toEqual([0, ["Fish", "Chips"]]);
  expect(stdout + stderr).toContain("has no flag to load");
});

test("opencode gets the deny rules of every layer and form, and its plugins are warned of once", async () => {
  const project = createProject({
    ...specs({ a: "", b: "" }),
    "opencode.json": JSON.stringify({ tools: { webfetch: false }, permission: { bash: { "rm *": "deny" } } }),
    ".opencode/opencode.json": JSON.stringify({ agent: { build: { permission: { bash: { "git push *": "deny" } } } } }),
    ".opencode/agents/build.md": "---\npermission:\n  edit:\n    gen/*: deny\n---\n",
    ".opencode/plugin/notify.js": "",
  });
  fakeCli(project, "opencode", 'begin; printf %s "$OPENCODE_CONFIG_CONTENT" > $MEET/config; touch $CALL.txt; end');
  const { stderr } = await project.arial(["run", "--json", "--agent", "opencode", "--parallel", "1"]);
  expect(JSON.parse(project.read("../meet/config")).permission).toEqual({
    webfetch: "deny",
    bash: { "rm *": "deny", "git push *": "deny" },
    edit: { "gen/*": "deny" },
    task: "deny",
  });
  expect(stderr.match(/leave out the plugins/g)).toHaveLength(1);
});

test("a command's closing message is cut only after its secrets are masked", async () => {
  const project = createProject(specs({ a: "" }));
  const env = { MY_TOKEN: "dummy-0123456789-abcdefghijklm" };
  const script = "touch a.txt; printf '%s %0971d\\n' $MY_TOKEN 0";
  const { by } = await project.run(script, ["--pass-env", "MY_TOKEN"], { env });
  expect(by.a.message).toMatch(/^\*{3} 0+$/);
});

test("cloud credentials reach Claude, but not its shell, setup or verify", async () => {
  const project = createProject(specs({ a: "" }));
  const shell = `sh -c '. "$CLAUDE_ENV_FILE"; env' > $MEET/shell`;
  fakeCli(project, "claude", `begin; env > $MEET/own; ${shell}; echo $CALL > a.txt; end`);
  const secrets = {
    BEDROCK: ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN", "AWS_BEARER_TOKEN_BEDROCK"],
    MANTLE: ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN", "AWS_BEARER_TOKEN_BEDROCK"],
    VERTEX: ["GOOGLE_APPLICATION_CREDENTIALS", "CLOUDSDK_AUTH_ACCESS_TOKEN"],
  };
  const all = [...new Set(Object.values(secrets).flat())];
  const seenBy = (child) => all.filter((name) => project.read(`../meet/${child}`).includes(`${name}=dummy`));
  for (const [cloud, names] of Object.entries(secrets)) {
    const values = Object.fromEntries(all.map((name) => [name, `dummy-${name}`]));
    const env = { ...values, [`CLAUDE_CODE_USE_${cloud}`]: "1", CLOUD_ML_REGION: "us-east5" };
    const args = ["run", "--force", "--setup", "env > $MEET/setup", "--verify", "env > $MEET/verify"];
    expect((await project.arial(args, { env })).code).toBe(0);
    expect(["own", "shell", "setup", "verify"].map(seenBy)).toEqual([names, [], [], []]);
    for (const child of ["own", "shell", "setup", "verify"])
      expect(project.read(`../meet/${child}`)).toContain("us-east5");
  }
});

test("a run is refused if an agent is missing, or cannot do what is asked", async () => {
  const project = createProject(specs({ a: "", b: "agent: codex" }));
  for (const name of ["codex", "opencode"]) fakeCli(project, name, "begin; end");
  for (const [args, words] of [
    [["--agent", "gemini"], "npm install -g @google/gemini-cli@"],
    [["--agent", "opencode", "--budget-usd", "5"], '"codex", which specs/b.md asks for, reports no cost'],
    [["--agent", "codex", "--max-turns", "5"], '"max-turns" cannot hold'],
    [["--agent", "opencode", "--model", "sonnet"], "with its provider"],
  ]) {
    const { code, stderr } = await project.arial(["run", ...args]);
    expect([code, stderr]).toEqual([2, expect.stringContaining(words)]);
  }
  const arms = "control: { agent: gemini }, treatment: { agent: gemini, model: m }";
  project.write({ ".arial/config.yml": `experiment: { name: e, ${arms}, min-effect: 15% }` });
  expect((await project.arial(["run", "--budget-usd", "5"])).stderr).toMatch(
    /the experiment's \w+ asks for, reports no/,
  );
  expect([project.signed("codex"), project.signed("opencode"), project.branches()]).toEqual([false, false, ["main"]]);
});
