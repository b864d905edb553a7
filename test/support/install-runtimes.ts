import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { TOP } from "./paths.js";

/** Programs of the system, and the tests that fail without each. */
const NEEDED = {
  tmux: "the dashboard",
  bwrap: "the sandbox",
  zip: "artifacts",
  unzip: "artifacts",
  python3: "uv",
  cc: "Cargo",
};

/** Installs what it can before the tests. What it returns runs after them, and names what was missing. */
export function setup() {
  const cwd = join(TOP, "test/runtimes");
  if (!existsSync(join(cwd, "node_modules")))
    execFileSync("npm", ["ci", "--no-audit", "--no-fund"], { cwd, stdio: "inherit" });

  const missing = Object.entries(NEEDED)
    .filter(([name]) => spawnSync("/bin/sh", ["-c", `command -v ${name}`], { env: { PATH: "/usr/bin:/bin" } }).status)
    .map(
      ([name, tests]) => `${name} is not in /usr/bin, so the tests of ${tests} fail. On Debian, .ci/run installs it.`,
    );
  if (spawnSync(process.execPath, [join(TOP, "test/toolchains/install.mjs")], { stdio: "inherit" }).status !== 0)
    missing.push(
      "Go, Cargo, uv, act, actionlint and zizmor are not installed, so their tests fail. Install micromamba.",
    );
  return () => {
    for (const line of missing) console.error(line);
  };
}
