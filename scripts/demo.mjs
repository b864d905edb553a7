// Runs the bundled CLI on a copy of examples/demo/project. It needs Node and git, and nothing else.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const here = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const top = mkdtempSync(join(tmpdir(), "arial-demo-"));
const [project, bin] = [join(top, "textkit"), join(top, "bin")];
cpSync(here("examples/demo/project"), project, { recursive: true });
mkdirSync(bin);
symlinkSync(process.execPath, join(bin, "node"));
symlinkSync(here("examples/demo/agent.mjs"), join(top, "agent.mjs"));
const env = {
  PATH: `${bin}:/opt/homebrew/bin:/usr/local/bin:/usr/bin:/bin`,
  HOME: top,
  TERM: "xterm-256color",
  LANG: "C.UTF-8",
  GIT_PAGER: "cat",
};

function runExpecting(expected, file, ...args) {
  const { status, error } = spawnSync(file, args, { cwd: project, env, stdio: "inherit" });
  if (error) console.error(`The demo needs ${file}: ${error.message}`);
  if (status !== expected) process.exit(status || 1);
}
const run = (...command) => runExpecting(0, ...command);
function commit(message) {
  run("git", "add", "--all");
  run("git", "-c", "user.name=Demo", "-c", "user.email=demo@example.com", "commit", "--quiet", "-m", message);
}
const say = (text) => console.log(`\n== ${text}\n`);

// Ctrl+C is for Arial, which pauses cleanly; the demo then ends with its exit code.
process.on("SIGINT", () => {});
console.log("The agent in this demo is a script with prepared answers, not a model, so it needs no key.");
console.log("The worktrees, the conflict, the failing test, the checks and the merges are real.");
run("git", "init", "--quiet", "--initial-branch=main");
commit("Start textkit");

const agent = ["--agent-command", 'node "$HOME/agent.mjs"'];
say("arial plan");
run("node", here("dist/cli.js"), "plan", ...agent);
say("arial run");
run("node", here("dist/cli.js"), "run", ...agent, "--summary", "../summary.md", ...process.argv.slice(2));
say("git log");
run("git", "log", "--oneline");
say("the project's tests, on the result");
run("node", "--test", "--test-reporter=spec");
say("arial run, with a new spec that contradicts itself");
cpSync(here("examples/demo/later"), join(project, "specs"), { recursive: true });
commit("Ask for truncate");
runExpecting(1, "node", here("dist/cli.js"), "run", ...agent, ...process.argv.slice(2));
console.log("\nThat failure is meant: the question waits for a person, and is not paid for again.");
console.log(`\nThe result is in ${project}, and the summary that a job would show in ${join(top, "summary.md")}.`);
