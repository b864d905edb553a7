// Each released bundle leaves things behind, and today's continues them. Never change what the released one is given.
import { describe, expect, test } from "vitest";
import { parseJson } from "../../src/common/files.js";
import { createProject, specs } from "../support/project.js";
import { RELEASES, unpackReleased } from "../support/released.js";
import { isAlive, until } from "../support/sandpit.js";
import { BRANCH, createHostedProject } from "../support/workflow.js";

function withReleased(project, release) {
  const { cli } = unpackReleased(project, release);
  const start = (...args) => project.spawn(process.execPath, [cli, ...args], { cwd: project.root });
  return { start, json: async (...args) => JSON.parse((await start(...args, "--json").exited).stdout) };
}

/** Every field of a released report, each with the kind of its value. */
const shapeOf = (value) =>
  Array.isArray(value)
    ? value.map(shapeOf)
    : value && typeof value === "object"
      ? Object.fromEntries(Object.entries(value).map(([key, field]) => [key, shapeOf(field)]))
      : value === null
        ? null
        : expect.any(value.constructor);

/** An output is a text, which a workflow may read with `fromJSON`. */
const outputsOf = ({ outputs }) =>
  Object.fromEntries(Object.entries(outputs).map(([name, text]) => [name, parseJson(text) ?? text]));
const kindsOf = (outputs) =>
  Object.fromEntries(Object.entries(outputs).map(([name, value]) => [name, expect.any(value.constructor)]));

