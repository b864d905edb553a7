import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { caseOf, noticed, specsFor } from "../support/cases.js";
import { createProject, specs } from "../support/project.js";

const LINES = Array.from({ length: 56 }, (_, index) => `line ${index + 1}\n`).join("");

test("work counts from where the agent really started, and undoes nothing that has landed", async () => {
  const commit = "git add -A; git commit -qm own";
  const scripts = {
    branch: "git checkout -qB mine old; work",
    detached: `git checkout -q old; work; ${commit}`,
    hard: `git reset -q --hard old; work; ${commit}`,
    soft: `git reset -q --soft old; work; ${commit}`,
    mixed: "git reset -q old; work",
    rebased: `work; ${commit}; git rebase -q --onto old HEAD~`,
    stashed: "work; git stash -uq; git checkout -q old; git stash pop -q",
    both: `touch both2.txt; ${commit}; git checkout -q old; work`,
    picked: "git checkout -qb mine old; git cherry-pick -x first >/dev/null; work",
    foreign: "git checkout -q feature; work",
    orphan: `git checkout -q --orphan fresh; work; ${commit}`,
    amended: "git checkout -q old; work; git add -A; git commit -q --amend -m own",
    traceless:
      "git checkout -q old; work; git add -A; git commit -q --amend -m own; git reflog expire --expire=now --all",
    rootless: `git checkout -q old; git checkout -q --orphan fresh; work; ${commit}`,
    emptied: `git switch -q --orphan fresh; git checkout -q main -- list; work; ${commit}`,
    unborn: "git switch -q --orphan fresh; git checkout -q main -- list; work",
    target: `git checkout -q main; work; ${commit}`,
  };
  const ids = Object.keys(scripts);
  const project = createProject({ ...specsFor(scripts), list: LINES, doomed: "x" });
  project.git("tag", "old");
  project.git("switch", "--quiet", "--create", "feature");
  project.commit({ "feature.txt": "not for main" });
  project.git("switch", "--quiet", "main");
  project.commit({ "first.txt": "first", list: LINES.replace("line 1\n", "landed\n"), doomed: null });
  project.git("tag", "first");
  project.commit({ "second.txt": "second" });
  const lineOf = (id) => 4 + 3 * ids.indexOf(id);
  const edit = caseOf(Object.fromEntries(ids.map((id) => [id, `sed -i "${lineOf(id)}s/.*/$ID/" list`])));
  const { code, stderr, by } = await project.run(`set -e; work() { echo $ID > $ID.txt; ${edit}\n}\n${caseOf(scripts)}`);

  expect(code, stderr).toBe(0);
  expect(project.git("diff", "--name-status", "first", "main", "--", ":!.arial").split("\n").sort()).toEqual(
    [...[...ids, "both2", "second"].map((id) => `A\t${id}.txt`), "M\tlist"].sort(),
  );
  expect(
    project
      .read("list")
      .split("\n")
      .filter((line) => !/^line|^$/.test(line)),
  ).toEqual(["landed", ...ids]);
  expect(ids.flatMap((id) => by[id].attention)).toEqual([]);
});

test("an agent that moves HEAD to newer work undoes none of it, and one on older work meets its conflict", async () => {
  const scripts = {
    a: "await squash; await deleter; echo a > a.txt; echo a > shared; touch temporary",
    squash: "sign squash; touch squash.txt; landed a; git reset -q --soft main; git commit -qm all",
    deleter: "sign deleter; landed a; git merge -q main; rm temporary",
    late: "if [ $ARIAL_TASK = resolve ]; then printf 'a\\nlate\\n' > shared; else git checkout -q old; echo late > shared; fi",
  };
  const project = createProject({ ...specsFor(scripts), ...specs({ late: "needs: a" }), shared: "start\n" });
  project.git("tag", "old");
  const { code, stderr } = await project.run(caseOf(scripts));

  expect(code, stderr).toBe(0);
  expect(["a.txt", "squash.txt", "temporary"].map(project.exists)).toEqual([true, true, false]);
  expect([project.read("shared"), project.calls()]).toEqual(["a\nlate\n", expect.arrayContaining(["late resolve"])]);
});

