import { describe, expect, test } from "vitest";
import { apiError, startAnthropic, text, tool } from "../support/anthropic.js";
import { NODES } from "../support/paths.js";
import { createProject, specs } from "../support/project.js";
import { until } from "../support/sandpit.js";

const bash = (command) => tool("Bash", { command });
const idIn = (prompt) => /<spec path="specs\/(\w+)\.md">/.exec(prompt)[1];

describe("the real Claude Code", () => {
  test.each(NODES)("implements specs, and reports cost, tokens and its closing message (%s)", async (_, node) => {
    const project = createProject({
      ...specs({ a: "", b: "model: claude-haiku-4-5" }),
      "AGENTS.md": "Always sign with a fish.",
    });
    const api = await startAnthropic(({ turn, prompt }) =>
      turn === 0 ? tool("Write", { file_path: `${idIn(prompt)}.txt`, content: "hi\n" }) : text("I wrote it."),
    );
    project.useClaude(api);
    const { code, report, by } = await project.arial(["run", "--json"], { node });

    expect([code, project.read("a.txt"), project.read("b.txt")]).toEqual([0, "hi\n", "hi\n"]);
    expect(by.a).toMatchObject({ message: "I wrote it.", tokens: { input: 200, output: 40 } });
    expect(by.b.model).toBe("claude-haiku-4-5");
    expect(by.b.costUsd).toBeGreaterThan(0);
    expect(report.costUsd).toBeCloseTo(by.a.costUsd + by.b.costUsd, 8);
    expect(JSON.stringify(api.requests[0].body.system)).toContain("Always sign with a fish.");
    expect((await project.arial(["logs", "a"])).stdout).toContain("> Write: a.txt");
  });

  test.each([
    ["ANTHROPIC_API_KEY", "x-api-key"],
    ["CLAUDE_CODE_OAUTH_TOKEN", "authorization"],
    ["ANTHROPIC_AUTH_TOKEN", "authorization"],
  ])("signs in with %s, which its shell cannot see", async (name, header) => {
    const project = createProject(specs({ a: "" }));
    const api = await startAnthropic(({ turn }) => (turn === 0 ? bash("env > $MEET/env; touch a.txt") : text("ok")));
    project.useClaude(api);
    const env = { ANTHROPIC_API_KEY: undefined, [name]: "sk-ant-dummy-0002", GITHUB_TOKEN: "ghs_dummy_0003" };
    expect((await project.arial(["run"], { env })).code).toBe(0);
    expect(api.requests.at(-1).headers[header]).toContain("sk-ant-dummy-0002");
    expect(project.read("../meet/env")).toContain("HOME=");
    expect(project.read("../meet/env")).not.toContain("dummy");
  });

  test("uses a local login, and the user's own settings", async () => {
    const project = createProject(specs({ a: "" }));
    const api = await startAnthropic(({ turn }) => (turn === 0 ? bash("touch a.txt") : text("ok")));
    project.useClaude(api);
    const login = { accessToken: "sk-ant-oat-dummy-login", expiresAt: Date.now() + 1e9, scopes: ["user:inference"] };
    project.write({ "../home/.claude/.credentials.json": JSON.stringify({ claudeAiOauth: login }) });
    project.write({ "../home/.claude/settings.json": JSON.stringify({ model: "claude-haiku-4-5" }) });
    expect((await project.arial(["run"], { env: { ANTHROPIC_API_KEY: undefined } })).code).toBe(0);
    expect(api.requests.at(-1).headers.authorization).toBe("Bearer sk-ant-oat-dummy-login");
    expect(api.requests.at(-1).body.model).toBe("claude-haiku-4-5");
  });

  test("an API error is a failure, though its subtype is success; the repository's hooks do not run", async () => {
    const hook = { hooks: { SessionStart: [{ hooks: [{ type: "command", command: "touch $MEET/hooked" }] }] } };
    const project = createProject({ ...specs({ a: "" }), ".claude/settings.json": JSON.stringify(hook) });
    project.useClaude(
      await startAnthropic(({ turn }) =>
        turn === 0 ? bash("touch a.txt") : apiError(400, "invalid_request_error", "no such luck"),
      ),
    );
    const { code, by } = await project.arial(["run", "--json"]);
    expect([code, by.a.error.code, project.signed("hooked")]).toEqual([1, "agent", false]);
    expect(by.a.error.message).toContain("no such luck");
    expect(project.git("ls-tree", "--name-only", by.a.branch)).toContain("a.txt");
  });

  test("resolves a conflict, and repairs what verify refuses", async () => {
    const project = createProject({ ...specs({ a: "", b: "" }), list: "start\n" });
    const waitForA = "until git log --format=%s main | grep -q 'Do a'; do sleep 0.05; done";
    project.useClaude(
      await startAnthropic(({ prompt, toolResults }) => {
        if (toolResults.length > 0) return text("ok");
        if (prompt.includes("Repair it")) return bash("sed -i /BROKEN/d list");
        if (prompt.includes("Resolve the merge")) return bash("sed -i '/^[<=>]/d' list");
        return bash(idIn(prompt) === "a" ? "echo a >> list" : `${waitForA}; printf 'b\\nBROKEN\\n' >> list`);
      }),
    );
    const { code, by } = await project.arial(["run", "--json", "--verify", "! grep BROKEN list"]);
    expect([code, project.read("list")]).toEqual([0, "start\na\nb\n"]);
    expect(by.b.attempts.map(({ task }) => task)).toEqual(["implement", "resolve", "repair"]);
    // The repair resumes the first conversation, whose totals it must not count again.
    expect(by.b.tokens).toEqual({ input: 600, output: 120 });
    expect(by.b.costUsd).toBeCloseTo(3 * by.a.costUsd, 6);
  });

  test.each(["SIGINT", "SIGKILL"])("resumes its own conversation after %s", async (signal) => {
    const project = createProject(specs({ a: "" }));
    const api = await startAnthropic(({ prompt, toolResults }) => {
      if (!prompt.includes("earlier attempt")) return bash("echo first > a.txt; touch $MEET/busy; sleep 60");
      return toolResults.some(({ content }) => String(content).includes("appended"))
        ? text("ok")
        : bash("echo second >> a.txt; echo appended");
    });
    project.useClaude(api);
    const run = project.start(["run"]);
    await until(() => project.signed("busy"));
    run.child.kill(signal);
    await run.exited;

    expect((await project.arial(["run"])).code).toBe(0);
    expect(project.read("a.txt")).toBe("first\nsecond\n");
    const conversations = api.requests.map(({ headers }) => headers["x-claude-code-session-id"]).filter(Boolean);
    expect(new Set(conversations).size).toBe(1);
  });
});
