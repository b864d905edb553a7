import stripJsonComments from "strip-json-comments";
import * as z from "zod";
import { parseJson } from "../../common/files.js";
import { parseYamlMapping } from "../../common/yaml.js";
import { type Guidance, textOf } from "./guidance.js";

// Agents' own config files. Each schema lets through only what Arial passes on: never hooks, servers or variables.

export const parseJsonc = <T>(text: string | undefined, schema: z.ZodType<T>): T | undefined =>
  parseJson(text && stripJsonComments(text.replace(/^\ufeff/, ""), { trailingCommas: true }), schema);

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

const opencodeSchema = z.object({
  instructions: strings.transform((globs) => globs.filter((glob) => glob && !/^([/~]|https?:)/.test(glob))),
  permission: z.union([z.string().transform((all) => ({ "*": all })), table]).catch({}),
  agent: table,
});

export function opencodeConfig(guidance: Guidance): z.infer<typeof opencodeSchema> {
  const layers = ["opencode.json", "opencode.jsonc", ".opencode/opencode.json", ".opencode/opencode.jsonc"].flatMap(
    (path) => parseJsonc(textOf(guidance, path), opencodeSchema) ?? [],
  );
  return {
    instructions: layers.flatMap(({ instructions }) => instructions),
    permission: Object.fromEntries(layers.flatMap(({ permission }) => Object.entries(permission))),
    agent: Object.fromEntries(layers.flatMap(({ agent }) => Object.entries(agent))),
  };
}