describe.each(RELEASES)("after %s", (release) => {
  test("receipts, kept work, the state and the history", async () => {
    const project = createProject({
      ...specs({ done: "", partial: "", red: "", waits: "needs: partial" }),
      "specs/_context.md": "Be brief.\n",
      "specs/dressed.md":
        "\uFEFF---\r\ntitle: Dressed\r\nneeds: [done]\r\n---\r\n# Été\r\n\r\n- [ ] one  \r\n- [x] two\r\n",
      "specs/001-folder/spec.md": "# Feature Specification: Carts\n\n**Status**: Draft\n",
      "specs/001-folder/tasks.md": "- [ ] T001 Write it\n",
      "specs/001-folder/contracts/api.yaml": "openapi: 3.0.0\n",
      ".arial/config.yml": "verify: test ! -e red.txt -o -e mended\nrepairs: 0\nprotect:\n  - migrations/**\n",
    });
    const released = withReleased(project, release);
    const report = await released.json("run", ...project.agent("echo first > $ID.txt; [ $ID != partial ]"));
    const landed = project.landed();
    expect([...landed].sort()).toEqual(["001-folder", "done", "dressed"]);

    const status = await project.arial(["status", "--json"]);
    expect(status.report).toMatchObject(report);
    expect((await project.arial(["logs", "partial"])).stdout).toContain("implement");
    const insights = await project.start(["insights", "--json"]).exited;
    expect(JSON.parse(insights.stdout)).toMatchObject(await released.json("insights"));

    project.commit({ mended: "" });
    const before = project.calls().length;
    const today = await project.run("echo second >> $ID.txt");
    expect([today.code, today.report.upToDate.toSorted()]).toEqual([0, landed.toSorted()]);
    expect(project.calls().slice(before)).toEqual(["partial implement", "waits implement"]);
    expect(["partial.txt", "red.txt"].map(project.read)).toEqual(["first\nsecond\n", "first\n"]);
    expect([project.landed().length, project.branches()]).toEqual([6, ["main"]]);
  });

  test("kept work of a spec to which its tool gives another id", async () => {
    const project = createProject({
      "backlog/config.yml": "project_name: shop\n",
      "backlog/tasks/task-1 - Cart.md": "---\nid: task-1\ntitle: Cart\nstatus: To Do\n---\n\nAdd a cart.\n",
      ".arial/config.yml": "specs: backlog/tasks\n",
    });
    await withReleased(project, release).json("run", "--agent-command", "echo first > cart.txt; false");
    expect((await project.run("echo second >> cart.txt")).code).toBe(0);
    expect([project.read("cart.txt"), project.landed(), project.branches()]).toEqual([
      "first\nsecond\n",
      ["TASK-1"],
      ["main"],
    ]);
  });

  test("a killed run's worktree, and the agent that it left running", async () => {
    const project = createProject(specs({ busy: "", finished: "" }));
    const script = `echo first > $ID.txt; [ $ID = finished ] && exit; await verifying; echo $$ > $MEET/pid; sign busy; sleep 100`;
    const run = withReleased(project, release).start(
      "run",
      ...project.agent(script),
      "--verify",
      "touch $MEET/verifying; sleep 100",
    );
    await until(() => project.signed("busy"));
    run.child.kill("SIGKILL");
    await run.exited;
    expect((await project.arial(["status", "--json"])).report.status).toBe("paused");

    expect((await project.run("echo second >> $ID.txt")).code).toBe(0);
    expect(["busy.txt", "finished.txt"].map(project.read)).toEqual(["first\nsecond\n", "first\n"]);
    expect(isAlive(Number(project.read("../meet/pid")))).toBe(false);
    expect([project.worktrees().length, project.branches()]).toEqual([1, ["main"]]);
  });

  test("a script's flags, exit codes and JSON", async () => {
    const [old, current] = [0, 1].map(() => createProject(specs({ a: "", b: "needs: a", c: "" })));
    const released = withReleased(old, release);
    for (const command of ["init", "plan", "run", "status", "logs", "cleanup", "insights"]) {
      const helps = await Promise.all([released.start(command, "--help").exited, current.arial([command, "--help"])]);
      const [before, now] = helps.map(({ stdout }) => stdout.match(/(?<=^ {2}(-\w, )?)--[\w-]+/gm));
      expect(now).toEqual(expect.arrayContaining(before));
    }
    const script = "echo $ID > $ID.txt; [ $ID != c ]";
    const flags = ["--parallel", "1", "--verify", "true", "--timeout", "1h30m", "--protect", "x/**,y", "--json"];
    for (const args of [["plan"], ["run"], ["run", "--force", "--only", "a"]]) {
      const before = await released.start(...args, ...old.agent(script), ...flags).exited;
      const now = await current.arial([...args, ...current.agent(script), ...flags]);
      const { warnings: _, ...report } = JSON.parse(before.stdout);
      expect([now.code, now.report.status, now.report.upToDate]).toEqual([before.code, report.status, report.upToDate]);
      expect(now.report).toMatchObject(shapeOf(report));
    }
    const insights = await current.start(["insights", "--json"]).exited;
    expect(JSON.parse(insights.stdout)).toMatchObject(shapeOf(await released.json("insights")));

    const paused = ["run", "--force", "--only", "a", "--deadline", "2s", "--agent-command", "sleep 100"];
    for (const args of [
      ["run", "--parallel", "0"],
      ["run", "--only", "z"],
      ["logs", "z"],
      ["walk"],
      paused,
      ["status"],
    ]) {
      const [before, now] = await Promise.all([released.start(...args).exited, current.arial(args)]);
      expect(now.code, args.join(" ")).toBe(before.code);
    }
  });

  test("an artifact and an open pull request", { timeout: 240_000 }, async () => {
    const project = await createHostedProject(specs({ done: "", partial: "" }));
    const { hub } = project;
    const { action } = unpackReleased(project, release);
    const first = await project.job({ action, script: "echo first > $ID.txt; [ $ID = done ]" });
    expect([first.status, hub.pulls.length, hub.artifacts.length, project.pushed()]).toEqual([
      "failed",
      1,
      1,
      ["done"],
    ]);
    const [pull] = hub.pulls;
    pull.body = `A reviewer's note.\n\n${pull.body}`;
    const tip = hub.commitOf(BRANCH);

    project.push(specs({ later: "" }));
    const before = project.calls().length;
    const second = await project.job({ script: "echo second >> $ID.txt" });
    expect([second.code, second.warnings, second.outputs["pr-number"]], second.log).toEqual([
      0,
      "",
      String(pull.number),
    ]);
    expect(outputsOf(second)).toMatchObject(kindsOf(outputsOf(first)));
    expect(project.calls().slice(before).sort()).toEqual(["later implement", "partial implement"]);
    expect(project.fileOn("partial.txt")).toBe("first\nsecond");
    expect([hub.pulls.length, hub.git("merge-base", tip, BRANCH)]).toEqual([1, tip]);
    for (const part of ["A reviewer's note.", "Do done", "Do partial", "Do later"]) expect(pull.body).toContain(part);
    expect(project.openArtifact().files["events.jsonl"].match(/"run\.started"/g)).toHaveLength(2);
  });
});
