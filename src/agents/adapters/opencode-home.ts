import { join } from "node:path";
import * as z from "zod";
import type { Environment } from "../../process/environment.js";
import { readConfig } from "../invocation.js";
import { ANTHROPIC, addressOf, GOOGLE, hasKey, OPENAI, OPENROUTER, type ProviderAccess } from "../providers.js";
import { parseJsonc, strings, table } from "../repository/config-files.js";

// The user's own folders and config for opencode.

export function foldersOf({ HOME = "", ...env }: Environment) {
  const folder = (moved: string | undefined, usual: string): string => join(moved || join(HOME, usual), "opencode");
  return {
    data: folder(env.XDG_DATA_HOME, ".local/share"),
    state: folder(env.XDG_STATE_HOME, ".local/state"),
    cache: folder(env.XDG_CACHE_HOME, ".cache"),
    config: folder(env.XDG_CONFIG_HOME, ".config"),
  };
}

export const configFilesOf = (env: Environment): string[] =>
  ["opencode.json", "opencode.jsonc"].map((name) => join(foldersOf(env).config, name));

const configSchema = z.looseObject({
  instructions: strings,
  skills: z.looseObject({ paths: strings }).catch({ paths: [] }),
  agent: table,
  permission: table,
  provider: z.record(z.string(), z.looseObject({ options: table })).catch({}),
});

/** The user's config in files and in a variable, of which the later wins. */
export function configsOf(env: Environment) {
  const files = [...configFilesOf(env), env.OPENCODE_CONFIG ?? ""].map(readConfig);
  return [...files, env.OPENCODE_CONFIG_CONTENT].map(
    (text) => parseJsonc(text, configSchema) ?? configSchema.parse({}),
  );
}

const APIS = Object.entries({ anthropic: ANTHROPIC, openai: OPENAI, google: GOOGLE, openrouter: OPENROUTER });

export function access(env: Environment): ProviderAccess {
  const configured = configsOf(env).flatMap(({ provider }) => Object.entries(provider));
  const logins = parseJsonc(readConfig(join(foldersOf(env).data, "auth.json")), table) ?? {};
  const isOwn = (id: string): boolean =>
    id in logins || configured.some(([name, { options }]) => name === id && (options.baseURL || options.apiKey));
  const addresses = configured.flatMap(([, { options }]) =>
    typeof options.baseURL === "string" ? options.baseURL : [],
  );
  // Another provider of the user's may borrow the key, as `{env:NAME}`.
  const isBorrowed = (keys: readonly string[]): boolean => keys.some((key) => JSON.stringify(configured).includes(key));
  const proxied = APIS.filter(([id, api]) => hasKey(api, env) && !isOwn(id) && !isBorrowed(api.keys)).map(
    ([, api]) => api,
  );
  const direct = APIS.filter(([id, api]) => !proxied.includes(api) && (isOwn(id) || hasKey(api, env)));
  const zen = env.OPENCODE_API_KEY || isOwn("opencode") ? ["https://opencode.ai"] : [];
  return { proxied, direct: [...addresses, ...direct.map(([, api]) => addressOf(api, env)), ...zen] };
}
