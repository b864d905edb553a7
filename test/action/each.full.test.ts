import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createTeamProject, laneOf } from "../support/each.js";
import { ALL } from "../support/github.js";
import { specs } from "../support/project.js";
import { readOrEmpty, until } from "../support/sandpit.js";
import { shardedRun } from "../support/shards.js";
import { BRANCH } from "../support/workflow.js";

const WRITES = "echo $ID > $ID.txt";
const STACK = specs({ a: "", b: "needs: a", c: "needs: b" });

/** The job that works has a token that only reads. */
async function handedOver(project, options = {}) {
  const run = options.run ?? project.newRun();
  const reads = ["actions: read", "contents: read", "pull-requests: read", "issues: read"];
  const worked = await project.job({ ...options, run, permissions: reads, inputs: { "hand-over": true } });
  expect(worked.code, worked.log).toBe(0);
  return project.job({ run, script: null, inputs: { mode: "publish" } });
}

describe("a pull request for each spec", { timeout: 400_000 }, () => {
  test("trouble stays with its spec, the queue is limited, and merging pushes to no sibling", async () => {
    const project = await createTeamProject(
      specs({
        a: "group: cart",
        b: "group: cart",
        bad: "",
        d: "",
        e: "",
        typo: "needs: nothing",
        urgent: "priority: high",
      }),
      "max-open: 3",
    );
    const { hub } = project;
    const script = `${WRITES}; [ $ID != bad ] || { rm bad.txt; echo broke at $$; exit 1; }`;
    const first = await project.job({ script, inputs: { parallel: 1 } });
    expect([first.status, project.calls()[0]], first.log).toEqual(["failed", "urgent implement"]);
    expect(project.open()).toEqual(["cart on main: a, b", "urgent on main: urgent"]);
    expect(hub.issues[0].body).toContain("or to specs that started first");

    project.push({ "specs/typo.md": null });
    await project.job({ script });
    expect(project.open()).toEqual(["cart on main: a, b", "d on main: d", "urgent on main: urgent"]);
    const heads = () => ["cart", "d"].map((name) => hub.commitOf(laneOf(name)));
    const before = heads();
    project.mergePull(project.pullOf("urgent"));
    hub.closePull(project.pullOf("d"));
    expect((await project.job({ script })).status).toBe("failed");
    expect([project.open(), heads()]).toEqual([["cart on main: a, b", "e on main: e"], before]);

    const calls = project.calls().length;
    const parked = await project.job({ script });
    expect([parked.code, parked.summary, project.calls().length]).toEqual([
      0,
      expect.stringMatching(/`bad` \(parked\)/),
      calls,
    ]);
    project.push({ "specs/d.md": "# Do d\n\nOtherwise.\n" });
    await project.job({ run: project.newRun({ event: "workflow_dispatch" }), inputs: { "max-open": 0 } });
    expect(project.calls().slice(calls).sort()).toEqual(["bad implement", "d implement"]);
  });

  test.each([
    ["squash", (project, options) => project.job(options)],
    ["rebase", handedOver],
    ["merge", (project, options) => project.job(options)],
  ])("a stack takes a fix in, and is moved after a %s with no agent", async (method, run) => {
    const project = await createTeamProject(STACK);
    const { hub } = project;
    await run(project);
    expect(project.open()).toEqual(["a on main: a", "b on a: b", "c on b: c"]);

    const a = project.pullOf("a");
    const fix = project.runFor(a, hub.comment(a, "/arial fix Say more"));
    await run(project, { run: fix, script: "echo more >> a.txt" });
    expect(project.fileOn("a.txt", laneOf("c"))).toBe("a\nmore");
    project.push({ "mine.txt": "" }, { branch: laneOf("b"), message: "Mine" });

    project.mergePull(a, method);
    if (method === "rebase") hub.deleteBranch(laneOf("a"), { afterMerge: a });
    expect((await run(project)).code).toBe(0);
    expect(project.open()).toEqual(["b on main: b, Mine", "c on b: c"]);

    // Deleting it first has the forge close the one on top.
    project.mergePull(project.pullOf("b"), method);
    hub.deleteBranch(laneOf("b"));
    expect((await run(project)).code).toBe(0);
    expect([project.open(), project.calls().length]).toEqual([["c on main: c"], 4]);
  });

  test("what needs two branches waits, as does what stands on a closed one", async () => {
    const project = await createTeamProject(specs({ a: "", b: "needs: a", x: "", both: "needs: [a, x]" }));
    const first = await project.job();
    expect([first.summary, project.open().length]).toEqual([expect.stringContaining("`both` (waiting)"), 3]);
    project.hub.closePull(project.pullOf("a"));
    project.mergePull(project.pullOf("x"));
    await project.job();
    expect([project.pullOf("b").body, project.calls().length]).toEqual([expect.stringMatching(/waits: .*closed/), 3]);

    project.push({ "specs/a.md": "# Do a\n\nOtherwise.\n" });
    await project.job({ script: "echo anew > $ID.txt" });
    expect([project.open(), project.fileOn("a.txt", laneOf("b"))]).toEqual([
      ["a on main: a", "b on a: b", "both on a: both"],
      "anew",
    ]);
    expect(project.pullOf("b").body).not.toContain("waits");
  });

  test("those that clash are named on both, once for each set of heads, and mended after a merge", async () => {
    const verify = 'verify: echo >> "$MEET/verified"; test ! -f a.txt || test ! -f b.txt || test -f mended.txt';
    const project = await createTeamProject(specs({ a: "", b: "", c: "", d: "" }), verify);
    const script = `case $ARIAL_TASK$ID in implement[ab]) ${WRITES};; implement*) echo $ID > both.txt;;
      resolve*) printf 'c\\nd\\n' > both.txt;; *) touch mended.txt;; esac`;
    const verified = () => readOrEmpty(join(project.meet, "verified")).length;
    await project.job({ script });
    const [a, b, c, d] = ["a", "b", "c", "d"].map(project.pullOf);
    for (const [pull, said] of [
      [a, `and #${b.number} `],
      [b, `and #${a.number} `],
      [c, `with #${d.number} `],
      [d, `with #${c.number} `],
    ])
      expect([pull.body, pull.draft]).toEqual([expect.stringContaining(said), false]);
    const [count, head] = [verified(), project.hub.commitOf(laneOf("c"))];
    await project.job({ script });
    expect(verified()).toBe(count);

    project.mergePull(a);
    expect((await project.job({ script })).code).toBe(0);
    expect([project.calls().slice(4), project.hub.commitOf(laneOf("c"))]).toEqual([["_base--b repair"], head]);
    expect(b.body).not.toContain("break each other");
    expect(b.body).toMatch(/an agent repaired that[\s\S]*\| Merge main into .*\| mended \|/);
  });

  test("one issue shows it all, and each owner hears once", async () => {
    const project = await createTeamProject({
      ...specs({ a: "owner: ada", asks: "owner: bo", bad: "owner: '@acme/shop'", later: "needs: bad" }),
      CODEOWNERS: "* @ada\n/a.txt @bo\n",
    });
    const { hub } = project;
    const script = `case $ID in bad) exit 1;; asks) grep -q Blue "$MEET/prompt-asks-implement" || { echo "NEEDS-INPUT: Which colour?"; exit; };; esac; ${WRITES}`;
    for (const _run of [1, 2, 3]) await project.job({ script });
    const [issue, ...others] = hub.issues;
    expect([issue.title, others, project.pullOf("a").body]).toEqual([
      "Arial: main",
      [],
      expect.stringContaining("outside-owner"),
    ]);
    expect(issue.body).toMatch(
      /Asking.*answer asks.*Which colour.*Parked.*retry bad.*Open.*`a` in #.*Waiting.*needs bad/s,
    );
    const mentions = () => hub.comments.flatMap(({ body }) => body.match(/^@\S+/gm) ?? []).sort();
    expect(mentions()).toEqual(["@acme/shop", "@ada", "@bo"]);

    await project.job({ script, run: project.runFor(issue, hub.comment(issue, "/arial answer asks Blue")) });
    expect([project.fileOn("asks.txt", laneOf("asks")), issue.body]).toEqual([
      "asks",
      expect.not.stringContaining("Asking"),
    ]);
    const without = await project.job({ script, permissions: ALL });
    expect([without.code, without.warnings.match(/status issue/g).length]).toEqual([0, 1]);
  });

  test("a run for the base and one for a pull request overlap, and neither repeats or hides the other's work", async () => {
    const project = await createTeamProject(specs({ a: "" }));
    const { hub } = project;
    await project.job();
    const a = project.pullOf("a");
    const fix = project.runFor(a, hub.comment(a, "/arial fix Say more"));
    project.push(specs({ x: "" }));
    const fixing = project.job({ run: fix, script: "sign fixing; await go; echo more >> a.txt" });
    await until(() => project.signed("fixing"));
    await project.job({ script: `${WRITES}; exit 1` });
    project.sign("go");
    await fixing;
    await project.job({ script: "cp x.txt kept.txt" });
    expect([project.fileOn("kept.txt", laneOf("x")), project.calls().length]).toEqual(["x", 4]);
  });

  test("on many runners, and after one pull request for all", async () => {
    const project = await createTeamProject(specs({ old: "" }));
    await project.job({ inputs: { "pull-requests": "one" } });
    project.push({ ...STACK, ...specs({ x: "", y: "needs: old" }) });
    const run = shardedRun(project);
    const { matrix } = await run.plan({ runners: 2, "max-open": 0 });
    for (const shard of matrix) await run.work(shard, "ls *.txt > seen; mv seen $ID.txt");
    const merged = await run.merge(undefined, { "max-open": 0 });
    expect([merged.code, project.calls().length], merged.log).toEqual([0, 6]);
    expect(project.open()).toEqual([
      "a on main: a",
      `${BRANCH} on main: old`,
      "b on a: b",
      "c on b: c",
      "x on main: x",
      `y on ${BRANCH}: y`,
    ]);
    expect(["c", "x"].map((id) => project.fileOn(`${id}.txt`, laneOf(id)))).toEqual(["a.txt\nb.txt", ""]);
  });
});
