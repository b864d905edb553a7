// Repositories to measure in, and the programs that are measured.
import { execFileSync, spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const MODULES = fileURLToPath(new URL("../../node_modules", import.meta.url));
const PLAIN = fileURLToPath(new URL("plain.sh", import.meta.url));
const RALPHY = fileURLToPath(new URL("node_modules/.bin/ralphy", import.meta.url));
const top = realpathSync(mkdtempSync(join(tmpdir(), "arial-bench-")));
process.on("exit", () => rmSync(top, { recursive: true, force: true }));

function write(path, content, mode) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content, { mode });
}

const bin = join(top, "bin");
const env = {
  PATH: `${bin}:/usr/bin:/bin`,
  HOME: top,
  TMPDIR: top,
  GIT_CONFIG_NOSYSTEM: "1",
  DO_NOT_TRACK: "1",
  // Nothing listens here.
  ANTHROPIC_BASE_URL: "http://127.0.0.1:9",
  npm_config_registry: "http://127.0.0.1:9",
  npm_config_offline: "true",
  npm_config_audit: "false",
  npm_config_update_notifier: "false",
};
write(join(top, ".gitconfig"), "[user]\nname = Bench\nemail = bench@example.com\n[gc]\nauto = 0\n");
mkdirSync(bin);
symlinkSync(process.execPath, join(bin, "node"));
symlinkSync(process.env.npm_execpath ?? join(dirname(process.execPath), "npm"), join(bin, "npm"));
export const git = (cwd, ...args) => execFileSync("git", args, { cwd, env, encoding: "utf8", stdio: "pipe" });

export const idsOf = (count) => Array.from({ length: count }, (_, index) => `t${String(index + 1).padStart(4, "0")}`);

/** Real source, which git must inflate and hash as it would a project's: the locked dependencies' own files. */
function sourceFiles(count) {
  const all = readdirSync(MODULES, { recursive: true })
    .filter((path) => /\.(js|ts)$/.test(path))
    .sort();
  const fitting = all.filter((path) => {
    const stats = statSync(join(MODULES, path));
    return stats.isFile() && stats.size >= 1500 && stats.size <= 100_000;
  });
  return fitting.slice(0, count);
}

/** A packed repository with `files` source files, `tasks` specs and `more`. `copy` gives a fresh one to measure in. */
export function template(files, tasks, more = {}) {
  const root = mkdtempSync(join(top, "template-"));
  for (const [path, content] of Object.entries(more)) write(join(root, path), content);
  for (const path of sourceFiles(files)) write(join(root, "src", path), readFileSync(join(MODULES, path)));
  for (const id of idsOf(tasks)) write(join(root, `specs/${id}.md`), `# Task ${id}\n\nWrite ${id}.txt.\n`);
  write(
    join(root, "tasks.yaml"),
    `tasks:\n${idsOf(tasks)
      .map((id) => `  - title: Task ${id}\n    parallel_group: 1\n`)
      .join("")}`,
  );
  git(root, "init", "-qb", "main");
  git(root, "add", "-A");
  git(root, "commit", "-qm", "start");
  git(root, "repack", "-adq");
  return {
    copy() {
      const clone = join(top, "repo");
      rmSync(clone, { recursive: true, force: true });
      git(top, "clone", "-q", root, clone);
      // Git reads every file again that is as new as the index. No real checkout is that fresh.
      execFileSync("sleep", ["1.1"], { env });
      git(clone, "status", "--short");
      return clone;
    },
  };
}

/** The seconds that a program takes. It must succeed. */
export function time(cwd, file, args) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(file, args, { cwd, env, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== 0)
    throw new Error(`${file} ${args.join(" ")} exited with ${status}:\n${stdout.slice(-2000)}${stderr}`);
  return (performance.now() - started) / 1000;
}

export const arial = (cwd, ...args) => time(cwd, process.execPath, [CLI, ...args]);

/** Asks git, not the tool, whether all the work is on main. */
export function checkMerged(cwd, tasks, tool = "arial") {
  const files = new Set(git(cwd, "ls-tree", "--name-only", "main").split("\n"));
  const missing = idsOf(tasks).filter((id) => !files.has(`${id}.txt`));
  if (missing.length > 0) throw new Error(`Not merged by ${tool}: ${missing.join(", ")}`);
}

const FIRST_RELEASE = "4e860d94816379a3d551e69e26252e19eebe6e4d";

function firstCli() {
  const cli = join(top, "dist/cli.js");
  if (!existsSync(cli)) {
    const own = fileURLToPath(new URL("../..", import.meta.url));
    git(own, "-c", "safe.directory=*", "archive", "-o", join(top, "first.tar"), FIRST_RELEASE, "dist");
    execFileSync("tar", ["-xf", "first.tar"], { cwd: top, env });
  }
  return cli;
}

const runWith =
  (cli) =>
  (cwd, _, agent, flags = ["--parallel", "4"]) =>
    time(cwd, process.execPath, [cli(), "run", "--agent-command", `ID=$ARIAL_WORKSTREAM; ${agent}`, ...flags]);

/** Each takes a repository, its number of tasks, an agent (a shell command that reads $ID) and more flags. */
export const TOOLS = {
  arial: runWith(() => CLI),
  first: runWith(firstCli),
  plain: (cwd, tasks, agent) => time(cwd, "bash", [PLAIN, agent, ...idsOf(tasks)]),
  ralphy(cwd, _, agent) {
    const result = '{"type":"result","subtype":"success","result":"ok","usage":{"input_tokens":1,"output_tokens":1}}';
    const claude = `#!/bin/sh\nID=$( (echo "$@"; cat) | grep -o 't[0-9]\\{4\\}' | head -1)\n${agent}\ngit add -u; git add "$ID.txt"; git commit -qm "$ID"\necho '${result}'\n`;
    write(join(bin, "claude"), claude, 0o755);
    return time(cwd, RALPHY, ["--yaml", "tasks.yaml", "--parallel", "--max-parallel", "4"]);
  },
};

export const hasRalphy = () => existsSync(RALPHY);

/** What the last run in a repository paid for. */
export function agentCalls(cwd) {
  const { workstreams } = JSON.parse(readFileSync(join(cwd, ".arial/state.json"), "utf8"));
  const [noted] = workstreams.flatMap(({ attention }) => attention);
  if (noted) throw new Error(`Plain work got attention: ${noted.message}`);
  return workstreams.flatMap(({ attempts }) => attempts).length;
}

/** Arial's own peak memory in MB, without its children's. */
export function peakMemory(cwd, ...args) {
  const [probe, result] = [join(top, "probe.cjs"), join(top, "peak")];
  write(
    probe,
    `process.on("exit", () => require("fs").writeFileSync(${JSON.stringify(result)}, String(process.resourceUsage().maxRSS)));`,
  );
  time(cwd, process.execPath, ["--require", probe, CLI, ...args]);
  return (Number(readFileSync(result, "utf8")) * 1024) / 1e6;
}
