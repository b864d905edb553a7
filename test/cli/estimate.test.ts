import { expect, test } from "vitest";
import { estimateRun, estimateText } from "../../src/insights/estimate.js";
import { startAnthropic, text, tool } from "../support/anthropic.js";
import { createProject, specs } from "../support/project.js";

const MINUTE = 60_000;
const job = (id, more) => ({ id, needs: [], agent: "claude", model: null, kept: null, ...more });
const past = (n, more) => ({
  agent: "claude",
  model: null,
  status: "done",
  agentCalls: 1,
  costUsd: n,
  durationMs: n * MINUTE,
  at: n,
  ...more,
});
/** From 0 to 10, so that the tenth and ninetieth percentiles are 1 and 9. */
const HISTORY = Array.from({ length: 11 }, (_, n) => past(n));
const three = [job("a"), job("b"), job("c")];

test("cost adds up, and time follows parallel and needs", () => {
  expect(estimateText(estimateRun(three, HISTORY, 8), null)).toBe(
    "Estimate: $3.00 to $27.00 and 1m to 9m, from 11 earlier workstreams of this repository.",
  );
  const longest = (jobs, parallel) => estimateRun(jobs, HISTORY, parallel).durationMs.high / MINUTE;
  const chain = [job("a"), job("b", { needs: ["a", "merged"] }), job("c")];
  expect([longest(three, 1), longest(three, 2), longest(chain, 8), longest(chain, 2)]).toEqual([27, 18, 18, 18]);
});

test("it rests only on whole work of the same agent, and of the same model where there is any", () => {
  const others = [
    past(99, { agent: "codex" }),
    past(99, { model: "big" }),
    past(99, { status: "paused" }),
    past(99, { agentCalls: 0 }),
  ];
  expect(estimateRun([job("a"), job("b", { kept: "finished" })], [...HISTORY, ...others], 8).costUsd).toEqual({
    low: 1,
    high: 9,
  });
  expect(estimateRun([job("a", { model: "big" })], [...HISTORY, ...others], 8).costUsd).toEqual({
    low: 49.5,
    high: 198,
  });
  expect(estimateRun([job("a"), job("b", { agent: "gemini" })], HISTORY, 8)).toBeUndefined();
});

test("an unknown cost is not taken for nothing, and a budget within the range is pointed out", () => {
  expect(estimateText(estimateRun(three, [past(2, { costUsd: null })], 8), null)).toMatch(
    /^Estimate: 1m to 4m, .* cost is unknown/,
  );
  const said = (budget) => estimateText(estimateRun(three, HISTORY, 8), budget);
  expect([said(2), said(20), said(30)]).toEqual([
    expect.stringContaining("is likely to pause"),
    expect.stringContaining("may pause"),
    expect.not.stringContaining("pause"),
  ]);
});

test("plan says when there is no history, and then uses that of a real run", async () => {
  const project = createProject(specs({ a: "" }));
  project.useClaude(
    await startAnthropic(({ turn }) => (turn === 0 ? tool("Bash", { command: "touch a" }) : text("Done."))),
  );
  expect((await project.arial(["plan"])).stdout).toContain("no history");
  const { costUsd } = (await project.arial(["run", "--json"])).report;
  project.write(specs({ b: "", c: "" }));
  expect((await project.arial(["plan"])).stdout).toMatch(
    /Estimate: \$[\d.]+ to \$[\d.]+ and .* from 1 earlier workstream /,
  );
  const { estimate } = (await project.arial(["plan", "--json"])).report;
  expect(estimate.costUsd).toEqual({ low: expect.closeTo(costUsd, 6), high: expect.closeTo(costUsd * 4, 6) });
});
