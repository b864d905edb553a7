import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { TOP } from "./paths.js";

/** Every released main, oldest first. What each leaves behind must open in every later one. */
export const RELEASES = ["4e860d94816379a3d551e69e26252e19eebe6e4d", "e5512ea748a771050310b2413f6b33389eab15bc"];

/** Unpacks a released `dist/` in a sandpit. A shallow clone lacks the commit, and its origin is asked for it. */
export function unpackReleased({ top, env }, release = RELEASES[0]) {
  const folder = join(top, `released-${release.slice(0, 7)}`);
  mkdirSync(folder);
  // The sandpit's HOME has no `safe.directory`, and the checkout may be another user's.
  const inOwn = ["-c", "safe.directory=*", "-C", TOP];
  const git = (...args) => execFileSync("git", args, { cwd: folder, env, maxBuffer: 2 ** 28, stdio: "pipe" });
  const isHere = spawnSync("git", [...inOwn, "cat-file", "-e", `${release}^{tree}`], { env }).status === 0;
  if (!isHere) {
    const origin = git(...inOwn, "remote", "get-url", "origin");
    git("init", "--quiet");
    git("fetch", "--quiet", "--depth=1", origin.toString().trim(), release);
  }
  execFileSync("tar", ["-x"], { cwd: folder, env, input: git(...(isHere ? inOwn : []), "archive", release, "dist") });
  return { cli: join(folder, "dist/cli.js"), action: join(folder, "dist/index.js") };
}
