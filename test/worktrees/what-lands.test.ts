import { describe, expect, test } from "vitest";
import { caseOf, specsFor } from "../support/cases.js";
import { createProject, specs } from "../support/project.js";

const linesOf = (project, name) => project.read(`../meet/${name}`).split("\n").filter(Boolean);
const errorsOf = (by) => Object.fromEntries(Object.values(by).map(({ id, error }) => [id, error?.code ?? null]));
const NOTE_TREE = "git rev-parse HEAD^{tree} >> $MEET/trees";
const VERDICT = `echo '{"requirements":[{"text":"It works","met":true,"evidence":"seen"}],"findings":[]}'`;

describe("a verify that writes files", () => {
  test("has its changes committed with the work that they mend, with no agent", async () => {
    const scripts = { a: "echo untidy > a.txt", b: "echo fine > b.txt", c: "echo ununtidy > c.txt" };
    const project = createProject({ ...specsFor(scripts), ".gitignore": "out\n", "locked.txt": "untidy\n" });
    const verify = `${NOTE_TREE}; date > out; sed -i s/untidy/tidy/ *.txt; sed -i 's/^The /the /' specs/*; ! grep ununun *.txt`;
    const { code, by, report } = await project.run(caseOf(scripts), ["--verify", verify, "--protect", "locked.txt"]);

    expect([code, project.calls().length]).toEqual([0, 3]);
    expect([by.a, by.c].map(({ id, commit }) => project.git("show", `${commit}:${id}.txt`))).toEqual(["tidy", "tidy"]);
    expect([by.a.attention, by.b.attention]).toEqual([
      [{ code: "mended", message: expect.stringContaining("verify changed a.txt.") }],
      [],
    ]);
    expect([project.read("locked.txt"), project.git("log", "--format=%s", "--", "specs")]).toEqual([
      "untidy\n",
      "start",
    ]);
    expect(report.warnings).toEqual([expect.stringMatching(/changes locked.txt.*may not change/)]);
    const trees = linesOf(project, "trees");
    expect(trees).toEqual([...new Set(trees)]);
    expect(trees).toContain(project.git("rev-parse", "main^{tree}"));
  });

  test.each([
    ["writes a new stamp each time", "echo more >> state", "anew each time"],
    ["passes only once in a folder", "test ! -s state && echo used > state", "and then fails"],
    ["cleans a committed file away", "rm state", "by deleting"],
  ])("and %s lets the work land as it is, with a warning", async (_, verify, why) => {
    const project = createProject({ ...specs({ a: "", b: "needs: a" }), state: "" });
    const { code, report } = await project.run("touch $ID", ["--verify", verify]);
    expect([code, project.calls().length, project.git("show", "main:state")]).toEqual([0, 2, ""]);
    expect(report.warnings).toEqual([expect.stringContaining(`changes state, ${why}`)]);
  });

  test("sends work back that passes only once it is deleted, or fails once it is mended", async () => {
    const scripts = { deleted: "touch bad", broken: "echo untidy > code" };
    const project = createProject({ ...specsFor(scripts), code: "" });
    const verify = "rm -f bad; ! grep broken code && sed -i s/untidy/broken/ code";
    const { by } = await project.run(caseOf(scripts), ["--verify", verify, "--repairs", "0"]);
    expect([project.landed(), by.deleted.error.message, by.broken.error.message]).toEqual([
      [],
      expect.stringContaining("verify deletes bad"),
      expect.stringContaining("verify changes code. Once those changes are committed"),
    ]);
  });
});

test("setup and verify keep to verify-parallel, try no tree twice but for a flake, and say what they do", async () => {
  const project = createProject(specs({ a: "", b: "", c: "" }));
  const alone = "mkdir $MEET/turn || touch $MEET/overlap; sleep 0.05; rmdir $MEET/turn";
  const verify = `${alone}; ${NOTE_TREE}; if [ -e a.txt ]; then echo building; echo "a.txt: error TS2322"; exit 1; fi`;
  const { by, stderr } = await project.run(
    `case $ARIAL_TASK in judge) ${VERDICT};; implement) touch $ID.txt $ID.test.js;; esac`,
    ["--setup", alone, "--verify", verify, "--verify-parallel", "1", "--judge", "--prove"],
  );
  expect([errorsOf(by), project.signed("overlap")]).toEqual([{ a: "verify", b: null, c: null }, false]);
  expect(stderr).toContain("a: verify failed: a.txt: error TS2322; checking whether main fails too");
  const trees = linesOf(project, "trees");
  const again = trees.filter((tree, index) => trees.indexOf(tree) < index);
  expect(again).toEqual([...new Set(again)]);
  expect(again.filter((tree) => !project.git("ls-tree", tree).includes("a.txt"))).toEqual([]);
});

test("a resolver that takes the workstream's lines out of a file with no conflict is named for it", async () => {
  const project = createProject({ ...specs({ a: "", b: "" }), value: "0\n" });
  const script = `case $ID-$ARIAL_TASK in
    a-*) await b; echo 1 > value;;
    b-implement) sign b; landed a; echo 2 > value; echo mine > own.txt; echo kept > other.txt;;
    b-resolve) echo 3 > value; rm own.txt; echo more >> other.txt;;
  esac`;
  const { by } = await project.run(script, ["--verify", "true"]);
  const { message } = by.b.attention.find(({ code }) => code === "resolved");
  expect(message).toMatch(
    /also changed other\.txt, own\.txt\. Some of this workstream's lines are gone from .*own\.txt/,
  );
  expect(message.split("gone from")[1]).not.toContain("other.txt");
});
