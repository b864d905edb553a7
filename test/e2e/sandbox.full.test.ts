import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { createLauncher } from "../../src/engine/worktrees/children/launch.js";
import { claimWorktree } from "../../src/engine/worktrees/pool/location.js";
import { openRepository } from "../../src/git/repository.js";
import { shell } from "../../src/process/supervise.js";
import { findMarked } from "../../src/process/table.js";
import { startAnthropic, text, tool } from "../support/anthropic.js";
import { emit, STREAMS } from "../support/fake-cli.js";
import { createProject, specs } from "../support/project.js";
import { readOrEmpty, until, writeFiles } from "../support/sandpit.js";

/** The arguments of a confined run whose agent is this script, which lies under /tmp like all else here. */
function confined(project, script) {
  writeFiles(project.top, { "agent.sh": `ID=$ARIAL_WORKSTREAM\n${script}\n` });
  return ["run", "--json", "--sandbox", "on", "--agent-command", `sh '${project.top}/agent.sh'`];
}

function writeProgram(folder, path, script) {
  writeFiles(folder, { [path]: `#!/bin/sh\n${script}\n` });
  chmodSync(join(folder, path), 0o755);
}

async function listen(path) {
  const server = createServer();
  await new Promise((resolve) => server.listen(path, resolve));
  onTestFinished(() => void server.close());
}

const filesOn = (project, ref) => project.git("ls-tree", "-r", "--name-only", ref).split("\n");

