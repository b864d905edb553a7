import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { caseOf, specsFor } from "../support/cases.js";
import { createProject, specs } from "../support/project.js";
import { isAlive, writeFiles } from "../support/sandpit.js";

const NO_REPAIRS = ["--repairs", "0"];
const linesOf = (project, name) => project.read(`../meet/${name}`).split("\n").filter(Boolean);
const errorsOf = (by) => Object.fromEntries(Object.values(by).map(({ id, error }) => [id, error?.code ?? null]));

describe("verify", () => {
  test("runs outside the checkout, and no variable leads it back there", async () => {
    const scripts = { good: "touch good", leans: "echo 'require(\"local\")' > index.js" };
    const project = createProject(
      { ...specsFor(scripts), ".gitignore": "node_modules\n", "index.js": "", "lib/x": "" },
      { name: "shop" },
    );
    const { root, home } = project;
    project.write({ "node_modules/local/index.js": "", "node_modules/.bin/tool": "" });
    symlinkSync(join(root, "index.js"), join(project.bin, "shop"));
    const env = {
      NODE_PATH: `${root}/node_modules`,
      PATH: `${root}/node_modules/.bin:${project.env.PATH}`,
      PYTHONPATH: `${root}/lib`,
      CARGO_TARGET_DIR: `${home}/shared`,
      APP_ROOT: root,
    };
    const verify = 'echo "$PWD $PYTHONPATH $CARGO_TARGET_DIR $PATH" > $MEET/seen\nnode index.js\ntrue';
    const setup = `ln -s '${root}/lib' borrowed`;
    const { by, report } = await project.run(caseOf(scripts), ["--setup", setup, "--verify", verify, ...NO_REPAIRS], {
      env,
    });

    expect(errorsOf(by)).toEqual({ good: null, leans: "verify" });
    const [pwd, ...others] = project.read("../meet/seen").trim().split(" ");
    expect(pwd).toMatch(new RegExp(`^${home}/Arial-desks/\\d{6}/w\\d/shop$`));
    expect(others.filter((path) => !path.startsWith(pwd))).toEqual([]);
    expect(report.warnings.sort()).toEqual([
      expect.stringContaining("checkout (borrowed)"),
      expect.stringContaining("bin/shop)"),
      expect.stringContaining("checkout (APP_ROOT)"),
    ]);
  });

  test("runs at a path that adds no word that people ignore, and can open a socket in TMPDIR", async () => {
    const project = createProject(specsFor({ a: "" }), { name: "a-shop-with-a-name-that-is-rather-long" });
    const listen = `require("net").createServer().listen(process.env.TMPDIR + "/" + "s".repeat(80)).close()`;
    const verify = `echo "$PWD $TMPDIR" > $MEET/seen; node -e '${listen}'`;
    for (const home of ["home", "var/lib/build"]) {
      project.commit({ [`../${home}/.keep`]: "", "specs/a.md": `# For ${home}\n` });
      const env = { HOME: join(project.top, home) };
      expect((await project.run("echo more >> a.txt", ["--verify", verify], { env })).code).toBe(0);
      const [pwd, tmp] = project.read("../meet/seen").trim().split(" ");
      expect(pwd.replace(project.top, "")).not.toMatch(/.worktrees|.arial|tmp|lib|build|e2e|\/\./);
      expect([tmp.length < 24, existsSync(dirname(tmp))]).toEqual([true, false]);
    }
  });

  test("of a project with no setup finds the checkout's packages, with a warning, and the worktree's own workspaces", async () => {
    const scripts = { good: "node index.js && touch good", breaks: "echo 'throw 1' > packages/own/index.js" };
    const files = {
      ".gitignore": "node_modules\n",
      "index.js": 'require("local"); require("@shop/own")',
      "packages/own/index.js": "",
    };
    const project = createProject({ ...specsFor(scripts), ...files });
    project.write({ "node_modules/local/index.js": "" });
    mkdirSync(join(project.root, "node_modules/@shop"));
    symlinkSync("../../packages/own", join(project.root, "node_modules/@shop/own"));
    const { by, report } = await project.run(caseOf(scripts), [
      "--verify",
      "node index.js",
      ...NO_REPAIRS,
      "--worktrees",
      "../elsewhere",
    ]);

    expect([errorsOf(by), report.warnings]).toEqual([
      { good: null, breaks: "verify" },
      [expect.stringContaining('There is no "setup"')],
    ]);
    expect([readdirSync(join(project.top, "elsewhere")), readdirSync(project.home)]).toEqual([[], []]);
  });

  test.each([
    ["an ignored folder", "mkdir -p node_modules", "mkdir -p out; cp src/* out; test -e out/needed.js"],
    ["what setup installed", "mkdir -p node_modules", "cp src/* node_modules; test -e node_modules/needed.js"],
    [
      "its temporary folder or the one above",
      "mkdir -p node_modules",
      "cp src/* $TMPDIR; cp src/* ..; test -e $TMPDIR/needed.js || test -e ../needed.js",
    ],
    ["what setup built", "mkdir -p node_modules out; cp src/* out", "test -e out/needed.js"],
  ])("does not pass on a copy that is left in %s, and packages stay warm", async (_, install, verify) => {
    const project = createProject({
      ...specs({ a: "", b: "needs: a" }),
      ".gitignore": "out\nnode_modules\n",
      "src/needed.js": "",
      "src/other.js": "",
    });
    const setup = `test -e node_modules/warm || echo $ARIAL_WORKTREE >> $MEET/cold; ${install}; touch node_modules/warm`;
    const { by } = await project.run(caseOf({ a: "touch a", b: "rm src/needed.js" }), [
      "--setup",
      setup,
      "--verify",
      verify,
      ...NO_REPAIRS,
    ]);
    expect([errorsOf(by), linesOf(project, "cold").sort()]).toEqual([{ a: null, b: "verify" }, ["1", "2"]]);
  });

  test("does not pass on the copy of the project that setup installed from an earlier commit", async () => {
    const project = createProject({ ...specs({ a: "", b: "needs: a" }), ".gitignore": ".venv\n", "shop.py": "good" });
    const { by } = await project.run(caseOf({ a: "touch a", b: "echo bad > shop.py" }), [
      ...["--setup", "mkdir -p .venv; cp shop.py .venv", "--setup-inputs", "pyproject.toml"],
      ...["--verify", "grep good .venv/shop.py", ...NO_REPAIRS],
    ]);
    expect(errorsOf(by)).toEqual({ a: null, b: "verify" });
  });

  test("tests the worktree's code under an editable install, and setup leaves the user's Python alone", async () => {
    const scripts = { good: "check && touch good", breaks: "echo 'raise SystemExit(1)' > src/shop.py" };
    const project = createProject({ ...specsFor(scripts), ".gitignore": ".venv\n__pycache__\n", "src/shop.py": "" });
    const venv = join(project.root, ".venv");
    execFileSync("/usr/bin/python3", ["-m", "venv", "--without-pip", venv], { env: project.env });
    const site = `lib/${readdirSync(join(venv, "lib"))[0]}/site-packages`;
    writeFiles(venv, {
      [`${site}/__editable__.shop.pth`]: `${project.root}/src\n`,
      [`${site}/library.py`]: "",
      "bin/check": `#!${venv}/bin/python\nimport library, shop, installed\n`,
    });
    execFileSync("chmod", ["+x", join(venv, "bin/check")], { env: project.env });
    const setup = `touch "$(python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')/installed.py"`;
    const env = { VIRTUAL_ENV: venv, PATH: `${venv}/bin:${project.env.PATH}` };
    const { by, report } = await project.run(caseOf(scripts), ["--setup", setup, "--verify", "check", ...NO_REPAIRS], {
      env,
    });

    expect([errorsOf(by), report.warnings]).toEqual([{ good: null, breaks: "verify" }, []]);
    expect(project.exists(`.venv/${site}/installed.py`)).toBe(false);
  });
});

