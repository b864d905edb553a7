import { randomBytes } from "node:crypto";
import { addressOf, type KeyedApi, type ProviderAccess } from "../../agents/providers.js";
import type { Environment } from "../../process/environment.js";
import { openKeyProxy } from "../../sandbox/network/key-proxy.js";

/** What a confined agent gets in place of its keys, for one call. */
export interface HeldKeys {
  readonly env: Environment;
  /** The addresses that it must be able to reach. */
  readonly reaches: readonly string[];
  /** The variables that still hold a real secret. */
  readonly uncovered: readonly string[];
  close(): void;
}

/** Swaps the variables among `secrets` for placeholders, and starts a proxy for each API that holds the real ones. */
export async function holdKeys(
  access: ProviderAccess,
  given: Environment,
  secrets: readonly string[],
  own: Environment,
): Promise<HeldKeys> {
  const env = { ...given };
  const reaches = [...access.direct];
  const closers: (() => void)[] = [];
  const isSecret = (name = ""): boolean => secrets.includes(name) && Boolean(given[name]);
  for (const name of access.unused ?? []) if (isSecret(name)) delete env[name];

  for (const api of access.proxied) {
    const address = addressOf(api, given);
    const names = api.keys.filter(isSecret);
    if (names.length === 0 || !/^https?:/i.test(address) || !URL.canParse(address)) {
      reaches.push(address);
      continue;
    }
    const keys = new Map<string, string>();
    for (const name of names) {
      const placeholder = `arial-placeholder-${randomBytes(16).toString("hex")}`;
      keys.set(placeholder, given[name]?.trim() ?? "");
      env[name] = placeholder;
    }
    const headers = isSecret(api.headers) ? headersOf(api, given) : {};
    if (api.headers && isSecret(api.headers)) delete env[api.headers];
    const provider = new URL(address);
    const { port, close } = await openKeyProxy({ provider, keys, headers, env: own });
    env[api.variable] = `http://127.0.0.1:${port}${provider.pathname.replace(/\/$/, "")}${provider.search}`;
    reaches.push(`http://127.0.0.1:${port}`);
    closers.push(close);
  }

  // The user's proxy cannot reach this machine's loopback.
  const exempt = [given.no_proxy || given.NO_PROXY, "127.0.0.1"]
    .filter(Boolean)
    .join(",")
    .replace(/^\*,.*/, "*");
  return {
    env: closers.length > 0 ? { ...env, NO_PROXY: exempt, no_proxy: exempt } : env,
    reaches,
    uncovered: secrets.filter((name) => isSecret(name) && env[name] === given[name]),
    close() {
      for (const close of closers) close();
    },
  };
}

function headersOf({ headers = "" }: KeyedApi, env: Environment): Record<string, string> {
  // Short input: a variable that the user set.
  const lines = [...(env[headers] ?? "").matchAll(/^\s*([\w-]+)\s*:\s*(.*?)\s*$/gm)];
  return Object.fromEntries(lines.map(([, name = "", value = ""]) => [name.toLowerCase(), value]));
}
