import { createServer, type IncomingHttpHeaders } from "node:http";
import type { Environment } from "../../process/environment.js";
import { type Service, serve } from "./serve.js";
import { answerError, forward } from "./upstream.js";

/** In any other header, a provider might quote the key back in an error. */
const KEY_HEADERS = ["authorization", "x-api-key", "x-goog-api-key", "api-key"];

export interface KeyProxyOptions {
  readonly provider: URL;
  /** The real keys, by their placeholders. */
  readonly keys: ReadonlyMap<string, string>;
  /** Added to each request. */
  readonly headers: IncomingHttpHeaders;
  /** Arial's own, for the user's proxy and certificates. */
  readonly env: Environment;
}

/** Listens on loopback. A request that shows a placeholder goes to the provider, and nowhere else, with the real key. */
export function openKeyProxy({ provider, keys, headers, env }: KeyProxyOptions): Promise<Service> {
  const server = createServer((request, response) => {
    const swapped = KEY_HEADERS.flatMap((name) => {
      const [, scheme = "", placeholder = ""] = /^(Bearer )?(.*)$/i.exec(String(request.headers[name])) ?? [];
      return keys.has(placeholder) ? [[name, scheme + keys.get(placeholder)]] : [];
    });
    if (swapped.length === 0)
      return answerError(response, 401, "This is not the placeholder that Arial gave the agent.");
    // TRACE would echo the key.
    if (request.method === "TRACE" || !request.url?.startsWith("/")) {
      return answerError(response, 400, "Arial's key proxy passes on only requests to the provider's API.");
    }
    const url = new URL(provider.origin + request.url);
    Object.assign(url, { username: provider.username, password: provider.password });
    void forward(request, response, url, { ...request.headers, ...Object.fromEntries(swapped), ...headers }, env);
  });
  return serve(server, { host: "127.0.0.1", port: 0 });
}
