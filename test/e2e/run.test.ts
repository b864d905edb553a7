import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { NODES } from "../support/paths.js";
import { createProject, specs } from "../support/project.js";
import { readOrEmpty } from "../support/sandpit.js";

describe("run", () => {
  test.each(NODES)(
    "merges one commit a spec, leaves nothing behind, and then has nothing to do (%s)",
    async (_, node) => {
      const project = createProject(specs({ a: "", b: "type: fix" }));
      const { code, report, by } = await project.run(undefined, [], { node });

      expect(code).toBe(0);
      expect(report).toMatchObject({
        version: 1,
        status: "done",
        baseBranch: "main",
        targetBranch: "main",
        costUsd: null,
      });
      expect(by.a).toMatchObject({
        title: "Do a",
        spec: "specs/a.md",
        needs: [],
        status: "done",
        costUsd: null,
        error: null,
      });
      expect(project.git("log", "-1", "--format=%B", by.b.commit)).toBe("fix: Do b\n\nArial-Workstream: b");
      expect(project.git("show", "--format=", "--name-only", by.a.commit)).toMatch(
        /^\.arial\/done\/a-\w+\.receipt\na\.txt$/,
      );
      expect(project.git("rev-list", "--count", "main")).toBe("3");
      expect(project.read("b.txt")).toBe("b\n");
      expect([project.git("status", "--porcelain"), project.branches(), project.worktrees().length]).toEqual([
        "",
        ["main"],
        1,
      ]);
      expect(project.state()).toEqual(report);

      project.write({ ".arial/state.json": null });
      const again = await project.run(undefined, [], { node });
      expect([again.code, again.report.upToDate, project.calls().length]).toEqual([0, ["a", "b"], 2]);
    },
  );

  test("runs agents together, and no more than `parallel`", async () => {
    const project = createProject(specs({ a: "", b: "", c: "", d: "" }));
    const script = `echo + >> $MEET/busy; sign $ID; await a; await b; echo $ID > $ID.txt; echo - >> $MEET/busy`;
    expect((await project.run(script, ["--parallel", "2"])).code).toBe(0);
    let busy = 0;
    const levels = readOrEmpty(join(project.meet, "busy"))
      .trim()
      .split("\n")
      .map((sign) => (busy += sign === "+" ? 1 : -1));
    expect(Math.max(...levels)).toBe(2);
  });

  test("a failure spares the others, keeps its work, and is continued by the next run", async () => {
    const project = createProject(specs({ bad: "", good: "" }));
    const first = await project.run('echo half > $ID.txt; [ $ID = good ] || { echo "it broke" >&2; exit 7; }');
    expect([first.code, first.report.status, project.landed()]).toEqual([1, "failed", ["good"]]);
    expect(first.by.bad).toMatchObject({
      status: "failed",
      commit: null,
      error: { code: "agent", output: "it broke" },
    });
    expect(first.stderr).toContain("exited with code 7");
    expect(project.git("show", `${first.by.bad.branch}:bad.txt`)).toBe("half");

    const second = await project.run("test -f good.txt && echo rest >> bad.txt");
    expect([second.code, project.read("bad.txt"), project.branches()]).toEqual([0, "half\nrest\n", ["main"]]);
    expect(project.prompt("bad")).toContain("continue from there");
  });

  test("what an agent commits itself counts, as one commit", async () => {
    const project = createProject(specs({ a: "" }));
    await project.run(
      "echo 1 > one; git add one; git commit -qm one; echo 2 > two; git add two; git commit -qm two; echo 3 > three",
    );
    expect(project.git("log", "--format=%s")).toBe("feat: Do a\nstart");
    expect(["one", "two", "three"].map(project.read)).toEqual(["1\n", "2\n", "3\n"]);
  });

  test("no change fails a new spec, and finishes an edited one, whose agent is shown the edit", async () => {
    const project = createProject(specs({ a: "" }));
    const idle = await project.run("true");
    expect([idle.code, idle.by.a.error.code, project.branches()]).toEqual([1, "no-changes", ["main"]]);

    await project.run();
    project.commit({ "specs/a.md": "# Do a\n\nSomething else.\n" });
    const edited = await project.run("true");
    expect(edited.by.a).toMatchObject({ status: "done", reason: "edited" });
    expect(project.prompt("a")).toContain("-The work of a.\n+Something else.");
    expect(project.git("show", "--format=", "--name-only")).toMatch(/^\.arial\/done\/[^\n]+$/);
  });

  test("a renamed spec, a squash and a shallow clone change nothing", async () => {
    const project = createProject(specs({ a: "", b: "" }));
    await project.run();
    project.git("mv", "specs/a.md", "specs/Renamed.md");
    project.git("reset", "--soft", "HEAD~2");
    project.commit();
    project.git("clone", "--quiet", "--depth=1", `file://${project.root}`, "../clone");
    const { report } = await project.arial(["plan", "--json"], { cwd: join(project.top, "clone") });
    expect([report.workstreams, report.upToDate]).toEqual([[], ["Renamed", "b"]]);
  });

  test("the prompt holds the spec, the context, the siblings and the rules", async () => {
    const project = createProject({ ...specs({ a: "", b: "" }), "specs/_context.md": "We use tabs." });
    await project.run(undefined, ["--verify", "test -f README.md"]);
    for (const part of [
      "The work of a.",
      "We use tabs.",
      "- Do b",
      "test -f README.md",
      "Nobody can answer you",
      "NEEDS-INPUT:",
    ]) {
      expect(project.prompt("a")).toContain(part);
    }
  });

  test("`branch` is created, and the checkout stays where it is; specs need not be committed", async () => {
    const project = createProject();
    project.write(specs({ a: "" }));
    const { report } = await project.run(undefined, ["--branch", "try/it"], { cwd: join(project.root, "specs") });
    expect(report).toMatchObject({ status: "done", baseBranch: "main", targetBranch: "try/it" });
    expect([project.landed("try/it"), project.landed(), project.git("status", "--porcelain")]).toEqual([
      ["a"],
      [],
      "?? specs/",
    ]);
  });

  test("`only` takes what it needs, `force` runs it again, and `skip` leaves out its dependents", async () => {
    const project = createProject(specs({ a: "", b: "needs: a", c: "", off: "skip: true", after: "needs: off" }));
    await project.run(undefined, ["--only", "b"]);
    await project.run("echo again >> $ID.txt", ["--only", "b", "--force"]);
    const last = await project.run();
    expect(project.landed()).toEqual(["a", "b", "b", "c"]);
    expect([last.report.skipped.map(({ id }) => id), last.stderr]).toEqual([
      ["off", "after"],
      expect.stringContaining("specs/after.md is left out"),
    ]);
  });

  test("the log is readable, --verbose adds the output, and --summary writes the page", async () => {
    const project = createProject(specs({ a: "" }));
    const { stdout } = await project.arial([
      "run",
      "--verbose",
      "--summary",
      "../out/summary.md",
      ...project.agent("echo hello; touch x"),
    ]);
    expect(stdout).toMatch(/a: implementing\n.*a \| hello\n.*a: agent finished.*\n.*a: ✓ merged as \w{7}/);
    expect(stdout).toContain("Done: 1 workstream merged into main");
    expect(project.read("../out/summary.md")).toMatch(
      /^## ✅ Done[\s\S]*\| Do a \(`a`\) \| ✅ done [\s\S]*```mermaid\ngantt/,
    );
  });
});
