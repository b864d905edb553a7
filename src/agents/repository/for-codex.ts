import { copyFileSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { stringify } from "smol-toml";
import * as z from "zod";
import { listIfThere } from "../../common/files.js";
import type { AgentCall } from "../adapter.js";
import { codexConfig, parseToml } from "./config-files.js";
import { guidanceText, listNested, pathsIn, quoteInstructions, withImports, writeGuidance } from "./guidance.js";
import { compareSkills } from "./skills.js";

/** A subagent's file is a whole layer of config, of which servers and providers stay out. */
const subagent = z.object({
  name: z.string().regex(/^[\w-]+$/),
  description: z.string(),
  developer_instructions: z.string(),
  model: z.string().optional(),
  model_reasoning_effort: z.string().optional(),
});

/** Codex loads a project's config only from a worktree that it trusts, so the base's is handed over piece by piece. */
export function guideCodex(call: AgentCall): { config: string[]; preamble?: string; rules: string[] } {
  const { guidance, scratch } = call;
  const toml = JSON.stringify;
  const subagents = pathsIn(guidance, /^\.codex\/agents\/.*\.toml$/).flatMap((path) => {
    const role = parseToml(guidanceText(guidance, path), subagent);
    return role ? { path, role } : [];
  });
  const base = writeGuidance(
    guidance,
    scratch,
    Object.fromEntries(subagents.map(({ path, role }) => [path, stringify(role)])),
  );
  const { changed, offer } = compareSkills(call, [".agents/skills", ".codex/skills"]);
  const { developer_instructions: instructions, project_doc_fallback_filenames: fallbacks } = codexConfig(guidance);
  const tops = ["AGENTS.override.md", "AGENTS.md", ...fallbacks].filter((path) => guidance.has(path));
  const parts = [
    instructions,
    quoteInstructions(guidance, withImports(guidance, tops.slice(0, 1))),
    listNested(guidance, /\/AGENTS(\.override)?\.md$/, base),
    offer,
  ];
  return {
    config: [
      ...subagents.map(
        ({ path, role }) =>
          `agents.${role.name}={description=${toml(role.description)},config_file=${toml(join(base, path))}}`,
      ),
      ...(changed.length > 0 ? [`skills.config=[${changed.map((path) => `{path=${toml(path)},enabled=false}`)}]`] : []),
    ],
    preamble: parts.filter(Boolean).join("\n\n") || undefined,
    rules: pathsIn(guidance, /^\.codex\/rules\/[^/]*\.rules$/).map((path) => join(base, path)),
  };
}

/** No flag names a file of rules. So this makes a home of links to all that is in Codex's own, with `rules` added. */
export function homeWithRules(home: string, rules: readonly string[], scratch: string): string {
  const folder = join(scratch, "codex");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, "rules"), { recursive: true });
  mkdirSync(join(home, "sessions"), { recursive: true });
  // Its databases would record paths that lead through this folder.
  for (const name of listIfThere(home)) {
    if (!/^(rules|\.?tmp)$|\.sqlite/.test(name)) symlinkSync(join(home, name), join(folder, name));
  }
  const own = listIfThere(join(home, "rules")).map((name) => join(home, "rules", name));
  // It passes over a file of rules that is a link.
  [...own.filter((path) => path.endsWith(".rules")), ...rules].forEach((path, index) => {
    copyFileSync(path, join(folder, "rules", `${index}-${basename(path)}`));
  });
  return folder;
}
