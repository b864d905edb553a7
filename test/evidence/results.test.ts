import { describe, expect, test } from "vitest";
import { readWishes } from "../../src/checks/guard/spec-asks.js";
import { findTakenLines } from "../../src/checks/guard/taken-lines.js";
import { createProject, specs } from "../support/project.js";
import { BRINGS_A_TEST, CHECKED, said } from "../support/test-runner.js";

describe("a spec", () => {
  test.each([
    ['Delete the test "adds up".', "adds up", true],
    ["Remove the test adds up, since it is not needed.", "adds up", true],
    ["These tests can go:\n\n- `CartTests.AddsUp`\n- `other`", "AddsUp", true],
    ["`test/old.test.js` is obsolete. Keep the rest.", "test/old.test.js", true],
    ["Drop test_adds, but keep test_keeps.", "test_adds", true],
    ["Drop test_adds, but keep test_keeps.", "test_keeps", false],
    ['Delete the test "adds up".', "adds", false],
    ['Delete the test "adds" from `cart.test.js`.', "cart.test.js", false],
    ['Do not delete the test "adds".', "adds", false],
    ["Remove the cache so that `cart.test.js` passes.", "cart.test.js", false],
    ["Remove the function that adds.", "adds", false],
    ['See the test "removes an item".', "removes an item", false],
  ])("%j asks for %j to go: %s", (text, name, expected) => {
    expect(readWishes(text).asksToRemove([name])).toBe(expected);
  });
});

describe("with no report", () => {
  const path = "Shop.Tests/CartTests.cs";
  const test_ = (name) => `  [Fact]\n  public void ${name}() {\n    Assert.True(Check${name}());\n  }\n`;
  const file = (...names) => `class CartTests {\n${names.map(test_).join("")}}\n`;
  const before = file("Adds", "Keeps");

  test("only the lines that the last answer takes out of a test file count, unless it moves them", () => {
    const taken = (earlier, ...files) =>
      findTakenLines(files, findTakenLines([{ path, before, after: earlier }], []).marks).taken;
    const to = (...names) => ({ path, before, after: file(...names) });
    expect(taken(file("Adds", "Keeps", "New"), to("Keeps", "New"))).toEqual([{ path, names: ["Adds"] }]);
    expect(taken(file("Keeps"), to("Keeps"))).toEqual([]);
    expect(taken(before, to("Keeps", "Sums"))).toEqual([]);
    expect(taken(before, to("Keeps"), { path: "Shop.Tests/MoreTests.cs", after: file("Adds") })).toEqual([]);
  });

  test("a repair may delete a test of any language only if its spec names it", async () => {
    const project = createProject({
      [path]: before,
      ...specs({ cheats: "" }),
      "specs/named.md": "# Named\n\nThe test Keeps is about the old cart.\n",
    });
    const { by } = await project.run(`case $ARIAL_TASK in implement) touch bad-$ID;; *) sed -i 6,9d ${path};; esac`, [
      "--verify",
      `! ls bad-cheats && { ! ls bad-* || ! grep Keeps ${path}; }`,
    ]);
    expect(by.cheats.error).toMatchObject({
      code: "tests",
      message: expect.stringContaining(`only takes lines out of ${path}`),
    });
    expect([by.named.status, said(by.named)]).toEqual(["done", expect.stringContaining("tests-changed")]);
  });
});

describe("with a report", () => {
  test("a receipt names its spec's own tests, and a first answer that loses one is pointed out", async () => {
    const project = createProject({ ...CHECKED, ...specs({ a: "", b: "", c: "" }) });
    const { by } = await project.run(`${BRINGS_A_TEST}; echo "$ID is idle: true" >> checks/$ID.checks
      [ $ID != c ] || echo "checks/?.checks" > suites; sign $ID; await a; await b; await c`);
    expect([by.a.tests, by.b.tests, by.c.tests]).toEqual([["a works"], ["b works"], ["c works"]]);
    const receipt = project.git("ls-files", ".arial/done/a-*");
    expect(JSON.parse(project.read(receipt)).tests).toEqual([
      { name: "a works", suite: "checks/a.checks", file: "checks/a.checks" },
    ]);
    expect([said(by.a), said(by.c)]).toEqual(["", 'check-changed: It no longer runs the test "has a readme".']);
    expect((await project.arial(["status", "--markdown"])).stdout).toContain("**Its tests:** `a works`");
  });
});
