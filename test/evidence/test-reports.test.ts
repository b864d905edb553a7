import { mkdirSync, readFileSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readReports } from "../../src/checks/reports/read-reports.js";
import { findReportFiles } from "../../src/checks/reports/report-files.js";
import { lackingIn } from "../../src/checks/reports/test-results.js";
import { TOP } from "../support/paths.js";
import { createSandpit, writeFiles } from "../support/sandpit.js";

const FIXTURES = join(TOP, "test/fixtures/test-reports");
const read = (root, glob, scrub = (text) => text) => readReports(root, findReportFiles(root, [glob]), scrub);
const testsOf = async (glob) => (await read(FIXTURES, glob)).value.tests;
function readText(text, scrub?) {
  const { top } = createSandpit();
  writeFiles(top, { report: text.replaceAll("/shop/", `${top}/`) });
  return read(top, "report", scrub);
}
const suite = (cases, name = "s") => `<testsuite name="${name}">${cases}</testsuite>`;

describe("the report of a real runner", () => {
  test.each([
    ["node20.xml", 9, ["/shop/test/broken.test.mjs", "fails"], ["is skipped", "is to do", "off"]],
    ["node24.xml", 9, ["test/broken.test.mjs", "fails"], ["is skipped", "is to do", "off"]],
    ["vitest.xml", 7, ["test/broken.test.js", "fails"], ["is skipped", "is to do"]],
    ["jest.xml", 8, ["fails"], ["is skipped"]],
    ["pytest.xml", 3, ["tests.test_broken", "test_fails", "test_fails_twice"], ["test_is_skipped", "test_is_to_do"]],
    ["go.xml", 6, ["TestMain", "TestFails"], ["TestIsSkipped"]],
    ["go.jsonl", 6, ["TestFails"], ["TestIsSkipped"]],
    ["nextest.xml", 3, ["tests::fails"], []],
    ["maven-*.xml", 4, ["fails"], ["isSkipped"]],
    ["gradle-*.xml", 3, ["fails", "isFlaky"], ["isSkipped"]],
    ["phpunit.xml", 3, ["testFails"], ["testIsSkipped"]],
    ["dotnet.xml", 3, ["Fails"], ["IsSkipped"]],
  ])("%s has %i tests that pass", async (glob, passed, failed, skipped) => {
    const tests = await testsOf(glob);
    const named = (wanted) => tests.filter(({ status }) => status === wanted).map(({ name }) => name);
    expect([named("passed").length, named("failed"), named("skipped")]).toEqual([passed, failed, skipped]);
  });

  test("names the same tests on another Node, in another folder, or through another tool", async () => {
    expect(lackingIn(await testsOf("node24.xml"), await testsOf("node20.xml")).map(({ name }) => name)).toEqual([
      expect.stringMatching(/^esc/),
    ]);
    expect(await testsOf("go.xml")).toEqual(expect.arrayContaining(await testsOf("go.jsonl")));
    const { value } = await readText(readFileSync(join(FIXTURES, "node24.xml"), "utf8"));
    expect(value.tests).toContainEqual({ name: "twice", suite: "test/cart.test.mjs cart", status: "passed" });
  });

  test.each(["node20.xml", "node24.xml"])("%s has a name as its source has it", async (glob) => {
    expect((await testsOf(glob)).map(({ name }) => name)).toContain('costs <0> & "nothing"');
  });

  test("of Go gives what failed tests and builds printed", async () => {
    expect((await read(FIXTURES, "go.jsonl")).value.output).toMatch(/undefined: missing[\s\S]*no <way>/);
  });

  test.each(["node20.xml", "pytest.xml", "maven-cart.xml", "go.jsonl"])("%s is refused once cut off", async (name) => {
    const text = readFileSync(join(FIXTURES, name), "utf8").trimEnd();
    for (const end of [0, 20, text.length >> 1, text.lastIndexOf("\n") + 1, text.length - 3])
      expect((await readText(text.slice(0, end))).error, String(end)).toMatch(/^The test report report is (empty|cut)/);
  });
});

describe("a report", () => {
  const tried = (classname, name) =>
    `<testcase classname="${classname}" name="${name}"><failure/></testcase><testcase classname="${classname}" name="${name}"/>`;

  test.each([
    [suite(tried("shop.Cart", "adds()"), "shop.Cart"), ["passed"]],
    [suite(`<testcase classname="a" name="t"/>${tried("a", "t")}`, "pytest"), ["passed"]],
    [suite(tried("shop.Cart", "[1] a"), "shop.Cart"), ["failed", "passed"]],
    [suite(tried("a.test.js", "adds"), "a.test.js"), ["failed", "passed"]],
    [suite('<testcase name="DISABLED_a" status="notrun"/>'), ["skipped"]],
    [suite('<testcase name="a"><system-out><![CDATA[<failure/><testcase/>]]></system-out></testcase>'), ["passed"]],
  ])("tells a second try from a second test: %s", async (text, statuses) => {
    expect((await readText(text)).value.tests.map(({ status }) => status)).toEqual(statuses);
  });

  test("has no entity expanded, and no secret kept", async () => {
    const dtd = '<!DOCTYPE testsuite [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;"><!ENTITY c SYSTEM "report">]>';
    const { value } = await readText(dtd + suite('<testcase name="&b; &c; &lt;&#65; key"/>'), (text) =>
      text.replace("key", "***"),
    );
    expect(value.tests[0].name).toBe("&b; &c; <A ***");
  });

  test.each([
    ["<project/>", "is not JUnit XML"],
    ["<testsuite>".repeat(100_000), "is nested more than 200 deep"],
    ['<testsuites><testsuite><testcase name="a"></testsuites>', "is cut off"],
  ])("is refused for what it is: %#", async (text, cause) => {
    expect((await readText(text)).error).toContain(cause);
  });

  test("past the limit is refused unread, and a link is none", async () => {
    const { top } = createSandpit();
    writeFiles(top, { "out/a/big.xml": "", "out/notes.txt": "", "out/node_modules/x.xml": "" });
    mkdirSync(join(top, "out/folder.xml"));
    symlinkSync("notes.txt", join(top, "out/link.xml"));
    truncateSync(join(top, "out/a/big.xml"), 101e6);
    for (const glob of ["./out/", "out/**/*.xml", `${top}/out/a/big.xml`])
      expect((await read(top, glob)).error).toContain("out/a/big.xml is too large: 101 MB, and the limit is 100 MB");
  });
});
