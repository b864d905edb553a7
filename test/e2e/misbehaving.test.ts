import { statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { logFileOf } from "../../src/engine/state/logs.js";
import { caseOf, specsFor } from "../support/cases.js";
import { createProject, specs } from "../support/project.js";
import { isAlive } from "../support/sandpit.js";

describe("an agent", () => {
  test("that is silent or endless is stopped, with its work kept", async () => {
    const project = createProject(specs({ silent: "", endless: "timeout: 3s" }));
    const scripts = {
      silent: "touch kept; sleep 100",
      endless: "touch kept; trap 'exit 0' INT; while :; do echo; sleep 0.1; done",
    };
    const { code, by } = await project.run(caseOf(scripts), ["--stall-timeout", "2.5s"]);
    expect([code, by.silent.error.code, by.endless.error.code]).toEqual([1, "stalled", "timeout"]);
    for (const { branch } of Object.values(by)) expect(project.git("ls-tree", "--name-only", branch)).toContain("kept");
  });

  test("leaves no process behind, though it holds the pipes or has left the session", async () => {
    const project = createProject(specs({ a: "" }));
    const linger = (name, launcher) =>
      `${launcher} sh -c 'trap "" TERM; echo $$ > "$0.tmp"; mv "$0.tmp" "$0"; exec sleep 100' $MEET/${name} & await ${name}`;
    const session = process.platform === "linux" ? "setsid" : "perl -MPOSIX -e 'setsid; exec @ARGV'";
    const strays = { child: "", nohup: "nohup", session, bare: "env -i" };
    const script = `${Object.entries(strays)
      .map(([name, launcher]) => linger(name, launcher))
      .join("\n")}\ntouch a.txt`;
    expect((await project.run(script)).code).toBe(0);
    expect(Object.keys(strays).filter((name) => isAlive(Number(project.read(`../meet/${name}`))))).toEqual([]);
  });

  test("gets a spec of 1 MiB whole, need not read it, and has its log capped", async () => {
    const big = `# Big\n${"word ".repeat(209_700)}END\n`;
    const project = createProject({ "specs/reads.md": big, "specs/deaf.md": `${big}.` });
    const scripts = {
      reads: "grep -c END > reads.txt",
      deaf: "touch deaf.txt; yes 'a long line of output' | head -c 12000000",
    };
    const { code } = await project.arial(["run", ...project.agent(caseOf(scripts), { reads: false })]);
    expect([code, project.read("reads.txt")]).toEqual([0, "1\n"]);
    expect(statSync(logFileOf(project.root, "deaf")).size).toBeLessThan(5e6);
  });

  test("may leave its worktree in any state, and the next one finds it clean", async () => {
    const commit = "git add -A; git commit -qm own";
    const scripts = {
      detached: `git checkout -q --detach; ${commit}`,
      elsewhere: `${commit}; git checkout -qb side HEAD~; touch elsewhere2.txt`,
      ignoring: "echo litter > .gitignore; touch litter",
      locked: 'touch "$(git rev-parse --git-dir)/index.lock"',
      corrupt: 'echo junk > "$(git rev-parse --git-dir)/index"',
      unlinked: "rm .git",
      reinit: "rm .git; git init -q",
      nested: "git init -q inner; touch inner/file",
      scaffolded: `git init -q app; touch app/file; (cd app; ${commit}); ${commit}`,
      rebasing: `${commit}; GIT_SEQUENCE_EDITOR='sed -i s/pick/edit/' git rebase -qi HEAD~`,
      bisecting: "git bisect start",
      hidden: "git update-index --assume-unchanged README.md; echo hidden >> README.md",
      unregistered: 'rm -rf "$(git rev-parse --git-dir)"',
      z: "true",
    };
    const project = createProject(specsFor(scripts));
    const { code, stderr } = await project.run(
      `test -z "$(git status --porcelain)" || exit 5; touch $ID.txt; ${caseOf(scripts)}`,
      ["--parallel", "1"],
    );
    expect(code, stderr).toBe(0);
    const expected = [...Object.keys(scripts).map((id) => `${id}.txt`), "elsewhere2.txt", "inner/file", "app/file"];
    expect(expected.filter((path) => !project.exists(path))).toEqual([]);
    expect([project.read("README.md"), project.worktrees().length]).toEqual(["A project\nhidden\n", 1]);
  });

  test("that stops in the middle of a merge has not finished", async () => {
    const project = createProject(specs({ a: "" }));
    const { by } = await project.run(
      "echo 1 > README.md; git stash -q; echo 2 > README.md; git commit -qam two; git stash pop; true",
    );
    expect([by.a.error.code, project.landed()]).toEqual(["conflict", []]);
  });

  test("gets no credit for git's conversions or for merging the target, and a file that git refuses is kept", async () => {
    const scripts = {
      idle: "true",
      good: "await started; touch good",
      merger: "sign started; landed good; git merge -q main",
      odd: "echo plain > s.ps1",
    };
    const project = createProject({ ...specsFor(scripts), "dos.txt": "a\r\n" });
    project.write({ ".gitattributes": "*.txt text\n*.ps1 working-tree-encoding=UTF-16\n" });
    project.git("add", ".gitattributes");
    project.git("commit", "-m", "attributes");
    const { by } = await project.run(caseOf(scripts));
    expect([by.idle.error.code, by.merger.error.code, by.odd.error.code, project.landed()]).toEqual([
      "no-changes",
      "no-changes",
      "git",
      ["good"],
    ]);
    expect([by.good.diff.files, project.git("show", `${by.odd.branch}:s.ps1`)]).toEqual([1, "plain"]);
  });

  test("may move a submodule to a published commit; its work within one is set aside, and is not done", async () => {
    const scripts = {
      bumps: "git -C lib checkout -q origin/main",
      commits: "cd lib; echo mine > new; git add new; git commit -qm new",
      edits: "echo mine > lib/README.md",
      outside: "touch outside",
    };
    const [library, project] = [createProject(), createProject(specsFor(scripts))];
    project.write({ "../home/.gitconfig": "[protocol]\nallow = always\n" });
    project.git("submodule", "add", "--quiet", library.root, "lib");
    project.commit();
    library.commit({ newer: "" });
    const { by } = await project.run(caseOf(scripts), [
      "--parallel",
      "1",
      "--branch",
      "out",
      "--setup",
      "git submodule -q update --init; touch lib/built",
    ]);
    expect([project.landed("out"), project.git("rev-parse", "out:lib")]).toEqual([
      ["bumps", "outside"],
      library.git("rev-parse", "HEAD"),
    ]);
    for (const [id, file] of [
      ["commits", "new"],
      ["edits", "README.md"],
    ]) {
      expect(project.read(`${/\.arial\/kept\/\S+(?=\. )/.exec(by[id].error.message)}/lib/${file}`)).toBe("mine\n");
    }
  });
});
