import type * as z from "zod";
import { fail, ok, type Result } from "../common/result.js";
import { clip, didYouMean } from "../common/text.js";
import { configSchema } from "./config.js";
import { readConfigFile } from "./config-file.js";
import type { SettingName } from "./definitions.js";
import { pathsAsMeant } from "./paths-as-typed.js";
import { withoutBlanks } from "./values.js";

export { CONFIG_FILE, findConfigFile } from "./config-file.js";

/** Durations are in milliseconds, and 0 is no limit. */
export type Settings = Readonly<z.output<typeof configSchema>> & {
  /** Whether `specs` is unset, so that a tool's folder may stand in for it. */
  readonly findsSpecs?: boolean;
  /** Whether `budget-usd` is only the config file's, which stands for all runs, whatever their agent. */
  readonly hasStandingBudget?: boolean;
  /** The ids in `only` that no person has named, such as those of a shard. Their questions stay open. */
  readonly unnamed?: readonly string[];
};
export type RawSettings = Readonly<Partial<Record<SettingName, unknown>>>;

export interface SettingSources {
  /** Flags or inputs, which beat the file. */
  readonly given: RawSettings;
  /** How the user would recognise a given setting, such as `--parallel`. */
  readonly nameOf: (key: string) => string;
  /** The front end's own defaults, which the file beats. */
  readonly defaults?: RawSettings;
}

export function loadSettings(root: string, { given, nameOf, defaults = {} }: SettingSources): Result<Settings> {
  const file = readConfigFile(root);
  if (!file.ok) return file;
  const fromFile = checkLayer(file.value.values, (key) => `"${key}" in ${file.value.name}`);
  if (!fromFile.ok) return fromFile;
  const fromUser = checkLayer(given, nameOf);
  if (!fromUser.ok) return fromUser;
  const chosen = { ...defaults, ...fromFile.value, ...fromUser.value };
  // A command given as a flag implies `agent: command`, but not over an `agent: acp` in the file.
  const staysAcp = /^acp$/i.test(String(fromFile.value.agent)) && !withoutBlanks(given).agent;
  const settings = configSchema.parse(staysAcp ? { ...chosen, agent: "acp" } : chosen);
  const globs = (name: "protect" | "tests" | "test-report" | "setup-inputs"): string[] =>
    settings[name].flatMap((typed) => pathsAsMeant(root, typed));
  return ok({
    ...settings,
    protect: globs("protect"),
    tests: globs("tests"),
    "test-report": globs("test-report"),
    "setup-inputs": globs("setup-inputs"),
    findsSpecs: chosen.specs === undefined,
    hasStandingBudget: "budget-usd" in fromFile.value && !("budget-usd" in fromUser.value),
  });
}

function checkLayer(raw: Record<string, unknown>, nameOf: (key: string) => string): Result<Record<string, unknown>> {
  const known = Object.keys(configSchema.shape);
  const unknown = Object.keys(raw).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    return fail(`${nameOf(unknown)} is not a setting.${didYouMean(unknown, known) || " Remove it."}`);
  }
  const values = withoutBlanks(raw);
  const issue = configSchema.safeParse(values, { reportInput: true }).error?.issues[0];
  if (issue) {
    const found = clip(JSON.stringify(issue.input) ?? "missing", 80);
    return fail(`${nameOf(issue.path.join("."))} is ${found}. It must be ${issue.message}.`);
  }
  return ok("agent-command" in values ? { agent: "command", ...values } : values);
}
