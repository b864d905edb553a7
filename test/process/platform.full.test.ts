// Both sides of what differs by system. On Linux, the side of macOS runs against Linux's own ps and lsof.
import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { linux, macOs } from "../../src/process/platform.js";
import { askAsOnMac } from "../support/other-system.mjs";
import { asPlatform } from "../support/paths.js";
import { createProject, specs } from "../support/project.js";
import { createSandpit, isAlive, until } from "../support/sandpit.js";

const isLinux = process.platform === "linux";
const ask = (program, ...args) =>
  (isLinux ? askAsOnMac : spawnSync)(program, args, { encoding: "utf8", env: { PATH: "/bin:/usr/bin:/usr/sbin" } })
    .stdout.split("\n")
    .flatMap((line) => line.trim() || []);
const SIDES = { darwin: macOs(ask), ...(isLinux && { linux }) };

describe.each(Object.entries(SIDES))("on %s", (name, platform) => {
  const env = asPlatform(name);

  test("a process is found by its mark and its folder, with its port, until it is gone", async () => {
    const pit = createSandpit();
    const mark = `MARK=${pit.top}`;
    const serve =
      'require("net").createServer().listen(0, "127.0.0.1", function () { console.log(this.address().port) })';
    const { child, output, exited } = pit.start("node", ["-e", serve], { env: { MARK: pit.top }, cwd: pit.home });
    pit.start("node", ["-e", "setInterval(() => {}, 1000)", mark]);
    const port = Number(await until(() => output.stdout));
    const identity = platform.identityOf(child.pid);

    expect([platform.findMarked(mark), platform.findWorkingIn(pit.home)]).toEqual([[child.pid], [child.pid]]);
    expect([platform.portsOf([child.pid]), platform.portsOf([])]).toEqual([[port], []]);
    expect([identity, platform.identityOf(child.pid)]).toEqual([expect.stringMatching(/\d/), identity]);
    expect(platform.programOf(child.pid)).toMatch(/node|MainThread/);
    expect(platform.isInBackground()).toBe(SIDES[process.platform].isInBackground());
    child.kill();
    await exited;
    expect([platform.findMarked(mark), platform.identityOf(child.pid)]).toEqual([[], undefined]);
  });

  test.each([
    ["true", 1],
    ["sleep 100 &", 3],
  ])('with "setup-inputs", the setup "%s" runs %i times for three specs', async (setup, times) => {
    const project = createProject(specs({ a: "", b: "", c: "" }));
    const flags = ["--parallel", "1", "--setup", `echo >> $MEET/setups; ${setup}`, "--setup-inputs", "README.md"];
    expect((await project.run(undefined, flags, { env })).code).toBe(0);
    expect(project.read("../meet/setups")).toHaveLength(times);
  });

  test("a shell script that a killed run left is ended by the next", async () => {
    const project = createProject(specs({ a: "" }));
    const run = project.start(["run", ...project.agent("touch a; sleep 100 & echo $$ $! > $MEET/pids; wait")], { env });
    const pids = (await until(() => project.read("../meet/pids"))).split(" ").map(Number);
    run.child.kill("SIGKILL");
    await run.exited;
    expect(pids.map(isAlive)).toEqual([true, true]);
    expect((await project.run("touch b", [], { env })).code).toBe(0);
    expect([pids.map(isAlive), project.exists("a")]).toEqual([[false, false], true]);
  });
});
