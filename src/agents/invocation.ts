import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { AgentCall } from "./adapter.js";

// The pieces that agents' command lines are made of.

export const option = (flag: string, value: string | number | undefined): string[] =>
  value === undefined ? [] : [flag, String(value)];

/** Writes a file for the agent to read, and gives its path. An agent may have left anything in its place. */
export function scratchFile({ scratch }: AgentCall, name: string, content: string, mode?: number): string {
  const file = join(scratch, name);
  rmSync(file, { recursive: true, force: true });
  writeFileSync(file, content, { mode, flag: "wx" });
  return file;
}

/** Lines of shell that forget these variables. */
export const forgetting = (names: readonly string[]): string =>
  names.flatMap((name) => (/^[a-z_]\w*$/i.test(name) ? `unset ${name}\n` : [])).join("");

/** The user's own config, which an agent may have replaced by a pipe. Links are common among such files. */
export const readConfig = (path: string): string | undefined =>
  existsSync(path) && statSync(path).isFile() ? readFileSync(path, "utf8") : undefined;

/** An earlier conversation names the files of another worktree, in which another workstream may be at work by now. */
export function promptOf({ resume, followUp, prompt, cwd }: AgentCall, preamble?: string): string {
  if (!resume) return [preamble, prompt].filter(Boolean).join("\n\n");
  return followUp ?? `${prompt}\nYour worktree is now ${cwd}. Do not use the paths of any earlier one.\n`;
}
