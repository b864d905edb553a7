import { fail, ok, type Result } from "../../common/result.js";

export interface Endpoint {
  /** In lower case, and an IPv6 address without brackets. */
  readonly host: string;
  readonly port: number;
}

/** A host, or `*.` and a domain for all hosts below it. Without a port, any will do. */
export interface HostPattern {
  readonly host: string;
  readonly port?: number;
}

export const endpointOf = (url: URL): Endpoint => ({
  host: url.hostname.replace(/^\[|\]$|\.$/g, ""),
  port: Number(url.port) || (url.protocol === "https:" ? 443 : 80),
});

export const authorityOf = ({ host, port }: Endpoint): string => `${host.includes(":") ? `[${host}]` : host}:${port}`;

/** As a user would add it to `network`. */
export const nameOf = (endpoint: Endpoint): string => authorityOf(endpoint).replace(/:(80|443)$/, "");

export const isLoopback = (host: string): boolean => /^(localhost|127(\.\d+){3}|::1)$/.test(host);

/** Reads one entry of `network`. People also paste addresses, of which the host and the port count. */
export function parseHostPattern(entry: string): Result<HostPattern> {
  const [, wild, name, port] =
    /^(?:https?:\/\/)?(\*?\.)?([^\s*/:@[\]]+|\[[\da-f:]+\])(?::(\d+))?\/?$/i.exec(entry) ?? [];
  const address = `http://${name}:${port ?? 80}`;
  if (!name || !URL.canParse(address)) {
    return fail(`"network" holds "${entry}", which is no host. Write example.com, example.com:8080 or *.example.com.`);
  }
  return ok({ host: (wild ? "*." : "") + endpointOf(new URL(address)).host, port: port ? Number(port) : undefined });
}

export const matches = (pattern: HostPattern, { host, port }: Endpoint): boolean =>
  (pattern.port ?? port) === port &&
  (pattern.host.startsWith("*.") ? host.endsWith(pattern.host.slice(1)) : pattern.host === host);
