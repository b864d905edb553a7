import { expect, test } from "vitest";
import { startTimeLimit } from "../../src/common/time-limit.js";

const NOT_EXAMINED = { ok: false, error: "not-examined" };
const endless = () => /^(a+)+$/.test(`${"a".repeat(80)}!`);

test("a step that never ends, or overflows the stack, is given up, and the next one runs", async () => {
  const bottomless = (): number => bottomless() + 1;
  expect(await startTimeLimit(undefined, { stepMs: 20 })(endless)).toEqual(NOT_EXAMINED);
  const inTime = startTimeLimit();
  expect(await inTime(bottomless)).toEqual(NOT_EXAMINED);
  expect(await inTime(() => 7)).toEqual({ ok: true, value: 7 });
});

test("a bug in a step is not taken for a time-out", async () => {
  await expect(startTimeLimit()(() => JSON.parse("{"))).rejects.toThrow(SyntaxError);
});

test("once the time of the whole analysis is used up, no more steps are run", async () => {
  const inTime = startTimeLimit(undefined, { stepMs: 20, totalMs: 1 });
  let started = 0;
  for (let file = 0; file < 500; file++) await inTime(() => ++started && endless());
  expect(started).toBeLessThan(50);
});

test("a timer is heard between two steps, however many analyses wait", async () => {
  const controller = new AbortController();
  let started = 0;
  const step = () => {
    if (++started === 1) setTimeout(() => controller.abort(), 1);
    return endless();
  };
  await Promise.all(Array.from({ length: 500 }, () => startTimeLimit(controller.signal, { stepMs: 20 })(step)));
  expect(started).toBeLessThanOrEqual(2);
});
