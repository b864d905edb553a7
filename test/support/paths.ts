import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

export const TOP = join(import.meta.dirname, "../..");
export const CLI = join(TOP, "dist/cli.js");
export const ACTION = join(TOP, "dist/index.js");
export const CLAUDE = join(TOP, "node_modules/.bin/claude");

const PINNED_NODES = ["20", "24"]
  .map((major) => [`Node ${major}`, join(TOP, `test/runtimes/node_modules/node${major}/bin/node`)])
  .filter(([, file]) => existsSync(file));

/** For `test.each`: a name and an executable. The pinned ones are there once the full tests have run, as in CI. */
export const NODES = PINNED_NODES.length > 0 ? PINNED_NODES : [[`Node ${process.version}`, process.execPath]];

/** The git on this machine's PATH, which need not be in /usr/bin. */
export const GIT = (process.env.PATH ?? "")
  .split(delimiter)
  .map((folder) => join(folder, "git"))
  .find(existsSync);

/** The variables with which Arial takes this machine for `platform`. */
export const asPlatform = (platform) => ({
  TEST_PLATFORM: platform,
  NODE_OPTIONS: `--import=${new URL("other-system.mjs", import.meta.url)}`,
});

/** The scripted agents are written for GNU's `sed` and coreutils. A Mac has those from Homebrew. */
export const SYSTEM_PATH = [
  ...["/opt/homebrew", "/usr/local"]
    .flatMap((brew) => ["gnu-sed", "coreutils"].map((name) => `${brew}/opt/${name}/libexec/gnubin`))
    .filter((folder) => existsSync(folder)),
  "/usr/bin:/bin",
].join(":");