test("only the work is committed, and the report names the rest", async () => {
  const scripts = {
    litter: 'touch foo.orig nohup.out "notes.txt~" src/.x.js.swp; ln -s "$CHECKOUT/node_modules" node_modules',
    linked: 'ln -s "$PWD/README.md" absolute; ln -s README.md relative',
    wanted: "mkdir -p test/fixtures; touch test/fixtures/merge.orig patches/two.rej sample.bak",
    ignored: "mkdir src/coverage; touch src/coverage/map.js",
    built:
      "mkdir -p coverage src/__pycache__; touch coverage/lcov.info src/__pycache__/x.pyc; echo more >> service.log",
    uncovers: "sed -i /installed/d .gitignore",
    tagged: "mkdir -p target/debug; touch target/CACHEDIR.TAG target/debug/app src/CACHEDIR.TAG",
    tools: "mkdir env; touch env/pyvenv.cfg env/python; git worktree add -q .trees/mine",
    large: "head -c 3000000 /dev/zero > dump.bin",
    forgetful:
      "echo precious > stashed.txt; git add stashed.txt; git stash -q; git switch -qc side; touch side.txt; git add side.txt; git commit -qm side; git switch -q -; git switch -qd; touch adrift; git add adrift; git commit -qm adrift; git switch -q -",
  };
  const project = createProject({
    ...specsFor(scripts),
    ...specs({ uncovers: "needs: [built, wanted]" }),
    "specs/wanted.md": "# Add sample.bak\n",
    ".gitignore": "coverage\n__pycache__\ninstalled\n",
    "src/index.js": "",
    "patches/one.rej": "",
  });
  const start = project.git("rev-parse", "HEAD");
  const env = { CHECKOUT: project.root };
  const { code, stderr, by } = await project.run(
    `${caseOf(scripts)}\ntouch $ID.txt`,
    ["--setup", "touch service.log; mkdir -p installed; touch installed/file"],
    { env },
  );

  expect(code, stderr).toBe(0);
  expect(project.git("diff", "--name-only", start, "main", "--", ":!.arial").split("\n")).toEqual(
    [
      ...Object.keys(scripts).map((id) => `${id}.txt`),
      ".gitignore",
      "dump.bin",
      "patches/two.rej",
      "relative",
      "sample.bak",
      "src/CACHEDIR.TAG",
      "test/fixtures/merge.orig",
    ].sort(),
  );
  const bySetup = 'Left out, as "setup" made them: service.log. Add them to .gitignore, or commit them.';
  expect([by.built, by.wanted].map((workstream) => noticed(workstream, "left-out"))).toEqual([bySetup, bySetup]);
  expect(noticed(by.litter, "left-out")).toContain("foo.orig, node_modules, nohup.out, notes.txt~, src/.x.js.swp");
  expect(noticed(by.tagged, "left-out")).toContain("litter: target/.");
  expect(noticed(by.linked, "left-out")).toContain("litter: absolute.");
  expect(noticed(by.ignored, "left-out")).toContain("git ignores them: src/coverage/map.js.");
  expect(noticed(by.tools, "left-out")).toContain("litter: .trees/mine/, env/.");
  expect(noticed(by.large, "large-file")).toContain("dump.bin (2.9 MiB)");
  const strays = noticed(by.forgetful, "left-out");
  expect(strays).toMatch(/side\.txt on the branch side.*stashed\.txt in a stash.*adrift on no branch/s);
  project.git("apply", ...strays.match(/\.arial\/kept\/\S+\.patch/g));
  expect([project.read("stashed.txt"), project.exists("side.txt")]).toEqual(["precious\n", true]);
});

test("work that is all left out is named in the error", async () => {
  const project = createProject(specs({ a: "" }));
  const { by } = await project.run("touch a.txt; git stash -uq");
  expect(by.a.error).toMatchObject({
    code: "no-changes",
    message: expect.stringMatching(/a\.txt in a stash.*\.arial\/kept/),
  });
});

test("a repair is told what was left out, and the warning goes once that is mended", async () => {
  const project = createProject({ ...specs({ a: "" }), ".gitignore": "coverage\n", "src/index.js": "" });
  const { code, by } = await project.run(
    "mkdir -p src/coverage; touch src/coverage/map.js uses-map; [ $ARIAL_TASK = implement ] || echo /coverage > .gitignore",
    ["--verify", "test ! -e uses-map || test -e src/coverage/map.js"],
  );
  expect([code, noticed(by.a, "left-out")]).toEqual([0, ""]);
  expect(project.prompt("a", "repair")).toContain("git ignores them: src/coverage/map.js");
});

