import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { TOP } from "../support/paths.js";
import { createProject } from "../support/project.js";

// These files were written by a release. Every later one must open them as they are.
const fixture = (name) => readFileSync(join(TOP, "test/fixtures/format-1", name), "utf8");

test("a state, a receipt and a checkpoint of format 1 open whole", async () => {
  const state = JSON.parse(fixture("state.json"));
  const project = createProject({
    "specs/api.md": fixture("specs/api.md"),
    "specs/auth.md": fixture("specs/auth.md"),
    ".arial/done/auth.json": fixture("receipt.json"),
  });
  project.git("switch", "--quiet", "--create", state.workstreams[0].branch);
  project.commit({ "api.txt": "api\n" }, fixture("checkpoint.txt"));
  project.git("switch", "--quiet", "main");
  project.write({ ".arial/state.json": fixture("state.json") });
  expect((await project.arial(["status", "--json"])).report).toMatchObject(state);

  const { report, by } = await project.run();
  expect([report.status, report.upToDate, by.api.message]).toEqual(["done", ["auth"], "I wrote it."]);
  expect([project.read("api.txt"), project.calls()]).toEqual(["api\n", []]);
});
