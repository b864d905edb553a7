import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { followLog } from "../../src/engine/state/log-reader.js";
import { createLogWriter } from "../../src/engine/state/logs.js";
import { createSandpit } from "../support/sandpit.js";

test("a follower gets each line once and in order, however often the log rotates between its looks", () => {
  const { top } = createSandpit();
  const write = createLogWriter(top);
  let written = 0;
  function writeLines(count) {
    for (let line = 0; line < count; line++)
      write({ type: "output", id: "a", text: `${written++} ${"x".repeat(1.1e6)}` });
  }
  writeLines(5);
  const follower = followLog(top, "a");
  const seen = [];
  for (const count of [9, 0, 2, 1, 4, 8, 13, 0]) {
    writeLines(count);
    for (const text of follower.read()) seen.push(...(text.match(/^\d+/gm) ?? []).map(Number));
  }
  follower.close();
  expect(seen).toEqual([...Array(written).keys()]);
  expect(readdirSync(join(top, ".arial/logs"))).toHaveLength(2);
});
