import { expect, onTestFinished, test, vi } from "vitest";
import { watchCheckout } from "../../src/engine/worktrees/saving/checkout-watch.js";
import { openRepository } from "../../src/git/repository.js";
import { createProject, specs } from "../support/project.js";

/** Test files share their modules, so these are loaded anew, and forgotten afterwards. */
function importWithEndlessYaml() {
  vi.resetModules();
  vi.doMock("../../src/common/time-limit.js", async (original) => {
    const real = await original();
    return { ...real, runAtMost: (_, step) => real.runAtMost(1000, step) };
  });
  vi.doMock("../../src/common/yaml.js", async (original) => {
    const endless = () => /^(a+)+$/.test(`${"a".repeat(80)}!`);
    return Object.fromEntries(Object.keys(await original()).map((name) => [name, endless]));
  });
  onTestFinished(() => {
    vi.doUnmock("../../src/common/time-limit.js");
    vi.doUnmock("../../src/common/yaml.js");
    vi.resetModules();
  });
  return import("../../src/specs/load.js");
}

test("reading specs is given up in time, and the slow one is named", async () => {
  const { loadSpecs } = await importWithEndlessYaml();
  const project = createProject({ ...specs({ a: "" }), "specs/slow.md": "---\ntitle: Slow\n---\nDo it.\n" });
  expect(loadSpecs(project.root, "specs").error).toMatch(/could not be read in 20 seconds.*specs\/slow\.md/);
});

test("an ignored folder that is too large to watch is named", async () => {
  const project = createProject({ ".gitignore": "big\nsmall\n" });
  project.write({ "big/a": "", "big/b": "", "big/c": "", "big/d": "", "small/a": "" });
  const lookAgain = await watchCheckout(
    (await openRepository(project.root, { PATH: process.env.PATH, HOME: project.home, GIT_CONFIG_NOSYSTEM: "1" }))
      .value,
    undefined,
    3,
  );
  expect(await lookAgain()).toEqual([expect.stringContaining("Only the first 3 files of big/ were watched")]);
});
