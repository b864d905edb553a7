import { expect, test } from "vitest";
import { unjoin } from "../../src/engine/drop/take-out.js";
import { undoLines } from "../../src/git/merging/revert.js";
import { createProject, specs } from "../support/project.js";

test("drop takes work off with one verified commit, and refuses by name what others need", {
  timeout: 120_000,
}, async () => {
  const project = createProject({ ...specs({ a: "", b: "needs: a", c: "", d: "", e: "" }), "list.txt": "start\n" });
  const script = "echo $ID > $ID.txt; echo $ID >> list.txt; [ $ID != e ] || echo changed > d.txt";
  for (const id of ["b", "c", "d", "e"]) await project.run(script, ["--only", id]);
  const tip = project.git("rev-parse", "main");
  for (const [args, reason] of [
    [["a"], "it is needed by b"],
    [["cc"], 'Did you mean "c"?'],
    [["d", "--verify", "true"], "e changed its work in d.txt"],
    [["c", "--verify", "cat c.txt"], "without c, verify (cat c.txt)"],
  ]) {
    expect(await project.arial(["drop", ...args])).toMatchObject({ code: 2, stderr: expect.stringContaining(reason) });
  }
  expect([project.git("rev-parse", "main"), project.worktrees().length]).toEqual([tip, 1]);

  const { report } = await project.arial(["drop", "c.md", "a", "b", "--verify", "true", "--json"]);
  expect(report).toEqual({
    version: 1,
    targetBranch: "main",
    dropped: ["c", "a", "b"],
    commit: project.git("rev-parse", "main"),
  });
  expect([project.git("rev-parse", "main^"), project.git("status", "--porcelain")]).toEqual([tip, ""]);
  expect([project.read("list.txt"), project.exists("c.txt")]).toEqual(["start\nd\ne\n", false]);
  expect((await project.arial(["drop", "c"])).stderr).toContain("already dropped");

  project.commit({ "specs/c.md": "# Do c\n\nBetter.\n" });
  const next = await project.run(script);
  expect([Object.keys(next.by), next.report.skipped.map(({ id, reason }) => `${id} ${reason}`)]).toEqual([
    ["c"],
    ["a dropped", "b dropped"],
  ]);
  expect(project.git("ls-files", ".arial/dropped").split("\n")).toHaveLength(2);
});

test("drop knows a renamed spec, and refuses a squash and a shallow clone's first commit", async () => {
  const project = createProject(specs({ a: "", b: "", c: "", d: "" }));
  const { git } = project;
  const squash = (message) => git("reset", "--soft", "HEAD~2") + git("commit", "-m", message);
  await project.run(undefined, ["--only", "a,b"]);
  squash("Both\n\nArial-Workstream: a\n\nArial-Workstream: b");
  await project.run(undefined, ["--only", "c"]);
  project.commit({ "mine.txt": "" });
  squash("feat: Do c (#2)\n\n* feat: Do c\n\nArial-Workstream: c\n\n* My own change");
  await project.run();
  git("clone", "--depth=1", `file://${project.root}`, "../shallow");
  for (const [id, reason, cwd = project.root] of [
    ["a,b", "a has no commit of its own"],
    ["b", "also holds the work of a"],
    ["c", "also holds the work of other commits"],
    ["d", "git fetch --unshallow", `${project.top}/shallow`],
  ]) {
    expect(await project.arial(["drop", id], { cwd })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(reason),
    });
  }
  git("mv", "specs/d.md", "specs/renamed.md");
  project.commit();
  expect([(await project.arial(["drop", "renamed"])).code, project.exists("d.txt")]).toEqual([0, false]);
  expect((await project.run()).report.skipped).toMatchObject([{ id: "renamed", reason: "dropped" }]);
});

test("kept work on an edit does not pass for the whole spec once the rest is reverted", async () => {
  const project = createProject(specs({ a: "" }));
  await project.run();
  project.commit({ "specs/a.md": "# Do a\n\nAnd more.\n" });
  await project.run("touch more.txt", ["--verify", "! test -e more.txt", "--repairs", "0"]);
  project.git("revert", "--no-edit", "HEAD~");
  const { report } = await project.run();
  expect([report.warnings, project.read("a.txt")]).toEqual([[expect.stringContaining("a starts over")], "a\n"]);
});

test.each([
  ["a z", "a b z", "a b c z", "a c z"],
  ["a z", "a b z", "a c b z", "a c z"],
  ["a b z", "a B z", "a B c z", "a b c z"],
  ["a b z", "b z", "b c z", "a b c z"],
  ["a z", "a b z", "a B z", undefined],
  ["a b z", "a z", "A z", undefined],
])("undoing %s to %s in %s gives %s", (...texts) => {
  const [before, after, now, wanted] = texts.map((text) => text && `${text.replaceAll(" ", "\n")}\n`);
  expect(undoLines(before, after, now)).toBe(wanted);
});

test.each([
  [
    "imported names",
    (names) => `import { ${names.join(", ")} } from "./x";\n\nuse(\n  ${names.join(",\n  ")},\n);\n`,
    true,
  ],
  ["a list", (names) => `const all = [\n  "${names.join('",\n  "')}"\n];\n`, true],
  ["a sum", (names) => `const sum = ${names.join(" + ")};\n`, false],
])("a drop parts only what could have been joined: %s", async (_, write, isParted) => {
  const [after, now, before] = ["za", "zabc", "z"].map((names) => Buffer.from(write([...names])));
  expect((await unjoin("index.js", after, now, before))?.toString()).toBe(isParted ? write([..."zbc"]) : undefined);
});
