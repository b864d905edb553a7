import { spawn } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { GIT, SYSTEM_PATH } from "./paths.js";

/**
 * A temporary folder, and an environment that owes nothing to this machine's. All that was started in it is
 * ended, and the folder removed, when the test finishes.
 */
export function createSandpit() {
  const top = realpathSync(mkdtempSync(join(tmpdir(), "arial-test-")));
  const [home, bin, gitBin, tmp] = ["home", "bin", "git-bin", "tmp"].map((name) => join(top, name));
  for (const folder of [home, bin, gitBin, tmp]) mkdirSync(folder);
  symlinkSync(process.execPath, join(bin, "node"));
  symlinkSync(GIT, join(gitBin, "git"));
  const env = {
    PATH: `${bin}:${realpathSync(dirname(GIT)) === "/usr/bin" ? "" : `${gitBin}:`}${SYSTEM_PATH}`,
    HOME: home,
    TMPDIR: tmp,
    GIT_CONFIG_NOSYSTEM: "1",
    // Nothing listens here, so an agent that a test did not point at a stand-in reaches nobody.
    ANTHROPIC_BASE_URL: "http://127.0.0.1:9",
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
    DISABLE_TELEMETRY: "1",
  };
  const started = [];
  onTestFinished(async () => {
    for (const { child } of started) child.kill("SIGTERM");
    const force = setTimeout(() => started.map(({ child }) => child.kill("SIGKILL")), 8000);
    await Promise.all(started.map(({ exited }) => exited));
    clearTimeout(force);
    rmSync(top, { recursive: true, force: true, maxRetries: 5 });
  });

  /** Starts a program. `options.env` is added to the sandpit's. */
  function start(file, args, options = {}) {
    const child = spawn(file, args, {
      cwd: options.cwd ?? top,
      env: { ...env, ...options.env },
      stdio: ["ignore", "pipe", "pipe"],
    });
    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"])
      child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
    const exited = new Promise((resolve) => {
      child.on("error", (error) => resolve({ code: null, signal: null, stdout: "", stderr: error.message }));
      child.on("close", (code, signal) => resolve({ code, signal, ...output }));
    });
    started.push({ child, exited });
    return { child, output, exited };
  }

  return { top, home, bin, env, start };
}

/** Writes `{ path: content }` below `folder`. `null` deletes. */
export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    const file = join(folder, path);
    if (content === null) rmSync(file, { recursive: true });
    else {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, content);
    }
  }
}

export const readOrEmpty = (file) => (existsSync(file) ? readFileSync(file, "utf8") : "");

/** Waits for a condition, and returns its value. */
export async function until(condition, timeoutMs = 60_000) {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(25)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`Never came true: ${condition}`);
}

/** A zombie that nobody has collected counts as gone. */
export function isAlive(pid) {
  try {
    process.kill(pid, 0);
    return !/\) Z /.test(readOrEmpty(`/proc/${pid}/stat`));
  } catch {
    return false;
  }
}
