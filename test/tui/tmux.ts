import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { CLI } from "../support/paths.js";
import { isAlive, readOrEmpty, until, writeFiles } from "../support/sandpit.js";

const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;
const MODES = "#{alternate_on} #{mouse_any_flag} #{cursor_flag} #{wrap_flag}";

/** A tmux server of the project's own. It gives the way to start the CLI in a new 80×24 terminal. */
export function startTmux(project) {
  const env = { ...project.env, LANG: "C.UTF-8", SHELL: "/bin/sh" };
  const server = ["-u", "-S", join(project.top, "tmux"), "-f", join(project.top, "tmux.conf")];
  const tmux = (...args) => execFileSync("tmux", [...server, ...args], { env, encoding: "utf8" });
  writeFiles(project.top, { "tmux.conf": "set -g status off\n" });
  const terminals = [];
  onTestFinished(async () => {
    tmux("kill-server");
    await until(() => terminals.every(({ pid }) => !pid() || !isAlive(pid())));
  });

  /** `before` goes in front of the command: variables, or a program to run it under. */
  return (args, before = "") => {
    const name = `t${terminals.length}`;
    const pane = ["-t", `=${name}:`];
    const pidFile = join(project.top, `${name}.pid`);
    const script = [
      "modes=$(stty -g); echo earlier output",
      `${before} sh -c 'echo $$ > "$0"; exec "$@"' ${[pidFile, "node", CLI, ...args].map(quote).join(" ")}`,
      'echo "exit $?, $([ "$modes" = "$(stty -g)" ] && echo sane || echo raw)"; exec cat',
    ].join("\n");
    tmux("new-session", "-d", "-s", name, "-x", "80", "-y", "24", "-c", project.root, script);
    const screen = (...flags) => tmux("capture-pane", "-p", ...pane, ...flags);
    const terminal = {
      screen,
      pid: () => Number(readOrEmpty(pidFile)),
      type: (text) => tmux("send-keys", ...pane, "-l", text),
      resize: (width, height) => tmux("resize-window", ...pane, "-x", String(width), "-y", String(height)),
      close: () => tmux("kill-session", ...pane),
      isRestored: () => tmux("display-message", "-p", ...pane, MODES).trim() === "0 0 1 1",
      /** Waits for the screen to match, and gives it. */
      shows: (pattern) =>
        until(() => [screen("-S", "-")].find((text) => pattern.test(text))).catch(() => {
          throw new Error(`The screen never matched ${pattern}:\n${screen()}`);
        }),
    };
    terminals.push(terminal);
    return terminal;
  };
}
