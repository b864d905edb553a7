import { existsSync, readFileSync } from "node:fs";
import http, { type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from "node:http";
import https from "node:https";
import { connect, isIP } from "node:net";
import { unescape as percentDecode } from "node:querystring";
import { type Duplex, pipeline } from "node:stream";
import { connect as connectTls, rootCertificates } from "node:tls";
import { errnoOf, messageOf } from "../../common/result.js";
import type { Environment } from "../../process/environment.js";
import { authorityOf, type Endpoint, endpointOf } from "./hosts.js";

// The way from Arial's proxies to the world, through the user's own proxy if there is one.

/** The user's proxy for an address, by the variables that curl reads. */
export function proxyFor(url: URL, env: Environment): URL | undefined {
  const read = (name: string): string | undefined => env[name] || env[name.toUpperCase()];
  const proxy = read(`${url.protocol.slice(0, -1)}_proxy`) ?? read("all_proxy");
  const { host, port } = endpointOf(url);
  const isExempt = (read("no_proxy") ?? "")
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => {
      const name = entry.replace(new RegExp(`:${port}$`), "").replace(/^\*?\.|[[\]]/g, "");
      return entry === "*" || (name !== "" && (host === name || host.endsWith(`.${name}`)));
    });
  if (!proxy || isExempt) return undefined;
  const address = proxy.includes("://") ? proxy : `http://${proxy}`;
  // Going round a proxy that cannot be used would break the user's rule.
  if (!/^https?:/i.test(address) || !URL.canParse(address))
    throw new Error("the proxy that is set is not an HTTP proxy");
  return new URL(address);
}

const basic = ({ username, password }: URL): string =>
  `Basic ${Buffer.from(percentDecode(`${username}:${password}`)).toString("base64")}`;

function askProxy(proxy: URL, options: http.RequestOptions & { headers: IncomingHttpHeaders }, env: Environment) {
  const headers = { ...options.headers, ...(proxy.username && { "proxy-authorization": basic(proxy) }) };
  const all = { ...options, ...endpointOf(proxy), headers, agent: false };
  return proxy.protocol === "https:"
    ? https.request({ ...all, ...tlsFor(endpointOf(proxy).host, env) })
    : http.request(all);
}

/** Agents trust the authorities that these variables name, so the proxy must too. */
function tlsFor(host: string, env: Environment) {
  const files = [env.NODE_EXTRA_CA_CERTS, env.SSL_CERT_FILE, env.CODEX_CA_CERTIFICATE].flatMap((file) =>
    file && existsSync(file) ? readFileSync(file, "utf8") : [],
  );
  return { servername: isIP(host) ? "" : host, ca: files.length > 0 ? [...rootCertificates, ...files] : undefined };
}

/** A connection to `endpoint`, as a tunnel if there is a `proxy`. */
export function dial(endpoint: Endpoint, proxy: URL | undefined, env: Environment): Promise<Duplex> {
  return new Promise((resolve, reject) => {
    if (!proxy) {
      const socket = connect({ ...endpoint, noDelay: true, keepAlive: true, allowHalfOpen: true });
      socket.on("error", reject).once("connect", () => resolve(socket));
      return;
    }
    const path = authorityOf(endpoint);
    askProxy(proxy, { method: "CONNECT", path, headers: { host: path } }, env)
      .on("error", reject)
      .once("connect", ({ statusCode }, socket, head) => {
        socket.on("error", reject).unshift(head);
        if (statusCode === 200) resolve(socket);
        else socket.destroy(new Error(`your proxy answered ${statusCode}`));
      })
      .end();
  });
}

const HOP_BY_HOP = /^(connection|keep-alive|proxy-.*|te|trailer|upgrade|expect|host)$/;

const endToEnd = (headers: IncomingHttpHeaders): IncomingHttpHeaders =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !HOP_BY_HOP.test(name)));

async function open(url: URL, method: string | undefined, given: IncomingHttpHeaders, env: Environment) {
  const headers = { ...(url.username && { authorization: basic(url) }), ...endToEnd(given), host: url.host };
  const [proxy, endpoint, path] = [proxyFor(url, env), endpointOf(url), url.pathname + url.search];
  const isPlain = url.protocol === "http:";
  if (proxy && isPlain) return askProxy(proxy, { method, path: url.origin + path, headers }, env);
  const socket = await dial(endpoint, proxy, env);
  const createConnection = () =>
    isPlain ? socket : connectTls({ socket, host: endpoint.host, ...tlsFor(endpoint.host, env) });
  return http.request({ method, path, headers, createConnection });
}

/** Sends a request on to `url` with these headers, and streams the answer back as it comes. Redirects are not followed. */
export async function forward(
  request: IncomingMessage,
  response: ServerResponse,
  url: URL,
  headers: IncomingHttpHeaders,
  env: Environment,
): Promise<void> {
  function refuse(error: unknown): void {
    if (response.headersSent) return void response.destroy();
    answerError(response, 502, `Arial cannot connect to ${url.host} (${errnoOf(error) ?? messageOf(error)}).`);
  }
  try {
    const outgoing = await open(url, request.method, headers, env);
    outgoing.on("error", refuse).once("response", (answer) => {
      const { "transfer-encoding": _, ...passed } = endToEnd(answer.headers);
      response.writeHead(answer.statusCode ?? 502, passed).flushHeaders();
      pipeline(answer, response, () => {});
    });
    // A provider goes on generating, and charging, until it is hung up on.
    if (response.destroyed) outgoing.destroy();
    response.once("close", () => outgoing.destroy());
    request.pipe(outgoing);
  } catch (error) {
    refuse(error);
  }
}

/** In the shape that agents show to their user. */
export function answerError(response: ServerResponse, status: number, message: string): void {
  response.writeHead(status, { "content-type": "application/json" });
  response.end(`${JSON.stringify({ type: "error", error: { type: "proxy_error", code: status, message } })}\n`);
}
