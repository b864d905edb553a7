import { join } from "node:path";
import { expect, test } from "vitest";
import { TOP } from "../support/paths.js";
import { createProject, specs } from "../support/project.js";

const AGENT = `node '${join(TOP, "test/support/acp-agent.mjs")}'`;
const run = (project, args = [], command = AGENT) =>
  project.arial(["run", "--json", "--agent", "acp", "--agent-command", command, ...args]);

test("only a turn that ends well is done; the model is set, cost is kept, and the judge may run but not edit", async () => {
  const failing = {
    max_tokens: "",
    max_turn_requests: "",
    refusal: "",
    cancelled: "",
    crash: "",
    other: "model: huge",
    thinks: "",
    numbers: "",
  };
  const project = createProject(specs({ good: "model: large", euro: "", ...failing }));
  const { code, by, stderr } = await run(project, ["--judge"]);

  expect([code, project.landed().sort(), project.read("good.txt")]).toEqual([1, ["euro", "good"], "large"]);
  expect([by.good.message, by.good.costUsd, by.euro.costUsd]).toEqual(["All done.", 0.25, null]);
  expect(by.good.requirements[0].evidence).toBe("edit false, execute true");
  expect(by.good.notes.join()).toContain("refused some of what it tried: edit: a.txt");
  expect(Object.keys(failing).map((id) => by[id].error.message)).toEqual(
    [
      "(max_tokens)",
      "(max_turn_requests)",
      "(refusal)",
      "(cancelled)",
      "code 0 before it had finished",
      '"huge", only small, large',
      "asks: Which one?",
      "asks: Which one?",
    ].map((words) => expect.stringContaining(words)),
  );
  expect(stderr).not.toContain("session/update");
  expect(project.git("show", `${by.refusal.branch}:refusal.txt`)).toBe("small");
  expect((await project.arial(["logs", "good"])).stdout).toMatch(/A banner.*> edit: good\.txt/s);
});

test.each([
  ["costly", ["--budget-usd", "1"], "budget", 1.5],
  ["slow", ["--stall-timeout", "3s"], "stalled", 0.25],
])("a %s agent is cancelled through the protocol, and its work is kept", async (id, args, code, costUsd) => {
  const project = createProject(specs({ [id]: "" }));
  const { by } = await run(project, args);
  expect([by[id].error.code, by[id].costUsd]).toEqual([code, costUsd]);
  expect(project.git("ls-tree", "--name-only", by[id].branch).split("\n")).toEqual(
    expect.arrayContaining(["cancelled", `${id}.txt`]),
  );
});

test("a missing login stops the run, and a command that is missing or speaks no ACP is named", async () => {
  const project = createProject(specs({ login: "" }));
  expect((await run(project)).report.error).toMatchObject({
    code: "auth",
    message: expect.stringContaining("pass-env"),
  });
  expect((await run(project, [], "echo usage; exit 2")).by.login.error.message).toContain("the flag that turns ACP on");
  const { code, stderr } = await project.arial(["run", "--agent", "acp"]);
  expect([code, stderr]).toEqual([2, expect.stringContaining('Set "agent-command"')]);
});
