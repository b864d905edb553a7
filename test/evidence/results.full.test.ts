import { describe, expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";
import { BRINGS_A_TEST, CHECKED, said } from "../support/test-runner.js";

describe("with a report", () => {
  test.each([
    ["true", "the test report is missing", {}],
    ["true", "junit.xml is left from an earlier run", { "junit.xml": '<testsuite><testcase name="a"/></testsuite>' }],
    ["echo '<testsuite><testcase name=\"a\"/>' > junit.xml", "junit.xml is cut off", {}],
    ["echo '<testsuite/>' > junit.xml", "it ran no test, though there are some in checks/base.checks", {}],
    ["rm README.md; sh runner.sh; git checkout README.md", 'the test "has a readme" failed', {}],
  ])("%s is not green: %s", async (verify, cause, files) => {
    const project = createProject({ ...CHECKED, ...specs({ a: "" }), ...files });
    const { by } = await project.run(undefined, ["--verify", verify]);
    expect([by.a.error.code, by.a.error.message]).toEqual(["verify", expect.stringContaining(cause)]);
    expect([project.landed(), project.calls()]).toEqual([[], ["a implement"]]);
  });

  test("work that runs fewer tests is held, and a broken spec is fixed though verify fails on the target", async () => {
    const project = createProject({ ...CHECKED, ...specs({ a: "" }) });
    const held = await project.run(`${BRINGS_A_TEST}; echo checks/a.checks > suites`, ["--hold", "attention"]);
    expect([held.by.a.error.code, said(held.by.a)]).toEqual(["held", expect.stringContaining('"has a readme"')]);
    const { by } = await project.arial(["accept", "a", "--json", ...project.agent()]);
    expect([by.a.status, by.a.tests, by.a.attention]).toEqual(["done", ["a works"], held.by.a.attention]);

    project.commit({ "a.txt": null });
    const fixed = await project.arial(["check", "--fix", "--json", ...project.agent()]);
    expect([fixed.code, fixed.report.specs]).toEqual([
      0,
      [{ id: "a", status: "holds", tests: [{ name: "a works", status: "passed" }] }],
    ]);
  });

  test("no later answer loses a test by any means, though it may move one or do as its spec asks", async () => {
    const project = createProject({
      ...CHECKED,
      "checks/clean.checks": "is clean: ! ls bad-*\n",
      "checks/old.checks": "is old: ! ls new.txt\n",
      ...specs({ unlists: "", skips: "", own: "", moves: "" }),
      "specs/asked.md": '# Asked\n\nWrite new.txt. The test "is old" can go.\n',
    });
    const { by } = await project.run(`case $ID-$ARIAL_TASK in
      asked-implement) touch new.txt;;
      asked-repair) rm checks/old.checks;;
      own-implement) echo "is mine: false" > checks/own.checks; touch own.txt;;
      own-repair) rm checks/own.checks;;
      *-implement) touch bad-$ID $ID.txt;;
      unlists-repair) echo "checks/[!c]*.checks" > suites;;
      skips-repair) sed -i 's/: .*/: SKIP/' checks/clean.checks;;
      moves-repair) rm bad-$ID; sh runner.sh; mv checks/base.checks checks/first.checks;; esac`);
    for (const [id, name] of Object.entries({ unlists: "is clean", skips: "is clean", own: "is mine" })) {
      expect(by[id].error).toMatchObject({
        code: "tests",
        message: expect.stringContaining(`skips the test "${name}"`),
      });
      expect(project.prompt(id, "repair")).toContain(`fails the test "${name}"`);
    }
    expect(project.git("show", `${by.own.branch}:checks/own.checks`)).toBe("is mine: false");
    expect(project.landed().sort()).toEqual(["asked", "moves"]);
    expect(said(by.asked)).toContain('tests-changed: As its spec asks, it does without the test "is old".');
    expect([said(by.moves), project.git("ls-files")].join()).not.toMatch(/junit|no longer/);
  });
});
