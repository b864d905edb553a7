// Installs the programs of environment.yml, unless that has been done. It needs micromamba, and no node_modules.
import { spawnSync } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FOLDER, GO_ENV, INSTALLED, PINS } from "./folder.mjs";

if (!existsSync(INSTALLED)) {
  console.error(`Installing Go, Cargo, uv, Gitea, act, actionlint and zizmor in ${FOLDER} (2 GB, once).`);
  rmSync(FOLDER, { recursive: true, force: true });
  const args = ["create", "--quiet", "--yes", "--prefix", FOLDER, "--file", PINS];
  const { error, status } = spawnSync("micromamba", [...args, "--override-channels", "--channel", "conda-forge"], {
    stdio: "inherit",
  });
  if (error) console.error("That needs micromamba, which is not on the PATH. Install it, and try again.");
  if (status !== 0) process.exit(1);
  const env = { ...GO_ENV, HOME: join(FOLDER, "home") };
  spawnSync(join(FOLDER, "bin/go"), ["test", "-run=none", "container/ring"], { cwd: FOLDER, env, stdio: "ignore" });
  writeFileSync(INSTALLED, "");
}
