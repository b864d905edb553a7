import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { TOP } from "./paths.js";

const FROM_THE_SYSTEM = ["tmux", "bwrap", "python3", "cc", "ps", "lsof", "unshare", "bundle", "pytest"];
/** Packages that are too large for the project's own `npm ci`. */
const FROM_NPM = ["test/runtimes", "test/agents", "test/schemas"];

const works = (command) => spawnSync("/bin/sh", ["-c", command], { env: { PATH: "/usr/bin:/bin" } }).status === 0;

/** Installs what the full tests need, or says what is missing. None of them is ever skipped. */
export function setup() {
  const missing = FROM_THE_SYSTEM.filter((name) => !works(`command -v ${name}`));
  if (missing.length > 0) throw new Error(`The full tests need Linux, with ${missing.join(", ")}. Run .ci/run.`);
  if (!works("bwrap --dev-bind / / --unshare-user true")) {
    throw new Error("The full tests need user namespaces. See docs/security.md for how to allow them.");
  }
  for (const cwd of FROM_NPM.map((folder) => join(TOP, folder))) {
    if (!existsSync(join(cwd, "node_modules")))
      execFileSync("npm", ["ci", "--no-audit", "--no-fund"], { cwd, stdio: "inherit" });
  }
  execFileSync(process.execPath, [join(TOP, "test/toolchains/install.mjs")], { stdio: "inherit" });
}
