import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type * as z from "zod";
import { decodeText } from "../common/decode.js";
import { fail, ok, type Result } from "../common/result.js";
import { clip, didYouMean } from "../common/text.js";
import { parseYamlMapping } from "../common/yaml.js";
import { configSchema } from "./config.js";
import type { SettingName } from "./definitions.js";
import { withoutBlanks } from "./values.js";

export const CONFIG_FILE = ".arial/config.yml";

/** Durations are in milliseconds, and 0 is no limit. */
export type Settings = Readonly<z.output<typeof configSchema>>;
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
  const file = readConfig(root);
  if (!file.ok) return file;
  const fromFile = checkLayer(file.value, (key) => `"${key}" in ${CONFIG_FILE}`);
  if (!fromFile.ok) return fromFile;
  const fromUser = checkLayer(given, nameOf);
  if (!fromUser.ok) return fromUser;
  return ok(configSchema.parse({ ...defaults, ...fromFile.value, ...fromUser.value }));
}

function readConfig(root: string): Result<Record<string, unknown>> {
  const path = join(root, CONFIG_FILE);
  if (!existsSync(path)) {
    // Ignoring it would run without the user's `verify` and budget.
    const misnamed = CONFIG_FILE.replace(/yml$/, "yaml");
    return existsSync(join(root, misnamed))
      ? fail(`Arial does not read ${misnamed}. Rename it to config.yml.`)
      : ok({});
  }
  const stats = statSync(path);
  if (!stats.isFile() || stats.size > 2 ** 20) return fail(`${CONFIG_FILE} is not a small text file. Replace it.`);
  const text = decodeText(readFileSync(path));
  const values = text.ok ? parseYamlMapping(text.value) : text;
  return values.ok ? values : fail(`${CONFIG_FILE} ${values.error}.`);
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
