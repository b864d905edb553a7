import { parse } from "smol-toml";
import stripJsonComments from "strip-json-comments";
import * as z from "zod";
import { parseJson } from "../../common/files.js";
import { parseYamlMapping } from "../../common/yaml.js";
import { type Guidance, guidanceText, pathsIn } from "./guidance.js";

// Agents' own config files. Each schema lets through only what Arial passes on: never hooks, servers or variables.

export const parseJsonc = <T>(text: string | undefined, schema: z.ZodType<T>): T | undefined =>
  parseJson(text && stripJsonComments(text.replace(/^\ufeff/, ""), { trailingCommas: true }), schema);

export function parseToml<T>(text: string | undefined, schema: z.ZodType<T>): T | undefined {
  try {
    return schema.safeParse(parse(text ?? "")).data;
  } catch {
    return undefined;
  }
}

export const strings = z.array(z.string()).catch([]);
export const table = z.record(z.string(), z.unknown()).catch({});

/** The fields and the body of a skill or a subagent. */
export function fieldsAndBody(text: string): { fields: Record<string, unknown>; body: string } {
  const [whole = "", front = ""] = /^\ufeff?---\r?\n([\s\S]*?)\r?\n---\s*/.exec(text) ?? [];
  const parsed = parseYamlMapping(front);
  // The agents forgive a colon in a description, which YAML does not.
  const lines = [...front.matchAll(/^([\w-]+): *(\S.*)$/gm)].map(([, key, value]) => [key, value]);
  return { fields: parsed.ok ? parsed.value : Object.fromEntries(lines), body: text.slice(whole.length) };
}

const codexSchema = z.object({
  developer_instructions: z.string().optional().catch(undefined),
  project_doc_fallback_filenames: strings,
});

export const codexConfig = (guidance: Guidance): z.infer<typeof codexSchema> =>
  parseToml(guidanceText(guidance, ".codex/config.toml"), codexSchema) ?? { project_doc_fallback_filenames: [] };

const geminiSchema = z.object({
  context: z
    .object({
      fileName: z
        .string()
        .transform((name) => [name])
        .or(strings),
    })
    .optional()
    .catch(undefined),
  tools: z.object({ exclude: strings }).optional().catch(undefined),
});

/** `names` are those that the team has chosen for its files of instructions. */
export function geminiConfig(guidance: Guidance): { names: string[]; excluded: string[] } {
  const { context, tools } = parseJsonc(guidanceText(guidance, ".gemini/settings.json"), geminiSchema) ?? {};
  return { names: context?.fileName ?? [], excluded: tools?.exclude ?? [] };
}

type Permission = Record<string, unknown>;

const patternsOf = (rule: unknown): Permission => (typeof rule === "string" ? { "*": rule } : table.parse(rule));

/** opencode's rules in layers. A later one replaces only the patterns that it names. */
export function stackPermissions(layers: readonly Permission[]): Permission {
  const rules: Permission = {};
  for (const [tool, rule] of layers.flatMap(Object.entries)) {
    rules[tool] = typeof rule === "string" ? rule : { ...patternsOf(rules[tool]), ...patternsOf(rule) };
  }
  return rules;
}

/** The rules of a config or of one agent, with those in the older form `tools: { name: false }`. */
export function permissionOf(config: unknown): Permission {
  const { tools, permission } = table.parse(config);
  const switched = Object.entries(table.parse(tools)).map(([tool, isOn]) => [
    /^(write|patch|multiedit)$/.test(tool) ? "edit" : tool,
    String(isOn) === "true" ? "allow" : "deny",
  ]);
  return stackPermissions([Object.fromEntries(switched), patternsOf(permission)]);
}

const opencodeSchema = z.looseObject({
  instructions: strings.transform((globs) => globs.filter((glob) => glob && !/^([/~]|https?:)/.test(glob))),
  agent: table,
});

export function opencodeConfig(guidance: Guidance) {
  const layers = ["opencode.json", "opencode.jsonc", ".opencode/opencode.json", ".opencode/opencode.jsonc"].flatMap(
    (path) => parseJsonc(guidanceText(guidance, path), opencodeSchema) ?? [],
  );
  // `build` is the agent that does the work.
  const build = [
    ...layers.map(({ agent }) => agent.build),
    ...pathsIn(guidance, /^\.opencode\/agents?\/build\.md$/).map(
      (path) => fieldsAndBody(guidanceText(guidance, path) ?? "").fields,
    ),
  ];
  return {
    instructions: layers.flatMap(({ instructions }) => instructions),
    permission: stackPermissions([...layers, ...build].map(permissionOf)),
    agent: Object.fromEntries(layers.flatMap(({ agent }) => Object.entries(agent))),
  };
}