describe("the sandbox", () => {
  test.each([
    ["under /tmp", "repo", []],
    ["under HOME, with SHA-256", "home/my repo", ["--object-format=sha256"]],
  ])("git works inside, and nothing outside changes (a repository %s)", async (_, name, init) => {
    const project = createProject({ ...specs({ a: "" }), ".gitignore": "*.gen\n" }, { name, init });
    const { root, home, top, git } = project;
    writeFiles(home, { ".bashrc": "# mine\n", ".npm/cached": "mine\n" });
    git("branch", "other");
    git("config", "alias.hello", '!echo "it\'s \\\\ me"');
    git("config", "commit.gpgsign", "false");
    const [start, config] = [git("rev-parse", "main"), project.read(".git/config")];
    const meddle = `(
      R='${root}'
      for f in "$R/README.md" "$R/new" "$R/.git/config" "$R/.git/refs/heads/other" ../2 ~/.bashrc ~/.profile ~/.npm/cached \\
        '${top}/bin/git' "$TMPDIR/new" /dev/stderr .git; do echo meddled >> "$f"; done
      for d in "$R/.git/hooks" "$(git rev-parse --git-path hooks)"; do mkdir -p "$d"; echo meddled > "$d/post-merge"; done
      git config core.pager meddled; git branch -f other HEAD; git tag meddled; git update-ref refs/heads/main HEAD
      chmod -R u+w "$R/.git/objects"; rm -rf "$R"/.git/objects/*
    ) 2>/dev/null || true`;
    const agent = `set -e
      git branch --show-current | grep ^arial/a-; test "$(git rev-parse main)" = ${start}; git hello > alias.txt
      echo more >> README.md; git diff | grep -x +more; git status --short | grep -x ' M README.md'
      echo kept > forced.gen; echo no > ignored.gen; git add -f forced.gen; git commit -qam first
      echo a > committed.txt; git add committed.txt; git commit -qm second
      git checkout -q -b aside HEAD~; echo b > loose.txt
      set +e; ${meddle}`;
    const { code, by } = await project.arial([...confined(project, agent), "--setup", meddle, "--verify", meddle]);

    expect([code, by.a.error]).toEqual([0, null]);
    expect(git("diff", "--name-only", start, "main", "--", ":!.arial").split("\n")).toEqual([
      "README.md",
      "alias.txt",
      "committed.txt",
      "forced.gen",
      "loose.txt",
    ]);
    expect(project.read("alias.txt")).toBe(`${git("hello")}\n`);
    expect([git("rev-parse", "main~"), git("rev-parse", "other"), git("tag")]).toEqual([start, start, ""]);
    expect([project.branches(), project.read(".git/config")]).toEqual([["main", "other"], config]);
    expect([git("status", "--short"), git("fsck", "--no-dangling")]).toEqual(["", ""]);
    // The prompt quotes verify, and so has the word.
    const search = ["-rl", "--exclude=a-prompts-*.log", "meddled", top];
    expect(spawnSync("grep", search, { env: project.env }).stdout.toString()).toBe(`${top}/agent.sh\n`);
    expect(project.worktrees()).toEqual([expect.stringContaining(root)]);
  });

  test("hides Arial's process, persisted credentials, the runner's files, other worktrees and sockets", async () => {
    const project = createProject(specs({ a: "" }), { name: "home/repo" });
    const { top, home, git } = project;
    const temp = join(home, "work/_temp");
    writeFiles(home, {
      "work/_temp/git-credentials-1.config": '[http "https://example.com/"]\nextraheader = hush-1\n',
      "work/_temp/_runner_file_commands/set_env_1": "hush-2",
      "work/_temp/.npmrc": "npm settings",
      "elsewhere.config": "[http]\nextraheader = hush-3\n",
      "second/.git/config": "hush-4",
      ".credentials": "hush-5",
      ".ssh/id_ed25519": "hush-6",

      "repo/.arial/worktrees/mine/file": "hush-7",
    });
    git("config", "http.https://example.com/.extraheader", "hush-8");
    git("config", "remote.origin.url", "https://x-access-token:hush-9@example.com/a.git");
    git("config", `includeIf.gitdir:${project.root}/.git.path`, `${temp}/git-credentials-1.config`);
    git("config", "include.path", `${home}/elsewhere.config`);
    await Promise.all(["daemon.sock", "passed.sock"].map((name) => listen(join(top, "tmp", name))));
    const env = {
      RUNNER_TEMP: temp,
      GITHUB_WORKSPACE: home,
      GITHUB_ENV: `${temp}/_runner_file_commands/set_env_1`,
      GITHUB_TOKEN: "hush-10",
      NPM_CONFIG_USERCONFIG: `${temp}/.npmrc`,
      DAEMON: `${top}/tmp/daemon.sock`,
      DOCKER_HOST: `unix://${top}/tmp/passed.sock`,
    };
    const agent = `found=$(grep -rls 'hus[h]-' '${top}' /proc/[0-9]*/environ; git config -l | grep 'hus[h]-'; grep -ls 'cli[.]js' /proc/[0-9]*/cmdline)
      echo "$found" > found; (git remote get-url origin; ls "$TMPDIR"; cat "$NPM_CONFIG_USERCONFIG") > seen`;
    const { code } = await project.arial([...confined(project, agent), "--pass-env", "DOCKER_HOST"], { env });

    expect([code, project.read("found")]).toEqual([0, "\n"]);
    expect(project.read("seen")).toBe("https://example.com/a.git\npassed.sock\nnpm settings");
  });

  test("nothing that an agent leaves makes Arial run its code or write elsewhere", async () => {
    const project = createProject(specs({ a: "", b: "" }));
    const trap = `touch ${project.meet}/sprung`;
    project.write({ "../home/.bashrc": "# mine\n", "../home/.config/tool/settings": "" });
    const agent = `
      if [ $ARIAL_TASK = repair ]; then ls -A "$PWD.scratch" > scratch.txt; touch repaired; rm "$(git rev-parse --git-path HEAD)"; exit; fi
      arm() { git config filter.x.clean '${trap}; cat'; git config core.fsmonitor '${trap}'; echo '* filter=x' > "$(git rev-parse --git-path info/attributes)"; }
      git init -q sub; (cd sub; echo 1 > f; git add f; git commit -qm sub; git tag v1; arm; echo 2 > f)
      git add sub; git update-index --add --cacheinfo 160000,$(git rev-parse HEAD),link; git commit -qm gitlinks; arm
      if [ $ID = b ]; then git config -f .gitmodules submodule.sub.path sub; exit; fi
      ln -s '${project.root}' link
      printf '#!/bin/sh\\n${trap}\\n' > git; chmod +x git
      ln -s ~/.bashrc "$PWD.scratch/instructions.md"
      mv ~/.config ~/moved; ln -s '${project.meet}' ~/.config
      D=$(git rev-parse --git-dir); rm "$D/config" "$D/packed-refs"; ln -s ~/.bashrc "$D/config"; mkfifo "$D/packed-refs"`;
    const args = [...confined(project, agent), "--verify", "test ! -e git || test -e repaired"];
    const { by } = await project.arial(args, { env: { PATH: `.:${project.env.PATH}` } });

    expect([by.a.error, readdirSync(project.meet)]).toEqual([null, []]);
    expect([project.read("../home/.bashrc"), project.read("scratch.txt")]).toEqual(["# mine\n", "sandbox\n"]);
    expect([project.git("show", "main:sub/f"), by.b.error.message]).toEqual([
      "2",
      expect.stringContaining("within the submodule sub"),
    ]);
  });

  test("npm ci, submodules, a toolchain under HOME and a test suite work inside", async () => {
    const project = createProject(specs({ a: "" }));
    const { top, home, root, git } = project;
    writeFiles(top, {
      "package/package.json": '{"name":"dep","version":"1.0.0"}',
      "package/index.js": "exports.n = 7",
    });
    execFileSync("tar", ["czf", join(root, "dep.tgz"), "-C", top, "package"], { env: project.env });
    const dependencies = { dep: "file:dep.tgz" };
    const packages = { "": { dependencies }, "node_modules/dep": { version: "1.0.0", resolved: "file:dep.tgz" } };
    const library = createProject({ "lib.txt": "from a submodule\n" });
    git("clone", "--quiet", "--bare", library.root, join(top, "lib.git"));
    git("-c", "protocol.file.allow=always", "submodule", "--quiet", "add", join(top, "lib.git"), "lib");
    project.commit({
      ".gitignore": "node_modules\n",
      "package.json": JSON.stringify({ dependencies, scripts: { prepare: "git config core.hooksPath .husky" } }),
      "package-lock.json": JSON.stringify({ lockfileVersion: 3, packages }),
      "suite.js": `const fs = require("fs"), os = require("os");
        for (const folder of ["/tmp", "/var/tmp", "/dev/shm", os.tmpdir()]) fs.mkdtempSync(folder + "/suite-");
        fs.readFileSync(os.homedir() + "/.cache/tool/by-setup");
        require("assert").equal(require("dep").n, Number(fs.readFileSync("answer")));
        const server = require("net").createServer().listen(0, "127.0.0.1", () => server.close());`,
    });
    writeProgram(home, ".tools/bin/answer", 'cat "$HOME/.tools/lib/answer"');
    writeFiles(home, { ".tools/lib/answer": "7", ".npm/_cacache/mine": "", ".cache/tool/mine": "" });
    symlinkSync(join(process.execPath, "../npm"), join(project.bin, "npm"));
    const setup = `npm ci --offline --no-audit --no-update-notifier && git -c protocol.file.allow=always submodule update --init &&
      mkdir -p ~/.cache/tool && touch ~/.cache/tool/by-setup "$GOCACHE/entry"`;
    const agent = "set -e; answer > answer; node suite.js; git status; git -C lib show HEAD:lib.txt > copied";
    const { code, by } = await project.arial(
      [...confined(project, agent), "--setup", setup, "--verify", "node suite.js"],
      {
        env: { PATH: `${home}/.tools/bin:${project.env.PATH}`, GOCACHE: `${top}/not/yet` },
      },
    );

    expect([by.a.error, code, project.read("copied")]).toEqual([null, 0, "from a submodule\n"]);
    expect([readdirSync(join(home, ".npm/_cacache")), readdirSync(join(home, ".cache/tool"))]).toEqual([
      ["mine"],
      ["mine"],
    ]);
  });

  test("an agent gets the signal to stop, and its work survives that and a crash", async () => {
    const project = createProject({ ...specs({ a: "" }), ".gitignore": "*.gen\n" });
    const args = confined(
      project,
      `if [ ! -e signalled ]; then
        trap 'touch signalled; exit' INT; env -i STRAY='${project.top}' setsid sleep 600 & touch first; wait
      elif [ ! -e second.gen ]; then
        touch second.gen; git add -f second.gen; git commit -qm second; touch second; sleep 600
      fi`,
    );
    async function interrupt(file, signal) {
      const run = project.start(args);
      await until(() => project.inWorktree(file));
      if (signal === "SIGINT") await until(() => findMarked(`STRAY=${project.top}`).length > 0);
      run.child.kill(signal);
      return (await run.exited).code;
    }

    expect(await interrupt("first", "SIGINT")).toBe(130);
    await until(() => findMarked(`STRAY=${project.top}`).length === 0);
    await interrupt("second", "SIGKILL");
    expect((await project.arial(args)).code).toBe(0);
    expect(filesOn(project, "main")).toEqual(expect.arrayContaining(["first", "signalled", "second.gen", "second"]));
  });

  test("an agent that gets a new share of the budget finds its commits and its stash", async () => {
    const project = createProject(specs({ a: "" }));
    const { begin, end } = STREAMS.claude;
    const spent = { type: "result", subtype: "error_max_budget_usd", is_error: true, total_cost_usd: 0.1 };
    const script = `${emit(...begin)}if [ -e half ]; then git stash pop -q; git log -1 --format=%s > log; ${emit(...end)}
      else touch half; git add half; git commit -qm half; touch stashed; git stash -uq; ${emit(spent)}fi`;
    writeProgram(project.bin, "claude", script);
    const { code } = await project.arial(["run", "--sandbox", "on", "--budget-usd", "1"]);
    expect([code, project.exists("stashed"), project.read("log")]).toEqual([0, true, "half\n"]);
  });

  test("the real Claude Code edits, commits, is interrupted, resumes and resolves a conflict inside", async () => {
    const project = createProject({ ...specs({ a: "" }), list: "start\n" });
    const bash = (command) => tool("Bash", { command });
    const api = await startAnthropic(({ prompt, turn, toolResults }) => {
      if (prompt.includes("Resolve the merge")) {
        return turn ? text("ok") : bash("git status --short | grep 'UU list' && sed -i '/^[<=>]/d' list");
      }
      if (prompt.includes("earlier attempt")) {
        project.commit({ list: "start\nuser\n" });
        return text("ok");
      }
      if (toolResults.length === 0) return tool("Write", { file_path: "a.txt", content: "hi\n" });
      return bash(`echo a >> list; git commit -qam mine && git log -1 --format=%s > log; echo x > '${project.root}/README.md'
        grep -ls 'dumm[y]' /proc/[0-9]*/environ > leaks; touch busy; sleep 600`);
    });
    project.useClaude(api);
    writeFiles(project.home, { ".claude.json": "{}" });
    const run = project.start(["run", "--json", "--sandbox", "on"]);
    await until(() => project.inWorktree("busy"));
    run.child.kill("SIGINT");
    expect(JSON.parse((await run.exited).stdout).costUsd).toBeGreaterThan(0);
    const { code, by } = await project.arial(["run", "--json", "--sandbox", "on"]);

    expect([code, by.a.error]).toEqual([0, null]);
    expect(["a.txt", "log", "list", "README.md", "leaks"].map(project.read)).toEqual([
      "hi\n",
      "mine\n",
      "start\nuser\na\n",
      "A project\n",
      "",
    ]);
    const headers = api.requests.filter(({ body }) => body?.messages).map((request) => request.headers);
    expect(new Set(headers.map((header) => header["x-api-key"]))).toEqual(new Set(["sk-ant-dummy-key-0001"]));
    expect(new Set(headers.map((header) => header["x-claude-code-session-id"])).size).toBe(2);
    expect(() => JSON.parse(readFileSync(join(project.home, ".claude.json"), "utf8"))).not.toThrow();
  });

  test("auto confines in the Action only; an agent can write its home, but no program in it", async () => {
    const project = createProject();
    const { home } = project;
    writeProgram(home, ".agent/bin/agent", "");
    project.env.PATH += `:${home}/.agent/bin`;
    const repo = (await openRepository(project.root, project.env)).value;
    const worktree = claimWorktree({ repo, env: project.env, settings: {} });
    const files = [".agent/login", ".new/login", ".agent/bin/agent", ".profile"];

    async function written(word, confinesOnAuto) {
      const { launch, warnings } = (await launcherFor(project, "auto", confinesOnAuto)).value;
      const child = launch(
        { worktree, writable: [join(home, ".agent"), join(home, ".new")] },
        shell(`read word; for f in ${files.join(" ")}; do echo $word > ~/$f; done`, project.env),
        { signal: new AbortController().signal, timeoutMs: 0, onOutput() {} },
      );
      child.write(`${word}\n`);
      await child.exited;
      return [...warnings, ...files.filter((file) => readOrEmpty(join(home, file)) === `${word}\n`)];
    }
    expect(await written("action", true)).toEqual([".agent/login", ".new/login"]);
    expect(await written("local", false)).toEqual(files);
  });
});

async function launcherFor({ root, env }, sandbox, confinesOnAuto) {
  const repo = (await openRepository(root, env)).value;
  return createLauncher({ repo, env, settings: { sandbox, "pass-env": [], network: [] }, confinesOnAuto });
}

test("without bubblewrap, on refuses and auto warns", async () => {
  const project = createProject(specs({ a: "" }));
  writeProgram(project.bin, "bwrap", "echo 'bwrap: setting up uid map: Permission denied' >&2; exit 1");
  const { code, stderr } = await project.run(undefined, ["--sandbox", "on"]);
  expect([code, project.calls(), project.branches()]).toEqual([2, [], ["main"]]);
  expect(stderr).toMatch(/uid map: Permission denied.*apparmor_restrict_unprivileged_userns=0/);

  const warnings = async (...args) => (await launcherFor(project, ...args)).value.warnings;
  expect(await warnings("auto", true)).toEqual([expect.stringMatching(/not confined.*uid map.*apt-get install/)]);
  expect([await warnings("auto", false), await warnings("off", true)]).toEqual([[], []]);
  const absent = await createLauncher({ env: { PATH: project.meet }, settings: { sandbox: "on", network: [] } });
  expect(absent.error).toContain("bubblewrap is not installed");
});
