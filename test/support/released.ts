import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { TOP } from "./paths.js";

/** The first release. What it leaves behind must open in every later one. */
const RELEASED = "4e860d94816379a3d551e69e26252e19eebe6e4d";

/** Unpacks the released `dist/` in a sandpit. A shallow clone lacks the commit, and its origin is asked for it. */
export function unpackReleased({ top, env }) {
  const folder = join(top, "released");
  mkdirSync(folder);
  // The sandpit's HOME has no `safe.directory`, and the checkout may be another user's.
  const inOwn = ["-c", "safe.directory=*", "-C", TOP];
  const git = (...args) => execFileSync("git", args, { cwd: folder, env, maxBuffer: 2 ** 28, stdio: "pipe" });
  const isHere = spawnSync("git", [...inOwn, "cat-file", "-e", `${RELEASED}^{tree}`], { env }).status === 0;
  if (!isHere) {
    git("init", "--quiet");
    git(
      "fetch",
      "--quiet",
      "--depth=1",
      git(...inOwn, "remote", "get-url", "origin")
        .toString()
        .trim(),
      RELEASED,
    );
  }
  execFileSync("tar", ["-x"], { cwd: folder, env, input: git(...(isHere ? inOwn : []), "archive", RELEASED, "dist") });
  return { cli: join(folder, "dist/cli.js"), action: join(folder, "dist/index.js") };
}
