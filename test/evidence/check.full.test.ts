import { execFileSync } from "node:child_process";
import { rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";
import { RELEASES, unpackReleased } from "../support/released.js";
import { BRINGS_A_TEST, CHECKED } from "../support/test-runner.js";

async function merged(ids, agent = BRINGS_A_TEST, files = {}) {
  const project = createProject({ ...CHECKED, ...specs(Object.fromEntries(ids.map((id) => [id, ""]))), ...files });
  expect((await project.run(agent)).code).toBe(0);
  async function check(...args) {
    const { code, report } = await project.arial(["check", "--json", ...args]);
    return { code, ...Object.fromEntries(report.specs.map(({ id, status }) => [id, status])) };
  }
  const head = () => project.git("rev-parse", "--short=7", "HEAD");
  return { project, check, head };
}

describe("arial check", () => {
  test("is quiet until a commit breaks a spec, and then names both, until that is accepted or fixed", async () => {
    const { project, check, head } = await merged(["a", "b"]);
    project.git("mv", "checks/a.checks", "checks/moved.checks");
    project.commit({ ...specs({ old: "" }), "checks/new.checks": "is new: true\n" });
    await project.arial(["plan", "--mark-done"]);
    expect(await project.arial(["check"])).toMatchObject({
      code: 0,
      stdout: "3 specs: 2 hold, 1 untested.\n",
      stderr: "",
    });

    project.commit({ "checks/moved.checks": "a works: SKIP\n" }, "Skip a slow test");
    const skip = head();
    project.commit({ "checks/moved.checks": "a works: SKIP\nis more: true\n" });
    const { code, stdout } = await project.arial(["check"]);
    expect([code, stdout.split("\n").slice(0, 2)]).toEqual([
      1,
      [
        `a (specs/a.md) is broken. Its test "a works" is skipped. The likely cause is ${skip} (Skip a slow test).`,
        "3 specs: 1 holds, 1 broken, 1 untested.",
      ],
    ]);
    expect((await project.arial(["check", "--accept", "a"])).stderr).toContain('the test "a works" does not pass');
    const mends = project.agent("sed -i 's/SKIP/test -f a.txt/' checks/moved.checks");
    expect(await check("--fix", ...mends)).toEqual({ code: 0, a: "holds", b: "holds", old: "untested" });
    expect(project.prompt("a")).toContain('"a works" is skipped');

    project.git("mv", "checks/b.checks", "checks/second.checks");
    project.commit();
    project.commit({ "checks/second.checks": "b is there: test -f b.txt\n" }, "Rename a test");
    expect((await project.arial(["check"])).stdout).toContain(`is gone. The likely cause is ${head()} (Rename a test)`);
    project.commit({ "checks/other.checks": "is other: true\n" });
    const { report } = await project.arial(["check", "--json", "--accept", "b"]);
    expect(report.specs[1]).toEqual({ id: "b", status: "holds", tests: [{ name: "b is there", status: "passed" }] });
    expect([
      project.git("status", "--porcelain"),
      (await project.arial(["plan", "--json"])).report.workstreams,
    ]).toEqual(["", []]);

    // The last release knows neither those settings nor those fields, and must find the specs done all the same.
    project.commit({ ".arial/config.yml": null });
    const args = [unpackReleased(project, RELEASES[1]).cli, "plan", "--json"];
    const planned = await project.spawn(process.execPath, args, { cwd: project.root }).exited;
    expect(JSON.parse(planned.stdout).upToDate).toEqual(["a", "b", "old"]);
  });

  test("merges a fix only once the spec holds, and takes that for its proof", async () => {
    const { project, check } = await merged(["a"]);
    project.commit({ "checks/a.checks": "a works: SKIP\n" });
    const idle = await project.arial(["check", "--fix", "--repairs", "1", ...project.agent("echo more >> a.txt")]);
    expect([idle.code, project.read("a.txt"), project.state().workstreams[0].error.message]).toEqual([
      1,
      "a\n",
      expect.stringMatching(/^The spec is still broken. Its test "a works" is skipped.* 1 repair did not mend that/),
    ]);
    const mends = project.agent("echo a > a.txt; sed -i 's/SKIP/test -f a.txt/' checks/a.checks");
    expect(await check("--fix", ...mends)).toEqual({ code: 0, a: "holds" });
    expect(project.state().workstreams[0]).toMatchObject({
      proof: "fails-without",
      tests: ["a works"],
      attention: [{ code: "tests-changed" }],
    });

    project.write({ "none.xml": "<testsuites></testsuites>" });
    expect((await project.arial(["check", "--report", "none.xml"])).stdout).toMatch(
      /Its test "a works" is gone. The test report lists no tests at all/,
    );

    project.commit({ "a.txt": null, "none.xml": null });
    const deletes = await project.arial(["check", "--fix", "--repairs", "0", ...project.agent("rm checks/a.checks")]);
    expect([deletes.code, project.state().workstreams[0].error.message]).toEqual([
      1,
      expect.stringContaining('The spec is still broken. Its test "a works" is gone.'),
    ]);
  });

  test("accepts the loss of a test only once it is deleted", async () => {
    const { project, check } = await merged(["a"]);
    project.commit({ suites: "checks/base.checks\n" });
    expect((await project.arial(["check", "--accept", "a"])).stderr).toContain(
      'the test "a works" did not run, but is still in checks/a.checks',
    );
    project.commit({ "checks/a.checks": null });
    expect(await check("--accept", "a")).toEqual({ code: 0, a: "untested" });
  });

  test("with --report runs nothing, needs no branch, and takes no old report for a pass", async () => {
    const { project, check } = await merged(["a"]);
    project.git("checkout", "--detach");
    const refusal = async () => (await project.arial(["check", "--report", "*.xml"])).stderr;
    expect(await refusal()).toContain("no file matches *.xml");
    rmSync(join(project.root, "a.txt"));
    execFileSync("sh", ["-c", "sh runner.sh; true"], { cwd: project.root, env: project.env });
    expect(await check("--report", "*.xml", "--verify", "false")).toEqual({ code: 1, a: "broken" });
    utimesSync(join(project.root, "junit.xml"), 1e9, 1e9);
    expect(await refusal()).toContain("junit.xml is left from an earlier run");
  });

  test("knows a spec that is superseded on purpose from one that is broken, archived or deleted", async () => {
    const { project, check } = await merged(["a", "b", "c", "d", "e"]);
    project.commit({ "specs/ends.md": "# Ends\n\nRemove the feature a.\n", ...specs({ sloppy: "" }) });
    const { by } = await project.run("[ $ID = ends ] && rm a.txt checks/a.checks || rm checks/b.checks");
    expect(project.git("show", "--format=", "--name-only", by.ends.commit)).toMatch(/done\/a-/);
    expect(by.sloppy.attention).toContainEqual({ code: "tests-changed", message: "It breaks the spec b." });

    project.write({ "specs/archive/c.md": project.read("specs/c.md") });
    project.git("rm", "specs/c.md", "specs/d.md", "specs/e.md", "e.txt", "checks/e.checks");
    project.commit();
    expect(await check()).toEqual({
      code: 1,
      a: "superseded",
      b: "broken",
      c: "holds",
      ends: "untested",
      sloppy: "untested",
    });
    const warning = "The spec d (specs/d.md) was deleted, but its code is still there.";
    expect((await project.arial(["check"])).stdout).toContain(warning);
    expect((await project.arial(["plan"])).stderr).toContain(warning);
    expect((await project.arial(["drop", "ends"])).stderr).toBe("");
    expect(await check()).toMatchObject({ a: "holds" });
  });
});