test("without the sandbox the repository stays the user's, and what is written into the checkout is named", async () => {
  const project = createProject({ ...specs({ a: "" }), ".gitignore": ".env\nout\n", gone: "", mine: "" });
  project.git("branch", "other");
  project.git("tag", "v1");
  project.write({ ".env": "A=1\n", "out/old": "", mine: "uncommitted", "untouched.txt": "" });
  const look = () => [
    project.git("for-each-ref").replace(/^.*heads\/main$/m, ""),
    project.read(".git/config"),
    project.read(".git/info/exclude"),
    readdirSync(join(project.root, ".git/hooks")),
  ];
  const before = look();
  const meddle = `git config user.name Robot; git config core.hooksPath /dev/null; git remote add theirs /nowhere
    git branch -D other; git tag -d v1; git tag mine; git update-ref refs/heads/main HEAD; git notes add -fm note
    D=$(git rev-parse --git-common-dir); echo exit 1 > "$D/hooks/pre-push"; echo a.txt >> "$D/info/exclude"; git gc -q --prune=now`;
  const outside = `cd '${project.root}'; echo B=2 >> .env; touch new out/new; rm gone; echo theirs > README.md; touch sneaked; git add sneaked; git commit -qm mine`;
  const { code, report } = await project.run(`touch a.txt; ${meddle}\n${outside}`, ["--verify", `(${meddle}) || true`]);

  expect([code, look(), project.git("log", "-1", "--format=%an")]).toEqual([0, before, "Arial"]);
  expect([project.exists("a.txt"), project.git("fsck", "--no-dangling")]).toEqual([true, ""]);
  expect(report.warnings).toEqual([
    expect.stringContaining("changed during the run: .env, README.md, gone, new, out/new, sneaked."),
  ]);
  expect(existsSync(join(project.home, "Arial-desks"))).toBe(false);
});

test("a change of the same size, in the second of the checkout, is seen, and no file is left for the next agent", async () => {
  const ids = [..."abcdef"];
  const files = Object.fromEntries(ids.map((id) => [`${id}.txt`, "-"]));
  const project = createProject({ ...specs(Object.fromEntries(ids.map((id) => [id, ""]))), ...files });
  const { by } = await project.run("printf $ID > $ID.txt; [ $ID != b ] || exit 1", ["--parallel", "1"]);
  expect(ids.map((id) => project.read(`${id}.txt`)).join("")).toBe("a-cdef");
  expect([project.git("show", `${by.b.branch}:b.txt`), by.c.diff.files]).toEqual(["b", 1]);
});

test("packages that one agent installs and ignores never become the work of the next", async () => {
  const scripts = { a: "echo vendor > .gitignore; mkdir vendor; touch vendor/package; exit 1", b: "touch b.txt" };
  const project = createProject(specsFor(scripts));
  await project.run(caseOf(scripts), ["--parallel", "1", "--verify", "true"]);
  expect(project.git("diff", "--name-only", "main~", "main", "--", ":!.arial")).toBe("b.txt");
});

test("earlier work on a spec stays, wherever the agent goes on with it", async () => {
  const scripts = {
    amends: "echo more >> $ID.txt; git commit -qa --amend -m again",
    squashes: "git reset -q --soft old; echo more >> $ID.txt",
    leaves: "git checkout -q old; echo more > $ID.more",
    picks: "git checkout -qb mine old; git cherry-pick @{-1}; echo more >> $ID.txt",
  };
  const project = createProject(specsFor(scripts));
  project.git("tag", "old");
  await project.run("echo half > $ID.txt; exit 1");
  project.commit({ "landed.txt": "" });
  const { code, stderr } = await project.run(`set -e\n${caseOf(scripts)}`);

  expect([code, project.exists("landed.txt")], stderr).toEqual([0, true]);
  expect(Object.keys(scripts).map((id) => project.read(`${id}.txt`) + project.read(`${id}.more`))).toEqual(
    Array(4).fill("half\nmore\n"),
  );
});
