import { expect, test } from "vitest";
import { deferred } from "../../src/common/async.js";
import { createPipeline } from "../../src/telemetry/pipeline.js";
import { notAccepted } from "../../src/telemetry/route.js";
import { until } from "../support/sandpit.js";
import { startServer } from "./services.js";

const LONG = 60_000;

/** A pipeline of the numbers from 1 to `count`. `answer` gets each batch, and how many came before it. */
async function start(count, answer, limits = {}) {
  const server = await startServer(({ body }) => answer(JSON.parse(body), server.requests.length - 1));
  const route = { url: new URL(server.url), headers: {}, encode: JSON.stringify, rejected: notAccepted };
  const pipeline = createPipeline(route, { batch: 4, queue: 100, lingerMs: LONG, backoffMs: 1, ...limits });
  for (let number = 1; number <= count; number++) pipeline.add(number);
  return { ...pipeline, ...server, batches: () => server.requests.map(({ body }) => JSON.parse(body).join("")) };
}

test("sends a batch when it is full or has waited, and the rest at the end", async () => {
  const full = await start(4, () => [200]);
  const waited = await start(1, () => [200], { lingerMs: 5 });
  await until(() => full.requests.length > 0 && waited.requests.length > 0);
  full.add(5);
  expect([(await full.close(LONG)).count, full.batches(), waited.batches()]).toEqual([0, ["1234", "5"], ["1"]]);
});

test("outlasts an outage during the run, and waits as long as it is asked to", async () => {
  const answers = [[503], [500], [502], [429, "", { "retry-after": "0.3" }], [200]];
  const pipeline = await start(4, (_, index) => answers[index]);
  await until(() => pipeline.requests.length >= 4);
  expect([(await pipeline.close(LONG)).count, pipeline.batches()]).toEqual([0, Array(5).fill("1234")]);
  expect(pipeline.requests[4].at - pipeline.requests[3].at).toBeGreaterThan(250);
});

test.each([
  [[400], 1, "it answered with HTTP 400"],
  [[401, "the key is hunter2"], 1, "it refused the credentials with HTTP 401"],
  [[307, "", { location: "/elsewhere" }], 1, "it answered with HTTP 307"],
  [[200, "<!doctype html>"], 1, "its address leads to a web page"],
  [[503], 3, "it answered with HTTP 503"],
])("after the run, %j is tried %i times", async (answer, tries, cause) => {
  const pipeline = await start(2, () => answer);
  expect([await pipeline.close(LONG), pipeline.requests.length]).toEqual([{ count: 2, cause }, tries]);
});

test("splits a batch that is too large, and loses only what cannot fit", async () => {
  const pipeline = await start(4, (batch) => [batch.includes(3) ? 413 : 200]);
  expect([(await pipeline.close(LONG)).count, pipeline.batches()]).toEqual([1, ["1234", "12", "34", "3", "4"]]);
});

test("gives up at the deadline on silence, and on a long Retry-After, and counts what is still queued", async () => {
  const silent = await start(9, () => undefined);
  expect(await silent.close(50)).toEqual({ count: 9, cause: "it did not answer in time" });
  const busy = await start(9, () => [429, "", { "retry-after": "3600" }]);
  await until(() => busy.requests.length > 0);
  expect([(await busy.close(50)).count, busy.requests.length]).toEqual([9, 1]);
});

test("says so when the connection fails", async () => {
  const { url } = await startServer(() => [200]);
  const route = { url: new URL(url.replace("http", "https")), headers: {}, encode: JSON.stringify };
  const pipeline = createPipeline(route, { batch: 4, queue: 100, lingerMs: LONG, backoffMs: 1 });
  pipeline.add(1);
  expect(await pipeline.close(LONG)).toEqual({ count: 1, cause: expect.stringMatching(/cannot be reached \(E\w+\)/) });
});

test("drops the oldest when the queue is full, and says so", async () => {
  const gate = deferred();
  const pipeline = await start(9, () => gate.promise, { batch: 2, queue: 4 });
  gate.resolve([200]);
  expect(await pipeline.close(LONG)).toEqual({ count: 4, cause: expect.stringContaining("oldest were dropped") });
  expect(pipeline.batches()).toEqual(["12", "78", "9"]);
});
