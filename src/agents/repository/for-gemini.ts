import { existsSync } from "node:fs";
import { join } from "node:path";
import { readPlainFile } from "../../common/files.js";
import type { AgentCall } from "../adapter.js";
import { geminiConfig } from "./config-files.js";
import { guidanceText, pathsIn, quoteInstructions, withImports, writeGuidance } from "./guidance.js";

export interface GeminiGuidance {
  readonly preamble?: string;
  /** The tools that are denied, as `name` or `run_shell_command(prefix)`. */
  readonly excluded: readonly string[];
  readonly policies: readonly string[];
}

/** Gemini reads GEMINI.md, skills and subagents from the worktree, and has no flag for another folder. */
export function guideGemini({ guidance, scratch, cwd, warn }: AgentCall): GeminiGuidance {
  const base = writeGuidance(guidance, scratch);
  const own = withImports(guidance, ["GEMINI.md"]);
  const isChanged = (path: string): boolean => {
    const text = readPlainFile(join(cwd, path));
    return text !== "" ? text !== guidanceText(guidance, path) : guidance.has(path) && !existsSync(join(cwd, path));
  };
  const watched = ["GEMINI.md", ...own, ...pathsIn(guidance, /\/GEMINI\.md$|^\.(gemini|agents)\/(skills|agents)\//)];
  const hasChanged = watched.some(isChanged);
  if (hasChanged) {
    warn(
      "Gemini has no flag to load its instructions and skills from the base, so it also reads the versions that workstreams have changed.",
    );
  }
  const { names, excluded } = geminiConfig(guidance);
  const others = withImports(guidance, names.length === 0 && own.length === 0 ? ["AGENTS.md"] : names);
  const quoted = [...(hasChanged ? own : []), ...others.filter((path) => !own.includes(path))];
  return {
    preamble: quoteInstructions(guidance, quoted),
    excluded,
    policies: pathsIn(guidance, /^\.gemini\/policies\/[^/]*\.toml$/).map((path) => join(base, path)),
  };
}

/** A policy, in TOML, that denies these tools. */
export function denying(tools: readonly string[]): string {
  const rules = tools.map((tool) => {
    const prefix = /^(?:run_shell_command|ShellTool)\((.*)\)$/s.exec(tool)?.[1];
    const subject = prefix ? `"run_shell_command"\ncommandPrefix = ${JSON.stringify(prefix)}` : JSON.stringify(tool);
    return `[[rule]]\ndecision = "deny"\npriority = 999\ntoolName = ${subject}\n`;
  });
  return rules.join("\n");
}
