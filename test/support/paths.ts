import { join } from "node:path";

export const TOP = join(import.meta.dirname, "../..");
export const CLI = join(TOP, "dist/cli.js");
export const ACTION = join(TOP, "dist/index.js");
export const CLAUDE = join(TOP, "node_modules/.bin/claude");

/** For `test.each`: a name and an executable. The pinned ones exist for Linux on x64 only. */
export const NODES =
  process.platform === "linux" && process.arch === "x64"
    ? ["20", "24"].map((major) => [`Node ${major}`, join(TOP, `test/runtimes/node_modules/node${major}/bin/node`)])
    : [[`Node ${process.version}`, process.execPath]];
