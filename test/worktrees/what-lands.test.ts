import { createServer } from "node:net";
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

describe("servers on one port", () => {
  async function createServed(scripts) {
    const probe = createServer();
    await new Promise((resolve) => probe.listen(0, "127.0.0.1", resolve));
    const { port } = probe.address();
    await new Promise((resolve) => probe.close(resolve));
    const server = `const answer = require("fs").readFileSync("answer"); const up = () => require("fs").writeFileSync("up", "");
      require("http").createServer((_, reply) => reply.end(answer)).on("error", up).listen(${port}, "127.0.0.1", up)`;
    const client = `fetch("http://127.0.0.1:${port}").then((reply) => reply.text()).then((text) => process.exit(+text.includes("bad")))`;
    const files = { ".gitignore": "up\n", answer: "good", "server.js": server, "client.js": client };
    return createProject({ ...specsFor(scripts), ...files });
  }
  const SERVE = "rm -f up; node server.js & until [ -e up ]; do sleep 0.02; done";
  const WHEN_TOLD = `until grep -qs "another worktree listens" $MEET/../repo/.arial/logs/*; do sleep 0.05; done`;

  test("verify waits while another worktree has the port of its setup's service", async () => {
    const scripts = { bad: "echo bad > answer", good: `${WHEN_TOLD}; touch good` };
    const project = await createServed(scripts);
    // The worktree of "good" is the one that gets the port.
    const agent = `${caseOf({ bad: `await up; ${scripts.bad}`, good: `${SERVE}; sign up; ${scripts.good}` })}`;
    const flags = ["--setup", `if [ -e $MEET/up ]; then ${SERVE}; fi`, "--verify", "node client.js", "--repairs", "0"];
    const { by, report } = await project.run(agent, flags);
    expect([errorsOf(by), report.warnings]).toEqual([
      { bad: "verify", good: null },
      [expect.stringMatching(/listens on port \d+/)],
    ]);
  });

  test("a verify does not count if another worktree takes its port meanwhile", async () => {
    const scripts = { bad: "echo bad > answer", good: `await verifying; ${SERVE}; sign up; ${WHEN_TOLD}; touch good` };
    const project = await createServed(scripts);
    const verify = `touch $MEET/verifying; until [ -e $MEET/up ]; do sleep 0.02; done; ${SERVE}; node client.js`;
    const { by, stderr } = await project.run(caseOf(scripts), ["--verify", verify, "--repairs", "0"]);
    expect(errorsOf(by)).toEqual({ bad: "verify", good: null });
    expect(stderr).toContain("this verify does not count");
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
