import { execFile } from "node:child_process";
import { fail, ok, type Result } from "../common/result.js";
import { oneLine } from "../common/text.js";
import type { Environment } from "../process/environment.js";
import { findExecutable } from "../process/executable.js";
import { platform } from "../process/platform.js";
import type { Command } from "../process/supervise.js";

/** Turns a command into one that runs in `cwd`, and sees a read-only machine with `mounts` on top. */
export type Sandbox = (command: Command, cwd: string, mounts: readonly string[]) => Command;

const ENV = "/usr/bin/env";
// With `--die-with-parent`, whatever a command leaves running ends with it, and the command with Arial.
const NAMESPACES = ["--unshare-pid", "--unshare-ipc", "--die-with-parent", "--cap-drop", "ALL"];
const MACHINE = ["--ro-bind", "/", "/", "--dev", "/dev", "--proc", "/proc"];
const PROBE_TIMEOUT_MS = 20_000;

/** The sandbox, once a trial has shown that it works here; or why it does not. Offline, it has only its own loopback. */
export async function openSandbox(env: Environment, isOffline: boolean): Promise<Result<Sandbox>> {
  if (!platform.hasSandbox) return fail("the sandbox needs Linux");
  const bwrap = findExecutable("bwrap", env);
  if (!bwrap) return fail("bubblewrap is not installed (there is no bwrap on the PATH)");

  const namespaces = [...NAMESPACES, ...(isOffline ? ["--unshare-net"] : [])];
  // A signal to the group would end bubblewrap, and so kill the command before it can wind up. Bubblewrap
  // ignores those that ask politely, and the command takes them again.
  const sandbox: Sandbox = (command, cwd, mounts) => ({
    file: ENV,
    args: [
      ...["--ignore-signal=INT,TERM", bwrap, ...namespaces, ...MACHINE, ...mounts, "--chdir", cwd, "--"],
      ...[ENV, "--default-signal=INT,TERM", command.file, ...command.args],
    ],
    env: command.env,
  });

  const { file, args } = sandbox({ file: ENV, args: [], env: {} }, "/", []);
  return new Promise((resolve) => {
    execFile(file, args, { env: {}, timeout: PROBE_TIMEOUT_MS, killSignal: "SIGKILL" }, (error, _, stderr) => {
      resolve(error ? fail(`bubblewrap does not work here (${oneLine(stderr) || "it gave no reason"})`) : ok(sandbox));
    });
  });
}
