import * as z from "zod";
import { fail, ok, type Result } from "../common/result.js";
import { clip } from "../common/text.js";
import type { Environment } from "../process/environment.js";
import { SETTING_NAMES } from "../settings/definitions.js";
import type { SettingSources } from "../settings/load.js";
import { ACTION_DEADLINE_MINUTES, runnersSchema } from "../settings/runners.js";
import { oneOf, text, truth, wholeNumber, withoutBlanks } from "../settings/values.js";

/** The inputs beside the settings and the keys. */
export const inputsSchema = z.object({
  "github-token": text,
  label: text.prefault("arial:run"),
  draft: truth.prefault("false"),
  "pr-title": text.optional(),
  "retention-days": wholeNumber(1, 400).optional(),
  mode: oneOf(["run", "plan", "work", "merge", "route", "publish", "check"]).prefault("run"),
  "hand-over": truth.prefault("false"),
  runners: runnersSchema.prefault("4"),
  shard: text.optional(),
});
export type Inputs = Readonly<z.output<typeof inputsSchema>>;

/** The variable under which each key reaches its agent. */
export const KEY_INPUTS = {
  "anthropic-api-key": "ANTHROPIC_API_KEY",
  "claude-oauth-token": "CLAUDE_CODE_OAUTH_TOKEN",
  "openai-api-key": "OPENAI_API_KEY",
  "gemini-api-key": "GEMINI_API_KEY",
} as const;

const inputOf = (env: Environment, name: string): string | undefined => env[`INPUT_${name.toUpperCase()}`]?.trim();
const inputsOf = (env: Environment, names: readonly string[]): Record<string, unknown> =>
  withoutBlanks(Object.fromEntries(names.map((name) => [name, inputOf(env, name)])));
const nameOf = (name: string): string => `The input "${name}"`;

export function readInputs(env: Environment): Result<Inputs> {
  const parsed = inputsSchema.safeParse(inputsOf(env, inputsSchema.keyof().options), { reportInput: true });
  if (parsed.success && parsed.data.mode === "publish" && parsed.data["hand-over"])
    return fail(`${nameOf("hand-over")} is for the job before the one with "mode: publish". Leave it out here.`);
  if (parsed.success) return ok(parsed.data);
  const { path = [], input, message } = parsed.error.issues[0] ?? {};
  const name = path.join(".");
  if (name === "github-token")
    return fail(`${nameOf(name)} is empty. Check the secret's name, or leave the input out.`);
  return fail(`${nameOf(name)} is ${clip(JSON.stringify(input), 80)}. It must be ${message}.`);
}

export function withKeys(env: Environment): Environment {
  const keys = Object.entries(KEY_INPUTS).map(([input, variable]) => [variable, inputOf(env, input)]);
  return { ...env, ...Object.fromEntries(keys.filter(([, value]) => value)) };
}

/** The job's token cannot push a change to a workflow. */
export const settingSources = (env: Environment): SettingSources => ({
  given: inputsOf(env, SETTING_NAMES),
  nameOf,
  defaults: { deadline: `${ACTION_DEADLINE_MINUTES}m`, protect: ".github/workflows/**" },
});
