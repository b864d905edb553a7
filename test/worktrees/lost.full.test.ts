import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { caseOf, specsFor } from "../support/cases.js";
import { createProject, specs } from "../support/project.js";
import { until } from "../support/sandpit.js";

const FILES = { "src/a.js": "a\n", "src/b.js": "b\n", "src/c.js": "c\n", "lib/d.js": "d\n" };
const LOSE = 'rm -rf "$HOME/Arial-desks"; mkdir -p "$PWD"';
const changesOf = (project, to, from = "start") => project.git("diff", "--name-status", from, to, "--", ":!.arial");

function createTagged(files) {
  const project = createProject({ ...FILES, ...files });
  project.git("tag", "start");
  return project;
}

test("a worktree that is not the one handed out is never taken for work", async () => {
  const scripts = {
    removed: `${LOSE}; echo new > "$PWD/new.txt"`,
    committed: 'touch kept.txt; git add -A; git commit -qm own; rm -rf "$PWD"',
    emptied: "find . -mindepth 1 -delete; touch new.txt",
    partly: "rm -r .git lib; touch new.txt",
    reinit: "rm -r .git src; git init -q",
    cloned: 'mv "$PWD" "$PWD.old"; git clone -q "$MEET/../repo" "$PWD"; touch "$PWD/new.txt"',
    linked: 'rm -rf "$PWD"; ln -s "$MEET/../repo" "$PWD"',
    file: 'rm -rf "$PWD"; touch "$PWD"',
    sound: "touch sound.txt",
  };
  const project = createTagged(specsFor(scripts));
  project.write({ "mine.txt": "not committed" });
  const { code, by } = await project.run(caseOf(scripts), ["--parallel", "1"]);

  expect([code, changesOf(project, "main"), project.git("status", "--porcelain")]).toEqual([
    1,
    "A\tsound.txt",
    "?? mine.txt",
  ]);
  const { sound, ...lost } = by;
  for (const { error } of Object.values(lost))
    expect(error).toMatchObject({
      code: "git",
      message: expect.stringMatching(/^The worktree .* while it was in use/),
    });
  expect(project.branches().sort()).toEqual([by.committed.branch, "main"]);
  expect(changesOf(project, by.committed.branch, `${by.committed.branch}~`)).toBe("A\tkept.txt");
  const [patch] = by.removed.error.message.match(/\.arial\/kept\/\S+\.patch/);
  expect([project.git("apply", "--numstat", patch), project.worktrees().length]).toEqual(["1\t0\tnew.txt", 1]);
});

test("a repair, a resolution or a verdict in a lost worktree counts for nothing, and the earlier work stays", async () => {
  const verdict = `echo '{"requirements":[{"text":"It works","met":true,"evidence":"seen"}],"findings":[]}'`;
  const lose = 'rm -rf "$PWD"; mkdir "$PWD"; echo lost > "$PWD/README.md"';
  const project = createTagged(specs({ first: "", repaired: "", resolved: "", judged: "" }));
  const { by } = await project.run(
    `case $ID-$ARIAL_TASK in
      first-implement) await begun; echo first > README.md;;
      resolved-implement) sign begun; landed first; echo second > README.md;;
      repaired-implement) touch red;;
      judged-implement) touch judged;;
      *-repair|*-resolve) ${lose};;
      judged-judge) ${lose}; ${verdict};;
      *-judge) ${verdict};;
    esac`,
    ["--verify", "test ! -e red", "--judge"],
  );
  expect(project.landed()).toEqual(["first"]);
  const kept = { repaired: "A\tred", resolved: "M\tREADME.md", judged: "A\tjudged" };
  for (const [id, change] of Object.entries(kept)) {
    const { error, branch } = by[id];
    expect([error.message, changesOf(project, branch, `${branch}~`)]).toEqual([
      expect.stringContaining("was removed or replaced"),
      change,
    ]);
    expect(project.git("log", "-1", "--format=%s", branch)).toContain("not merged yet");
  }
});

test("a verify or a setup that loses its worktree has not passed", async () => {
  const once = (name, script) => `if [ ! -e $MEET/${name} ]; then touch $MEET/${name}; ${script}; fi`;
  const project = createTagged(specs({ a: "" }));
  const run = (...flags) => project.run("touch red", [...flags, "--repairs", "0"]);

  const { by } = await run("--setup", 'rm -rf "$PWD"; mkdir "$PWD"');
  expect([by.a.error.code, project.calls()]).toEqual(["git", []]);
  const verify = `${once("lost", LOSE)}; ${once("thinned", "rm red README.md")}; test ! -e red`;
  expect([(await run("--verify", verify)).by.a.error.code, project.landed()]).toEqual(["verify", []]);
  expect((await run("--verify", LOSE)).by.a.error.message).toContain("was removed or replaced");
});

test("the rescue after a crash takes nothing from a worktree that was removed since", async () => {
  const project = createTagged(specs({ a: "" }));
  const { child, exited } = project.start(["run", ...project.agent("sign working; await never")]);
  await until(() => project.signed("working"));
  child.kill("SIGKILL");
  await exited;
  const [, worktree] = project.worktrees();
  rmSync(join(project.home, "Arial-desks"), { recursive: true });
  project.write({ [join("..", worktree.slice(project.top.length), "new.txt")]: "" });

  const { code, stderr } = await project.run("touch a.txt");
  expect([code, changesOf(project, "main")]).toEqual([0, "A\ta.txt"]);
  expect(stderr).toContain("could not be rescued");
});
