import { existsSync, readFileSync, realpathSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathWithin } from "../common/files.js";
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

/** The repository's instructions for agents. One that is kept from the repository's settings misses these too. */
export function readInstructions({ cwd }: AgentCall, names: readonly string[]): string | undefined {
  const texts = names
    .map((name) => join(cwd, name))
    .filter((path) => existsSync(path) && statSync(path).isFile())
    .filter((path) => pathWithin(realpathSync(cwd), realpathSync(path)) !== undefined)
    .map((path) => readFileSync(path, "utf8"));
  if (texts.length === 0) return undefined;
  return `This repository's instructions for agents:\n<instructions>\n${[...new Set(texts)].join("\n\n")}\n</instructions>`;
}
