import { describe, expect, test } from "vitest";
import { startAnthropic, text, tool } from "../support/anthropic.js";
import { createProject, specs } from "../support/project.js";
import { isAlive, until, writeFiles } from "../support/sandpit.js";
import { KEYS, mouse } from "./scenes.js";
import { startTmux } from "./tmux.js";

const COLOUR = /\[3[1-6]m/;

describe("in a real terminal", () => {
  test("a run is followed, steered, resized and watched, and leaves its summary", async () => {
    const project = createProject(specs({ a: "", 漢字: "" }));
    const open = startTmux(project);
    const agent = project.agent(`
      [ $ID = a ] || [ -e "$MEET/mended" ] || exit 1
      seq -f "$ID line %g" 200; await more; echo "$ID goes on"; await finish; touch "$ID.txt"`);
    const run = open(["run", ...agent]);
    await run.shows(/main → main .*0\/2 done[\s\S]*›. a {18}│ Do a *\n ✗ 漢字 {15}│ implementing[\s\S]*a line 200/);
    expect(run.screen("-e")).toMatch(COLOUR);
    const watch = open(["status", "--watch"], "NO_COLOR=1");
    const piped = project.start(["status", "--watch"]);

    run.type(KEYS.pageUp.repeat(20));
    await run.shows(/a line 1\s/);
    project.sign("more");
    run.type("\x1b");
    await run.shows(/a goes on/);

    project.sign("mended");
    run.type(`${mouse(0, 5, 4)}rs`);
    await run.shows(/Running agents \(2\)[\s\S]*a goes on[\s\S]*漢字 goes on/);
    run.type("sx");
    await run.shows(/›⏸ 漢字.*paused \(interrupted\)/);
    run.type("r");

    run.resize(20, 5);
    await run.shows(/^ 0\/2 done.*\n . a *\n›[^⏸] 漢字 *\n/m);
    run.resize(100, 30);
    await run.shows(/^.{22}┬─ 漢字 ─{70}\n(.*│.*\n){27}.*q pause/m);

    await watch.shows(/a goes on[\s\S]*q quit/);
    expect(watch.screen("-e")).not.toMatch(COLOUR);
    await until(() => piped.output.stdout.includes("0 of 2 done; working on a"));
    project.sign("finish");
    for (const terminal of [run, watch]) {
      expect(await terminal.shows(/exit \d+,/)).toMatch(/earlier output\s+Done: 2 workstreams[^│]*exit 0, sane/);
      expect(terminal.isRestored()).toBe(true);
    }
    expect(await piped.exited).toMatchObject({ code: 0, stdout: expect.stringContaining("Done: 2 workstreams") });
  });

  test("a message reaches the real Claude Code", async () => {
    const project = createProject(specs({ a: "" }));
    const api = await startAnthropic(({ turn, body }) => {
      if (turn === 0) return tool("Bash", { command: 'until [ -e "$MEET/sent" ]; do sleep 0.05; done; touch a.txt' });
      return text(JSON.stringify(body.messages).includes("use the 青 one") ? "Blue it is." : "No message came.");
    });
    project.useClaude(api);
    const run = startTmux(project)(["run"]);
    await run.shows(/│ Bash: until[\s\S]*context \d+%/);
    run.type("iuse the 青 one\r");
    await run.shows(/--- you said: use the 青 one/);
    project.sign("sent");
    await run.shows(/exit 0/);
    expect(project.state().workstreams[0].message).toBe("Blue it is.");
  });

  test("every way out restores the terminal, and keeps the work", async () => {
    const project = createProject(specs({ a: "" }));
    const open = startTmux(project);
    const agent = project.agent('echo x >> a.txt; echo "try $(wc -l < a.txt | tr -d " ")"; await never');
    writeFiles(project.top, {
      "faults.cjs": `process.on("SIGUSR2", () => { console.error("a last word"); throw new Error("planted"); });
        process.on("SIGALRM", () => Object.defineProperty(process.stdout, "rows", { get() { throw new Error("no rows"); } }));`,
    });
    const ways = [
      [(run) => run.type("q"), /Paused: 1 paused[\s\S]*exit 130, sane/],
      [
        (run) => process.kill(run.pid(), "SIGUSR2"),
        /earlier output\na last word\n[\s\S]*Error: planted[\s\S]*exit 1, sane/,
      ],
      [
        async (run) => {
          const watch = open(["status", "--watch"]);
          await watch.shows(/│ try/);
          process.kill(run.pid(), "SIGKILL");
          await watch.shows(/The run ended abruptly[\s\S]*exit 0, sane/);
        },
        /earlier output/,
      ],
      [
        async (run) => {
          process.kill(run.pid(), "SIGALRM");
          await run.shows(/The dashboard has a bug \(no rows\)/);
          process.kill(run.pid(), "SIGTERM");
        },
        /Stopping the agents[\s\S]*exit 143, sane/,
      ],
    ];
    async function start(tries) {
      const run = open(["run", ...agent], `NODE_OPTIONS="--require ${project.top}/faults.cjs"`);
      await run.shows(new RegExp(`│ try ${tries}`));
      return run;
    }
    for (const [index, [leave, left]] of ways.entries()) {
      const run = await start(index + 1);
      expect(run.isRestored()).toBe(false);
      await leave(run);
      await run.shows(left);
      expect(run.isRestored()).toBe(true);
    }

    const run = await start(5);
    run.close();
    await until(() => !isAlive(run.pid()));
    expect(project.state().status).toBe("paused");
    expect(project.git("show", `${project.state().workstreams[0].branch}:a.txt`).split("\n")).toHaveLength(5);
  });

  test.each([
    ["with --no-tui", ["--no-tui"], ""],
    ["with --json", ["--json"], ""],
    ["in CI", [], "CI=true"],
    ["without a keyboard", [], "</dev/null"],
    ...(process.platform === "linux" ? [["in the background", [], "timeout 60"]] : []),
  ])("there is the plain log %s", async (_, flags, before) => {
    const project = createProject(specs({ a: "" }));
    const run = startTmux(project)(["run", ...flags, ...project.agent("exit 1")], before);
    expect(await run.shows(/exit 1, sane/)).toContain("a: implementing");
  });
});