describe("setup", () => {
  test.each([
    ["a free port", "0", [], []],
    ["a fixed port", "20000 + process.pid % 10000", [], [expect.stringMatching(/listens on port \d+/)]],
    ["a network of its own", "4000", ["--network", "none"], []],
  ])("may start a service on %s, which lasts for one use of the worktree", async (_, port, flags, warnings) => {
    const server = `require("http").createServer((_, reply) => reply.end(process.cwd())).listen(${port}, "127.0.0.1", function () {
      require("fs").writeFileSync("port", String(this.address().port)) })`;
    const client = `fetch("http://127.0.0.1:" + require("fs").readFileSync("port")).then((reply) => reply.text())
      .then((text) => process.exit(text === process.cwd() ? 0 : 1))`;
    const project = createProject({
      ...specs({ a: "", b: "needs: a" }),
      ".gitignore": "port\n",
      "server.js": server,
      "client.js": client,
    });
    const setup = "rm -f port\nnode server.js & echo $! >> $MEET/pids || true\nuntil [ -s port ]; do sleep 0.02; done";
    const { code, report } = await project.run("node client.js && touch $ID", [
      "--setup",
      setup,
      "--setup-inputs",
      "server.js",
      "--verify",
      "node client.js",
      ...flags,
    ]);

    expect([code, linesOf(project, "pids").map(Number).filter(isAlive)]).toEqual([0, []]);
    expect(report.warnings).toEqual(warnings);
  });

  test("with setup-inputs runs once in a worktree, ahead of its use, and again only for a change to them", async () => {
    const scripts = {
      a: "await set-up-1; await set-up-2; touch a",
      b: "touch b",
      c: "echo two >> deps.txt",
      d: "test -e installed/two && touch d",
      e: "echo two > deps.txt",
    };
    const fronts = { a: "", b: "needs: a", c: "needs: b", d: "needs: c", e: "needs: d" };
    const project = createProject({ ...specs(fronts), "deps.txt": "one\n", config: "template\n" });
    const setup = `mkdir -p installed; for name in $(cat deps.txt); do touch installed/$name; done; echo filled > config
      echo $ARIAL_WORKTREE $(cat deps.txt) >> $MEET/setups; touch $MEET/set-up-$ARIAL_WORKTREE`;
    const check = "test -e installed/one && grep -q filled config";
    const { by, stderr } = await project.run(`${check} || exit 1\n${caseOf(scripts)}`, [
      "--setup",
      setup,
      "--setup-inputs",
      "*.txt",
      "--verify",
      check,
      ...NO_REPAIRS,
    ]);

    expect(stderr.match(/\w(?=: running setup)/g)).toEqual(["a", "d"]);
    expect(errorsOf(by)).toEqual({ a: null, b: null, c: null, d: null, e: "verify" });
    expect(linesOf(project, "setups").sort()).toEqual(["1 one", "1 one two", "1 two", "2 one", "2 one two"]);
    expect(project.git("diff", "--name-only", "main~4", "main", "--", ":!.arial")).toBe("a\nb\nd\ndeps.txt");
  });
});
