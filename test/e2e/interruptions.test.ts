import { renameSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createProject, specs } from "../support/project.js";
import { isAlive, until } from "../support/sandpit.js";

const BUSY = "echo half > $ID.txt; echo $$ > $MEET/pid; sign busy; sleep 100";

async function startBusy(project, script = BUSY, args = []) {
  const run = project.start(["run", ...project.agent(script), ...args]);
  await until(() => project.signed("busy"));
  return run;
}

describe("an interrupted run", () => {
  test.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ])("keeps partial work on %s, and continues from it", async (signal, exitCode) => {
    const project = createProject(specs({ a: "", b: "" }));
    const run = await startBusy(project, `trap '' INT TERM; ${BUSY}`, ["--parallel", "1"]);
    run.child.kill(signal);
    expect((await run.exited).code).toBe(exitCode);
    const [a, b] = project.state().workstreams;
    expect([project.state().status, a.status, a.error.code, b.status]).toEqual([
      "paused",
      "paused",
      "interrupted",
      "pending",
    ]);
    expect([project.git("show", `${a.branch}:a.txt`), project.worktrees().length]).toEqual(["half", 1]);
    expect(isAlive(Number(project.read("../meet/pid")))).toBe(false);

    await project.run("echo rest >> $ID.txt");
    expect([project.read("a.txt"), project.prompt("a")]).toEqual([
      "half\nrest\n",
      expect.stringContaining("earlier attempt"),
    ]);
  });

  test("pauses at its deadline", async () => {
    const project = createProject(specs({ a: "" }));
    const { code, report } = await project.run(BUSY, ["--deadline", "2s"]);
    expect([code, report.status, report.error.code]).toEqual([3, "paused", "deadline"]);
  });

  test("takes the time for which the machine slept for no stall and no time-out", async () => {
    const project = createProject(specs({ a: "" }));
    const run = await startBusy(project, "sign busy; await awake; sleep 0.2; touch a.txt", [
      "--timeout",
      "2s",
      "--stall-timeout",
      "2s",
    ]);
    run.child.kill("SIGSTOP");
    const sleptAt = Date.now();
    await until(() => Date.now() > sleptAt + 2200);
    run.child.kill("SIGCONT");
    project.sign("awake");
    expect([(await run.exited).code, project.landed()]).toEqual([0, ["a"]]);
  });

  test("is not shown as running after SIGKILL; the next run ends its orphans and rescues its work", async () => {
    const project = createProject(specs({ a: "", finished: "" }));
    const script = `[ $ID = a ] || { touch finished.txt; exit; }; await verifying; ${BUSY}`;
    const run = await startBusy(project, script, ["--verify", "touch $MEET/verifying; sleep 100"]);
    const rival = await project.run();
    expect([rival.code, rival.stderr]).toEqual([2, expect.stringContaining("Another run is active")]);
    expect((await project.arial(["status", "--json"])).by.a).toMatchObject({ status: "running", phase: "implement" });

    run.child.kill("SIGKILL");
    await run.exited;
    const dead = await project.arial(["status", "--json"]);
    expect([dead.report.status, dead.by.a.status, dead.by.finished.status]).toEqual(["paused", "paused", "paused"]);
    const orphan = Number(project.read("../meet/pid"));
    expect(isAlive(orphan)).toBe(true);

    expect((await project.run("echo rest >> $ID.txt")).code).toBe(0);
    expect([isAlive(orphan), project.read("a.txt"), project.worktrees().length]).toEqual([false, "half\nrest\n", 1]);
    expect(project.calls().filter((call) => call.startsWith("finished"))).toHaveLength(1);
  });

  test("is rescued after git clean, and after the repository has moved", async () => {
    const project = createProject(specs({ a: "" }));
    const run = await startBusy(project);
    run.child.kill("SIGKILL");
    await run.exited;
    project.git("clean", "-fdxq");
    const cwd = `${project.root}-moved`;
    renameSync(project.root, cwd);
    expect((await project.run("echo rest >> a.txt", [], { cwd })).code).toBe(0);
    expect(project.read("../repo-moved/a.txt")).toBe("half\nrest\n");
  });

  test("does not wait for a signing program", async () => {
    const project = createProject(specs({ a: "" }));
    writeFileSync(`${project.top}/gpg`, "#!/bin/sh\ntouch $MEET/busy; sleep 100", { mode: 0o755 });
    project.write({ "../home/.gitconfig": `[commit]\ngpgsign = true\n[gpg]\nprogram = ${project.top}/gpg\n` });
    const run = await startBusy(project, "touch a.txt");
    run.child.kill("SIGTERM");
    expect([(await run.exited).code, project.state().workstreams[0].kept]).toEqual([143, "finished"]);
  });

  test("whose branch outlived the merge does not merge it twice", async () => {
    const project = createProject(specs({ a: "" }));
    await project.run(undefined, [
      "--verify",
      "git for-each-ref --format='%(refname) %(objectname)' refs/heads/arial > $MEET/ref",
    ]);
    project.git("update-ref", ...project.read("../meet/ref").trim().split(" "));
    expect((await project.run()).code).toBe(0);
    expect([project.landed(), project.branches()]).toEqual([["a"], ["main"]]);
  });

  test("goes on when its reader goes away", async () => {
    const project = createProject(specs({ a: "" }));
    const run = await startBusy(project, "sign busy; await go; seq 1000; touch a.txt", ["--verbose"]);
    run.child.stdout.destroy();
    project.sign("go");
    expect([(await run.exited).code, project.landed()]).toEqual([0, ["a"]]);
  });
});

describe("state.json", () => {
  test("is set aside and rebuilt from git when damaged", async () => {
    const project = createProject(specs({ a: "", b: "" }));
    await project.run("echo half > $ID.txt; [ $ID = a ]");
    project.write({ ".arial/state.json": '{"version":1,"workstr' });
    const { report } = await project.arial(["status", "--json"]);
    expect(report).toMatchObject({ upToDate: ["a"], workstreams: [{ id: "b", kept: "partial" }] });
    const { code, stderr } = await project.run("echo rest >> b.txt");
    expect([code, stderr, project.read("b.txt")]).toEqual([0, expect.stringContaining("set aside"), "half\nrest\n"]);
    expect(project.read(".arial/state.json.damaged")).toBe('{"version":1,"workstr');
  });

  test("is refused, untouched, when a newer version wrote it", async () => {
    const project = createProject(specs({ a: "" }));
    project.write({ ".arial/state.json": '{"version":2}' });
    for (const { code, stderr } of await Promise.all([
      project.run(),
      project.arial(["status"]),
      project.arial(["cleanup"]),
    ])) {
      expect([code, stderr]).toEqual([2, expect.stringContaining("Upgrade Arial")]);
    }
    expect(project.read(".arial/state.json")).toBe('{"version":2}');
  });
});
