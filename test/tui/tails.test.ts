import { appendFileSync, mkdirSync, renameSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { logFileOf } from "../../src/engine/state/logs.js";
import { createTails } from "../../src/tui/tails.js";
import { createSandpit } from "../support/sandpit.js";
import { numbered } from "./scenes.js";

test("the end of a log is whole lines, bounded, and goes on across a rotation", () => {
  const { top } = createSandpit();
  const [tail, file] = [createTails(top), logFileOf(top, "a")];
  expect(tail("a")).toEqual([]);

  mkdirSync(dirname(file), { recursive: true });
  appendFileSync(file, `${numbered("a", 50_000).join("\n")}\n`);
  expect(tail("a")).toEqual(numbered("a", 50_000).slice(-1000));
  expect(tail("a")).toBe(tail("a"));

  renameSync(file, `${file}.1`);
  appendFileSync(file, "next\nhalf a li");
  expect(tail("a").slice(-2)).toEqual(["a line 50000", "next"]);

  const long = "漢".repeat(10_000);
  appendFileSync(file, `ne\n${`${long}\n`.repeat(20)}`);
  expect(tail("a")).toEqual(Array(8).fill(long));
});
