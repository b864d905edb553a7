import { afterEach, expect, test, vi } from "vitest";
import { classify } from "../../src/agents/failure.js";
import { createRateLimits, limitWait, serverWait } from "../../src/engine/agent-calls/rate-limits.js";

afterEach(() => vi.useRealTimers());

test.each([
  ["Reconnecting... 1/5 (unexpected status 401 Unauthorized: Incorrect API key)", undefined, "auth"],
  ["[API Error: API key not valid. Please pass a valid API key.]", 400, "auth"],
  ["Your credit balance is too low.", 400, "credit"],
  ["Quota exceeded. Check your plan and billing details.", undefined, "credit"],
  ["You exceeded your current quota. See https://platform.openai.com/docs", 429, "credit"],
  ["You exceeded your current quota, please check your plan and billing details.", 429, "limit"],
  ["exceeded retry limit, last status: 429 Too Many Requests", undefined, "limit"],
  ["We’re currently experiencing high demand, which may cause temporary errors.", undefined, "server"],
  ["You have reached your specified workspace API usage limits. You will regain access on 2027-02-01.", 400, "cap"],
  ["Your project has exceeded its monthly spending cap. (RESOURCE_EXHAUSTED)", 429, "cap"],
  [
    "You have reached your API usage limits: your organization has crossed its monthly API usage threshold.",
    429,
    "cap",
  ],
  ["organization_spend_limit_exceeded", 429, "cap"],
  ["Spending cap reached resets 9pm", 429, "limit"],
  ["oops", 503, "server"],
  ["prompt is too long: 401500 tokens", 400, "other"],
])("%s (%s) is trouble of the kind %s", (text, status, kind) => {
  expect(classify(text, status).kind).toBe(kind);
});

test.each([
  ["Please retry in 12.5s.", 12_500],
  ["Your quota will reset after 1h5m.", 65 * 60_000],
  ["Upgrade, or try again at 5:15 PM.", 136 * 60_000],
  ["Upgrade, or try again at Mar 3rd, 2027 3:00 PM.", (48 * 60 + 1) * 60_000],
  ["Try again later.", undefined],
])("%s asks for a wait of %s ms", (text, waitMs) => {
  vi.useFakeTimers({ now: new Date(2027, 2, 1, 15) });
  expect(classify(text).waitMs).toBe(waitMs);
});

test("a shut gate holds back all agents of its kind until its latest time, with one warning", async () => {
  vi.useFakeTimers();
  const [emit, passed] = [vi.fn(), vi.fn()];
  const gates = createRateLimits({ now: Date.now, emit });
  gates.shut("codex", 60_000);
  gates.shut("codex", 1000);
  for (const name of ["codex", "codex", "claude"])
    gates.pass(name, new AbortController().signal).then(() => passed(name));
  await vi.advanceTimersByTimeAsync(59_000);
  expect(passed.mock.calls).toEqual([["claude"]]);
  await vi.advanceTimersByTimeAsync(1000);
  expect([passed.mock.calls.length, emit.mock.calls.length]).toEqual([3, 1]);
});

test("waits grow, and come to an end", () => {
  expect([0, 1, 29, 30].map((earlier) => limitWait(earlier))).toEqual([5000, 10_000, 900_000, undefined]);
  expect([limitWait(0, 7_200_000), limitWait(0, -5)]).toEqual([7_200_000, 1000]);
  expect([0, 1, 2, 3].map(serverWait)).toEqual([1000, 5000, 25_000, undefined]);
});
