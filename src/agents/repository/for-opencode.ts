import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import * as z from "zod";
import { listIfThere } from "../../common/files.js";
import { type AgentCall, isQuestion } from "../adapter.js";
import { fieldsAndBody, opencodeConfig, permissionOf, table } from "./config-files.js";
import { guidanceText, pathsIn, withImports, writeGuidance } from "./guidance.js";
import { matcherOf } from "./read-guidance.js";

const SKILLS = [".claude/skills", ".agents/skills"];
const PLUGINS = [".opencode/plugin", ".opencode/plugins"];
/** Redefining one of these would change what the main agent may do. */
const PRIMARY = ["build", "plan"];

const subagent = z.object({
  description: z.string().optional(),
  mode: z.enum(["subagent", "all"]).optional(),
  model: z.string().optional(),
  prompt: z.string().default(""),
});

/** The base's project config, as settings that opencode takes while it ignores the worktree's. */
export function guideOpencode(call: AgentCall) {
  const { guidance, scratch, env, cwd, warn } = call;
  if (PLUGINS.some((folder) => listIfThere(join(cwd, folder)).some((name) => /\.[jt]s$/.test(name)))) {
    warn("opencode has no flag to leave out the plugins in the worktree's .opencode/, so they run in its process.");
  }
  const config = opencodeConfig(guidance);
  const subagents = allowedSubagents(call, config.agent);
  // In a file, a prompt is safe from the `{env:NAME}` that opencode replaces in its config.
  const prompts = subagents.map(({ name, prompt }) => [`.prompts/${name}.md`, prompt]);
  const base = writeGuidance(guidance, scratch, Object.fromEntries(prompts));
  const listed = config.instructions.length > 0 ? [...guidance.keys()].filter(matcherOf(config.instructions)) : [];
  const files = withImports(guidance, ["AGENTS.md", "CLAUDE.md", ...listed]);
  const texts = files.map((path) => guidanceText(guidance, path));
  const skills = [
    ...(env.OPENCODE_DISABLE_EXTERNAL_SKILLS ? [] : SKILLS.map((folder) => join(env.HOME ?? "/", folder))),
    ...[...SKILLS, ".opencode/skill", ".opencode/skills"].map((folder) => join(base, folder)),
  ];
  const defined = subagents.map(({ name, ...rest }) => [
    name,
    { ...rest, mode: "subagent", prompt: `{file:${base}/.prompts/${name}.md}` },
  ]);
  return {
    instructions: files.filter((_, index) => texts.indexOf(texts[index]) === index).map((path) => join(base, path)),
    skills: skills.filter((folder) => existsSync(folder)),
    permission: table.parse(inert(config.permission)),
    agents: table.parse(Object.fromEntries(defined)),
  };
}

/** Takes the meaning from `{env:NAME}` and `{file:path}`, which would put the key into a prompt. */
const inert = (value: unknown): unknown => JSON.parse(JSON.stringify(value).replace(/\{(env|file):/g, "{ $1:"));

/** What a subagent spends is in none of opencode's events. */
function allowedSubagents({ guidance, task, budgetUsd, warn }: AgentCall, configured: Record<string, unknown>) {
  const inFiles = pathsIn(guidance, /^\.opencode\/agents?\/.*\.md$/).map((path): [string, unknown] => {
    const { fields, body } = fieldsAndBody(guidanceText(guidance, path) ?? "");
    return [basename(path, ".md"), { ...fields, prompt: body }];
  });
  const found = [...Object.entries(configured), ...inFiles].flatMap(([name, value]) => {
    const agent = subagent.safeParse(inert(value)).data;
    if (!agent || PRIMARY.includes(name) || !/^[\w-]+$/.test(name)) return [];
    const file = /^\{ file:(?:\.\/)?(.*)\}$/.exec(agent.prompt)?.[1];
    const prompt = (file && guidanceText(guidance, file)) || agent.prompt;
    return { name, ...agent, prompt, permission: permissionOf(inert(value)) };
  });
  if (found.length === 0 || isQuestion(task)) return [];
  const effect = budgetUsd ? 'With "budget-usd" they are therefore off' : "The cost that is shown leaves them out";
  warn(`opencode does not report what the repository's subagents spend. ${effect}.`);
  return budgetUsd ? [] : found;
}
