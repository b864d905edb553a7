import { describe, expect, test } from "vitest";
import { apiError, startAnthropic, text, tool } from "../support/anthropic.js";
import { createProject, specs } from "../support/project.js";

const bash = (command) => tool("Bash", { command });
const idIn = (prompt) => /<spec path="specs\/(\w+)\.md">/.exec(prompt)[1];
const MODEL = ["--model", "claude-sonnet-4-5"];
/** An answer that costs $0.15 with that model. */
const dear = (block) => ({ content: [block], usage: { input_tokens: 0, output_tokens: 10_000 } });

describe("a budget", () => {
  test("is shared, is overshot by at most a request an agent, and pauses the run with the work kept", async () => {
    const project = createProject(specs({ a: "", b: "", c: "" }));
    let isEndless = true;
    const api = await startAnthropic(({ prompt }) =>
      dear(isEndless ? bash(`echo more >> ${idIn(prompt)}.txt`) : text("ok")),
    );
    project.useClaude(api);
    const run = ["run", "--json", ...MODEL, "--parallel", "2", "--budget-usd", "1"];
    const { code, report, by } = await project.arial(run);

    expect([code, report.error.code, by.a.status, by.b.status, by.c.attempts]).toEqual([
      3,
      "budget",
      "paused",
      "paused",
      [],
    ]);
    expect(report.costUsd).toBeCloseTo(api.requests.length * 0.15, 6);
    expect(report.costUsd).toBeGreaterThanOrEqual(1);
    expect(report.costUsd).toBeLessThanOrEqual(1.3);

    // The closing message passes this budget, and still counts. What the conversation cost before does not.
    isEndless = false;
    const next = await project.arial([...run, "--only", "a", "--budget-usd", "0.1"]);
    expect([next.code, next.report.costUsd, next.by.a.tokens.output]).toEqual([0, 0.15, 10_000]);
    expect(project.read("a.txt")).toContain("more");
  });

  test("gives one agent what another has left, also for a repair", async () => {
    const project = createProject(specs({ cheap: "", dear: "" }));
    const api = await startAnthropic(({ prompt, turn, toolResults }) => {
      if (idIn(prompt) === "cheap") return turn === 0 ? bash("touch cheap") : text("ok");
      if (prompt.includes("Repair it")) return dear(bash("true"));
      return dear(turn < 4 || toolResults.length === 0 ? bash("touch dear") : text("ok"));
    });
    project.useClaude(api);
    const { code, report, by } = await project.arial([
      "run",
      "--json",
      ...MODEL,
      "--budget-usd",
      "1.1",
      "--verify",
      "test ! -e dear",
    ]);
    expect([code, by.cheap.status, by.dear.error.code]).toEqual([3, "done", "budget"]);
    expect(by.dear.attempts.map(({ task, error }) => `${task} ${error}`)).toEqual([
      "implement budget",
      "implement null",
      "repair budget",
    ]);
    expect(by.dear.notes).toEqual([expect.stringContaining("got a new one")]);
    expect(report.costUsd).toBeCloseTo(8 * 0.15 + by.cheap.costUsd, 6);
  });
});

describe("trouble with Claude's provider", () => {
  const usageLimit = (seconds) =>
    apiError(429, "rate_limit_error", "Wait.", {
      "anthropic-ratelimit-unified-status": "rejected",
      "anthropic-ratelimit-unified-reset": String(Math.ceil(Date.now() / 1000) + seconds),
      "anthropic-ratelimit-unified-representative-claim": "five_hour",
    });
  const env = { ANTHROPIC_API_KEY: undefined, CLAUDE_CODE_OAUTH_TOKEN: "sk-ant-dummy-0002" };

  test("is waited out, and the conversation goes on, counted once", async () => {
    const project = createProject(specs({ a: "" }));
    const answers = [
      () => bash("echo once >> a.txt"),
      () => apiError(500, "api_error", "Internal server error"),
      () => usageLimit(2),
      () => text("ok"),
    ];
    const api = await startAnthropic(({ call }) => answers[call]());
    project.useClaude(api);
    const { code, report, by } = await project.arial(["run", "--json", ...MODEL], { env });

    expect([code, project.read("a.txt")]).toEqual([0, "once\n"]);
    expect(by.a.attempts.map(({ error }) => error)).toEqual(["agent", "rate-limit", null]);
    expect(by.a).toMatchObject({ costUsd: 0.0012, tokens: { input: 200, output: 40 } });
    expect(report.warnings.join()).toContain("rate or usage limit");
    const [limited, last] = api.requests.filter(({ body }) => body?.messages).slice(-2);
    expect(last.at - limited.at).toBeGreaterThanOrEqual(2000);
    expect(JSON.stringify(last.body.messages)).toContain("echo once");
  });

  test("pauses the run if the wait would pass the deadline, and no more agents start", async () => {
    const project = createProject(specs({ a: "", b: "" }));
    project.useClaude(await startAnthropic(({ turn }) => (turn === 0 ? bash("touch a.txt") : usageLimit(7200))));
    const { code, report, by } = await project.arial(["run", "--json", "--parallel", "1", "--deadline", "1h"], { env });
    expect([code, report.error.code, by.a.status, by.b.attempts]).toEqual([3, "rate-limit", "paused", []]);
    expect(project.git("ls-tree", "--name-only", by.a.branch)).toContain("a.txt");
  });

  test("a tool that is always denied is a failure; one refusal among successes is a note", async () => {
    const project = createProject(specs({ a: "", b: "" }));
    const write = (file_path) => tool("Write", { file_path, content: "x" });
    const plans = {
      a: [bash("touch a.txt"), write(`${project.meet}/x`)],
      b: [write(`${project.meet}/x`), write("b.txt")],
    };
    project.useClaude(await startAnthropic(({ prompt, turn }) => plans[idIn(prompt)][turn] ?? text("ok")));
    const { by } = await project.arial(["run", "--json"]);
    expect([by.a.status, by.a.error.message]).toEqual(["failed", expect.stringContaining("denied its tools (Write)")]);
    expect([by.b.status, by.b.notes]).toEqual(["done", [expect.stringContaining("refused")]]);
  });
});
