import * as z from "zod";
import { pathWithin } from "../../common/files.js";
import type { AgentCall } from "../adapter.js";
import { parseJsonc, strings } from "./config-files.js";
import { guidanceText, pathsIn, quoteInstructions, withImports, writeGuidance } from "./guidance.js";

const SETTINGS = ".claude/settings.json";
const MEMORY = ["CLAUDE.md", ".claude/CLAUDE.md"];
const settingsSchema = z.object({
  permissions: z.object({ deny: strings }).catch({ deny: [] }),
  claudeMdExcludes: strings,
});
/** With these, a skill or a subagent would start programs, or let the file tools out of the worktree. */
const POWERS = /^["']?(hooks|mcpServers|permissionMode|allowed-tools)["']? *:.*\r?\n(?:(?:[ \t]|- ).*\r?\n|\r?\n)*/gm;

export interface ClaudeGuidance {
  readonly args: readonly string[];
  /** For the system prompt. */
  readonly instructions?: string;
  readonly hasDenyRules: boolean;
}

/** Has Claude load its project config from the base. Without `hasFlags`, it gets only the instructions and deny rules. */
export function guideClaude({ guidance, scratch, cwd, checkout }: AgentCall, hasFlags: boolean): ClaudeGuidance {
  const own = parseJsonc(guidanceText(guidance, SETTINGS), settingsSchema) ?? settingsSchema.parse({});
  const { deny } = own.permissions;
  const hasDenyRules = deny.length > 0;
  const hasConfig = pathsIn(guidance, /(^|\/)(CLAUDE(\.local)?\.md$|\.claude\/)/).length > 0;
  if (!hasFlags || !hasConfig) {
    const rules = pathsIn(guidance, /^\.claude\/rules\/.*\.md$/);
    const settings = hasDenyRules ? ["--settings", JSON.stringify({ permissions: { deny } })] : [];
    const instructions = quoteInstructions(guidance, withImports(guidance, [...MEMORY, "AGENTS.md", ...rules]));
    return { args: ["--setting-sources", "user", ...settings], instructions, hasDenyRules };
  }

  const loaded = new Set(withImports(guidance, MEMORY).map((path) => guidanceText(guidance, path)));
  const unloaded = withImports(guidance, ["AGENTS.md"]).filter((path) => !loaded.has(guidanceText(guidance, path)));
  // Short input: paths.
  const disarmed = pathsIn(guidance, /(^|\/)\.claude\/(skills|agents|commands)\/.*\.md$/).map((path) => [
    path,
    guidanceText(guidance, path)?.replace(/^\ufeff?---\r?\n[\s\S]*?\n(?=---)/, (front) => front.replace(POWERS, "")),
  ]);
  // From a worktree inside the checkout, it would also load what it finds on the way up.
  const around =
    pathWithin(checkout, cwd) === undefined ? [] : [...MEMORY, "CLAUDE.local.md", "AGENTS.md", ".claude/rules/**"];
  const claudeMdExcludes = [
    ...own.claudeMdExcludes,
    ...around.map((path) => `${checkout.replace(/[^\w/ .-]/g, "?")}/${path}`),
  ];
  const base = writeGuidance(guidance, scratch, {
    ...Object.fromEntries(disarmed),
    // The rest of the file could run hooks, and send the key to another host.
    [SETTINGS]: JSON.stringify({ permissions: { deny }, disableSkillShellExecution: true, claudeMdExcludes }),
    // It reads this one by itself only where there is no CLAUDE.md, so it is always given in the system prompt.
    ...(unloaded.includes("AGENTS.md") && { "AGENTS.md": null }),
  });
  return {
    args: ["--checkout-stand-in", cwd, base, "--project-config-root", base, "--setting-sources", "user,project"],
    instructions: quoteInstructions(guidance, unloaded),
    hasDenyRules,
  };
}
