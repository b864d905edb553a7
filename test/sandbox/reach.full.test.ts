import { describe, expect, test } from "vitest";
import { startAnthropic, text, tool } from "../support/anthropic.js";
import { startModelServer } from "../support/model-server.js";
import { createProject, specs } from "../support/project.js";
import { writeFiles } from "../support/sandpit.js";

const hostOf = ({ url }) => new URL(url).host;

describe("in the sandbox", () => {
  test("setup, the agent and verify reach the listed host and their own servers, and each refusal is named", async () => {
    const servers = await Promise.all(
      [0, 1, 2, 3].map(() => startModelServer((_req, _body, res) => res.end("heard "))),
    );
    const [listed, bySetup, byAgent, byVerify] = servers;
    const own = `const server = require("http").createServer(({ url }, res) => res.end(url)).listen(0, "127.0.0.1", () =>
      require("child_process").exec("curl -s http://localhost:" + server.address().port + "/own", (_, out) => { console.log(out); process.exit(); }));`;
    const project = createProject({ ...specs({ a: "" }), "own.js": own });
    const ways = ({ url }) => `curl -s ${url}; curl -s --proxytunnel ${url}; curl -s --noproxy '*' ${url}; true`;
    const { code, by, stderr } = await project.arial([
      ...["run", "--json", "--network", hostOf(listed), "--setup", ways(bySetup), "--verify", ways(byVerify)],
      ...["--agent-command", `(${ways(listed)}; node own.js) > answers; ${ways(byAgent)}`],
    ]);

    expect([code, project.read("answers")], stderr).toEqual([0, "heard heard heard /own\n"]);
    const log = (await project.arial(["logs", "a"])).stdout;
    for (const server of [bySetup, byAgent, byVerify]) {
      const words = `refused a connection to ${hostOf(server)}.`;
      expect([server.requests, by.a.notes.join(), log]).toEqual([
        [],
        expect.stringContaining(words),
        expect.stringContaining(words),
      ]);
    }
    const doctor = await project.arial([
      "doctor",
      "--agent-command",
      "true",
      "--network",
      "none",
      "--setup",
      ways(bySetup),
    ]);
    expect(doctor.stdout).toContain(`refused a connection to ${hostOf(bySetup)}.`);
  });

  test("no child reads a login that is not its own, and Claude's process holds no token", async () => {
    const project = createProject(specs({ a: "" }));
    const logins = [
      ".codex/auth.json",
      ".gemini/oauth_creds.json",
      ".gemini/.env",
      ".local/share/opencode/auth.json",
      ".netrc",
      "moved/auth.json",
    ];
    writeFiles(project.home, Object.fromEntries(logins.map((path) => [path, "hush"])));
    writeFiles(project.home, {
      ".claude/.credentials.json": '{"note": "own-hush"}',
      ".claude.json": '{"note": "own-hush"}',
    });
    const search = `(grep -rsh --exclude-dir=Arial-desks '' ~ ${project.home}/.codex/auth.json; cat /proc/[0-9]*/environ) | grep -ao '[a-z-]*hus[h]' | sort -u`;
    const api = await startAnthropic(({ turn }) =>
      turn === 0 ? tool("Bash", { command: `${search} > found` }) : text("ok"),
    );
    project.useClaude(api);
    const env = {
      ANTHROPIC_API_KEY: undefined,
      ANTHROPIC_AUTH_TOKEN: "auth-token-hush",
      CLAUDE_CODE_OAUTH_TOKEN: "oauth-token-hush",
      CODEX_HOME: `${project.home}/moved`,
    };
    const findsNothing = `test -z "$( ${search})"`;
    const { code, stdout } = await project.arial(
      ["run", "--sandbox", "on", "--setup", findsNothing, "--verify", findsNothing],
      { env },
    );

    expect([code, project.read("found")], stdout).toEqual([0, "own-hush\n"]);
    expect(api.requests.at(-1).headers.authorization).toBe("Bearer auth-token-hush");
  });
});

test("network is refused without the sandbox, and with an entry that is no host", async () => {
  const project = createProject(specs({ a: "" }));
  const off = await project.run(undefined, ["--network", "example.com", "--sandbox", "off"]);
  const bad = await project.run(undefined, ["--network", "example.com/path"]);
  expect([off.code, bad.code, project.calls()]).toEqual([2, 2, []]);
  expect([off.stderr, bad.stderr]).toEqual([
    expect.stringContaining("needs the sandbox"),
    expect.stringContaining("is no host"),
  ]);
});
