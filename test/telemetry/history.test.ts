import { readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { eventSchema } from "../../src/telemetry/catalogue.js";
import { appendHistory, jsonLines, newestLines } from "../../src/telemetry/history.js";
import { TOP } from "../support/paths.js";
import { createSandpit } from "../support/sandpit.js";
import { linesOf } from "./services.js";
import { simulate } from "./simulate.js";

test("the history stays within its bound, and keeps the newest lines whole", () => {
  const file = join(createSandpit().top, "events.jsonl");
  for (let number = 0; number < 200; number++) {
    appendHistory(file, jsonLines([{ number, text: "é€" }]), 1000);
    expect(statSync(file).size).toBeLessThanOrEqual(1000);
  }
  const numbers = linesOf(newestLines(file)).map(({ number }) => number);
  expect(numbers.length).toBeGreaterThan(20);
  expect(numbers).toEqual(numbers.map((_, index) => 200 - numbers.length + index));
});

test("a torn line takes no other with it, and a link is not followed", () => {
  const { top } = createSandpit();
  const [file, link] = [join(top, "events.jsonl"), join(top, "link")];
  writeFileSync(file, '{"a":1}\n{"b"');
  appendHistory(file, '{"c":3}\n');
  symlinkSync(file, link);
  expect(() => appendHistory(link, "x\n")).toThrow("ELOOP");
  expect(readFileSync(file, "utf8")).toBe('{"a":1}\n{"b"\n{"c":3}\n');
});

test("events hold the catalogue's fields and no text or secret, and a retry is counted apart", () => {
  const secret = "dummy-secret-0001";
  const events = simulate({ specs: { [`a-${secret}`]: {}, b: {} }, env: { MY_TOKEN: secret } }, (engine) => {
    engine.emit("agent.progress", "b", { model: "claude-opus-4-5", activity: "Some activity" });
    engine.emit("note", "b", { text: "Some note" });
    engine.emit("run.warning", undefined, { text: "Some warning" });
    engine.work("b", 2, 0.1, { error: "agent" });
    engine.emit("retried", "b");
    engine.work("b", 3, 0.2);
    engine.emit("conflict.found", "b", { paths: Array.from({ length: 300 }, (_, index) => `${index}.ts`) });
    engine.land("b");
  });
  expect(jsonLines(events)).not.toMatch(/Some |Title of|Closing words|dummy-secret|somewhere/);
  expect(events.map((event) => eventSchema.parse(event))).toEqual(events);
  expect(events.filter(({ event }) => event === "workstream.ended")).toMatchObject([
    { retries: 0, status: "failed", error: "agent", reached: "planned", durationMs: 120_000, costUsd: 0.1 },
    { retries: 1, status: "done", model: "claude-opus-4-5", durationMs: 180_000, costUsd: 0.2, linesAdded: 30 },
  ]);
  expect(events.find(({ files }) => files)).toMatchObject({ fileCount: 300, files: { length: 20 } });
  expect(events.at(-1)).toMatchObject({ event: "run.ended", workstreams: 2, done: 1, costUsd: 0.3, inputTokens: 2000 });
});

test("the manual names each event and field of the catalogue", () => {
  const manual = readFileSync(join(TOP, "docs/telemetry.md"), "utf8");
  const names = eventSchema.options.flatMap(({ shape }) => [shape.event.value, ...Object.keys(shape)]);
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});
