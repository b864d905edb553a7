import { describe, expect, test } from "vitest";
import { specs } from "../support/project.js";
import { until } from "../support/sandpit.js";
import { BRANCH, createHostedProject } from "../support/workflow.js";

const WAITS = "sign started-$ID; [ $ID != b ] || await go; echo $ID > $ID.txt";

describe("one pull request", { timeout: 240_000 }, () => {
  test("grows over runs, keeps what people add, takes in the base, and is a draft while work is unfinished", async () => {
    const project = await createHostedProject(specs({ a: "", b: "" }));
    const { hub } = project;
    hub.git("config", "receive.denyNonFastForwards", "true");
    const first = await project.job({ script: "echo $ID > $ID.txt; [ $ID = a ]" });
    const [pull] = hub.pulls;
    expect([first.status, pull.draft, pull.title]).toEqual(["failed", true, "feat: Do a"]);

    const narrow = await project.job({ inputs: { specs: "specs/a.md" } });
    expect([narrow.status, pull.draft]).toEqual(["skipped", true]);

    pull.body = `Look at this first.\r\n\r\n${pull.body.replaceAll("\n", "\r\n")}\r\n\r\nAnd at this last.`;
    project.push({ "mine.txt": "mine\n" }, { branch: BRANCH, message: "A person's commit" });
    // The base gains a conflict, a protected file, and a spec that is implemented already.
    project.push({
      ...specs({ c: "", adopted: "" }),
      "specs/a.md": null,
      "a.txt": "from main\n",
      ".github/workflows/ci.yml": "",
    });
    await project.arial(["plan", "--mark-done", "--only", "adopted"]);
    project.git("push", "--quiet", hub.bare, "main");
    const main = hub.commitOf("main");
    const script = `if [ $ARIAL_TASK = resolve ]; then echo both > a.txt; else cat a.txt >> $ID.txt; fi`;
    const second = await project.job({ script, inputs: { verify: "test -f mine.txt" } });

    expect([second.code, JSON.parse(second.outputs.done), hub.pulls.length, pull.draft]).toEqual([
      0,
      ["b", "c"],
      1,
      false,
    ]);
    expect(project.calls().slice(2).sort()).toEqual(["_base resolve", "b implement", "c implement"]);
    expect([project.fileOn("b.txt"), project.fileOn("c.txt"), project.fileOn("mine.txt")]).toEqual([
      "b\nboth",
      "both",
      "mine",
    ]);
    expect(hub.git("log", "--merges", "--format=%P %s", BRANCH)).toMatch(` ${main} Merge main into ${BRANCH}`);
    expect(pull.body).toMatch(
      /^Look at this first\.\r\n\r\n<!-- arial:start[\s\S]*arial:end -->\r\n\r\nAnd at this last\.$/,
    );
    expect(pull.body).toMatch(/\| feat: Do a \| `a` \| 1 file \+1 −0 \|.*\n.*\| A person's commit \| Test \|/);
    expect(pull.title).toMatch(/^feat: Do a, Do . and 1 more$/);
    for (const page of [pull.body, second.warnings]) expect(page).toContain("specs/a.md was deleted from main");

    Object.assign(pull, { title: "A better title", draft: true });
    const third = await project.job();
    expect([third.status, third.outputs["pr-number"], project.calls().length]).toEqual(["skipped", "1", 5]);
    expect(pull).toMatchObject({ title: "A better title", draft: true });
    expect(pull.body.match(/\| feat: Do [abc] \|/g)).toHaveLength(3);
  });

  test("once merged, in any way, or closed, is followed by a fresh one; the merge runs nothing", async () => {
    const project = await createHostedProject(specs({ merge: "" }));
    const { hub } = project;
    await project.job();
    for (const [method, next] of [
      ["merge", "squash"],
      ["squash", "rebase"],
      ["rebase", "close"],
    ]) {
      const queued = project.newRun();
      const merge = () => project.mergePull(hub.pulls.at(-1), method);
      // Nor may a run pay for the specs again that has fetched just before the merge, or waited in line since then.
      if (method === "rebase") hub.beforeNext(/GET .*pulls/, merge);
      else merge();
      const idle = await project.job(method === "squash" ? { run: queued } : {});
      expect([idle.status, idle.outputs["pr-number"]]).toEqual(["skipped", ""]);
      const main = project.push(specs({ [next]: "" }));
      expect((await project.job()).code).toBe(0);
      expect([project.pushed(), hub.git("rev-parse", `${BRANCH}^`)]).toEqual([[next], main]);
    }
    hub.closePull(hub.pulls.at(-1));
    await project.job({ script: "echo again > $ID.txt" });
    expect([project.pushed(), project.fileOn("close.txt")]).toEqual([["close"], "again"]);
    expect(hub.pulls.map(({ state }) => state)).toEqual(["closed", "closed", "closed", "closed", "open"]);
    expect(project.calls()).toHaveLength(5);
  });

  test("gets each merge at once, as a draft, and a push during the run is built on; a later run can mark it ready", async () => {
    const project = await createHostedProject(specs({ a: "", b: "" }));
    const { hub } = project;
    const { ended } = project.startJob({ script: WAITS });
    await until(() => hub.pulls.length > 0);
    expect([project.pushed(), hub.pulls[0].draft]).toEqual([["a"], true]);
    const theirs = project.push({ "mine.txt": "mine\n" }, { branch: BRANCH });
    hub.failNext(/graphql/, { status: 403, body: { message: "Resource not accessible by integration" } });
    project.sign("go");
    expect(await ended).toMatchObject({ code: 0, warnings: expect.stringContaining("mark pull request 1 as ready") });
    await project.job();
    expect([hub.git("rev-parse", `${BRANCH}^`), project.pushed(), hub.pulls[0].draft]).toEqual([
      theirs,
      ["a", "b"],
      false,
    ]);
  });

  test("is not pushed to once closed during a run, nor pushed over once reopened", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    const { hub } = project;
    await project.job();
    const [[pull], head] = [hub.pulls, hub.commitOf(BRANCH)];
    async function during(id, change) {
      const { ended } = project.startJob({
        script: `sign started-${id}; await go-${id}; echo $ID > $ID.txt`,
        inputs: { force: true },
      });
      await until(() => project.signed(`started-${id}`));
      change();
      project.sign(`go-${id}`);
      const job = await ended;
      expect([job.status, hub.commitOf(BRANCH), hub.pulls.length]).toEqual(["failed", head, 1]);
      return job.errors;
    }
    expect(await during("close", () => hub.closePull(pull))).toContain("was merged or closed during the run");
    hub.artifacts.length = 0;
    expect(await during("reopen", () => Object.assign(pull, { state: "open" }))).toContain("was opened during the run");
  });

  test("run --pr does the same from a terminal, and leaves the checkout alone", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    const { hub } = project;
    project.git("remote", "add", "origin", hub.cloneUrl);
    project.write(specs({ b: "" }));
    const run = (env) => project.run(undefined, ["--pr"], { env });
    const GH_TOKEN = hub.issueToken();
    expect(await run({})).toMatchObject({ code: 2, stderr: expect.stringContaining("Set GITHUB_TOKEN or GH_TOKEN") });
    expect(await run({ GH_TOKEN })).toMatchObject({ code: 2, stderr: expect.stringContaining("set GITHUB_API_URL") });
    expect(hub.requests).toEqual([]);

    const { code, report } = await run({ GH_TOKEN, GITHUB_API_URL: hub.url });
    expect([code, report.targetBranch, report.pullRequest]).toEqual([
      0,
      BRANCH,
      { number: 1, url: hub.pulls[0].html_url },
    ]);
    expect([project.pushed().sort(), project.landed(), project.branches()]).toEqual([["a", "b"], [], ["main"]]);
    expect(project.git("status", "--porcelain")).toBe("?? specs/b.md");
  });
});
