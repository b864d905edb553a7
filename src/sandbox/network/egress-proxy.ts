import { createServer } from "node:http";
import { pipeline } from "node:stream";
import type { Environment } from "../../process/environment.js";
import { type Endpoint, endpointOf, type HostPattern, isLoopback, matches, nameOf } from "./hosts.js";
import { type Service, serve } from "./serve.js";
import { answerError, dial, forward, proxyFor } from "./upstream.js";

export interface EgressOptions {
  readonly allowed: readonly HostPattern[];
  /** Arial's own, for the user's proxy. */
  readonly env: Environment;
  readonly onRefused: (host: string) => void;
}

/** An HTTP proxy on a socket file: the only way out of a sandbox that has no network. It goes by the host's name. */
export function openEgressProxy(path: string, { allowed, env, onRefused }: EgressOptions): Promise<Service> {
  function refusal(endpoint: Endpoint): string | undefined {
    if (allowed.some((pattern) => matches(pattern, endpoint))) return undefined;
    onRefused(nameOf(endpoint));
    return `Arial's sandbox does not let you reach ${nameOf(endpoint)}: it is not in the setting "network".`;
  }

  const server = createServer((request, response) => {
    const { url: address = "" } = request;
    // The relay inside looks at only the first request of a connection.
    response.setHeader("connection", "close");
    if (!/^https?:/.test(address) || !URL.canParse(address)) return answerError(response, 400, "This is a proxy.");
    const url = new URL(address);
    const refused = refusal(endpointOf(url));
    if (refused) answerError(response, 403, refused);
    else void forward(request, response, url, request.headers, env);
  });

  server.on("connect", async (request, client, head) => {
    client.on("error", () => client.destroy());
    const answer = (status: string, text = ""): void =>
      void client.end(`HTTP/1.1 ${status}\r\nconnection: close\r\n\r\n${text}`);
    if (!URL.canParse(`https://${request.url}`)) return answer("400 Bad Request");
    const url = new URL(`https://${request.url}`);
    const endpoint = endpointOf(url);
    const refused = refusal(endpoint);
    if (refused) return answer("403 Forbidden", refused);
    try {
      const far = await dial(endpoint, isLoopback(endpoint.host) ? undefined : proxyFor(url, env), env);
      if (client.destroyed) return void far.destroy();
      client.write("HTTP/1.1 200 Connection Established\r\n\r\n");
      far.write(head);
      pipeline(client, far, () => {});
      pipeline(far, client, () => {});
    } catch {
      answer("502 Bad Gateway");
    }
  });
  return serve(server, { path });
}
