import { once } from "node:events";
import { readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { connect } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { ANTHROPIC } from "../../src/agents/providers.js";
import { deferred } from "../../src/common/async.js";
import { holdKeys } from "../../src/engine/agent-calls/hold-keys.js";
import { matches, parseHostPattern } from "../../src/sandbox/network/hosts.js";
import { proxyFor } from "../../src/sandbox/network/upstream.js";
import { writeCertificate } from "../support/certificate.js";
import { createSandpit } from "../support/sandpit.js";

const KEY = "dummy-key-000001";

async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `127.0.0.1:${server.address().port}`;
}

/** `call` asks the proxy as an agent would, and gives the response once its head is there. */
async function hold(ANTHROPIC_BASE_URL, own = {}) {
  const secrets = { ANTHROPIC_AUTH_TOKEN: KEY, ANTHROPIC_CUSTOM_HEADERS: "X-Gate: dummy-gate" };
  const held = await holdKeys(
    { proxied: [ANTHROPIC], direct: [] },
    { ...secrets, ANTHROPIC_BASE_URL },
    Object.keys(secrets),
    own,
  );
  onTestFinished(held.close);
  const authorization = `Bearer ${held.env.ANTHROPIC_AUTH_TOKEN}`;
  async function call({ headers, ...options } = {}) {
    const all = { method: "POST", agent: false, headers: { authorization, ...headers }, ...options };
    return (await once(http.request(`${held.env.ANTHROPIC_BASE_URL}/v1/messages?beta=true`, all).end(), "response"))[0];
  }
  return { ...held, call };
}

const textOf = async (response) => String(Buffer.concat(await response.toArray()));

test("swaps in the key, streams the answer as it comes, and hangs up when the agent does", async () => {
  const [seen, hungUp] = [deferred(), deferred()];
  const provider = await listen(
    http.createServer((request, response) => {
      seen.resolve(request);
      response.on("close", hungUp.resolve).writeHead(429, { "retry-after": "7" }).write("first");
    }),
  );
  const { env, call, uncovered } = await hold(`http://${provider}/prefix`);
  expect([JSON.stringify(env).includes("dummy"), uncovered]).toEqual([false, []]);

  const response = await call({ headers: { "anthropic-beta": env.ANTHROPIC_AUTH_TOKEN } });
  expect([response.statusCode, response.headers["retry-after"], String(await once(response, "data"))]).toEqual([
    429,
    "7",
    "first",
  ]);
  expect(await seen.promise).toMatchObject({
    url: "/prefix/v1/messages?beta=true",
    headers: {
      host: provider,
      authorization: `Bearer ${KEY}`,
      "x-gate": "dummy-gate",
      "anthropic-beta": env.ANTHROPIC_AUTH_TOKEN,
    },
  });
  response.destroy();
  await hungUp.promise;
});

test("wants the placeholder, goes to no other host, and is gone after the call", async () => {
  const heard = [];
  const other = await listen(http.createServer((request, response) => response.end(String(heard.push(request.url)))));
  const provider = await listen(
    http.createServer((_, response) => response.writeHead(307, { location: `http://${other}/` }).end()),
  );
  const { call, close } = await hold(`http://${provider}`);
  const tries = [
    { headers: { authorization: "Bearer guess" } },
    { method: "TRACE" },
    { path: `http://${other}/` },
    { path: `//${other}/` },
    { headers: { host: other } },
  ];
  const statuses = await Promise.all(tries.map(async (options) => (await call(options)).statusCode));
  expect([statuses, heard]).toEqual([[401, 400, 400, 307, 307], []]);
  close();
  await expect(call()).rejects.toThrow("ECONNREFUSED");
});

test("goes through the user's proxy, which cannot read what is sent over TLS", async () => {
  const { top } = createSandpit();
  const { key, cert } = await writeCertificate(top);
  const tls = { key: readFileSync(key), cert: readFileSync(cert) };
  const provider = await listen(
    https.createServer(tls, ({ headers }, response) => response.end(headers.authorization)),
  );
  const tunnels = [];
  const proxy = await listen(
    http
      .createServer(({ url }, response) => response.end(`proxied ${url}`))
      .on("connect", ({ url, headers }, near) => {
        tunnels.push([url, headers["proxy-authorization"], headers.authorization]);
        const far = connect(Number(url.split(":")[1]), "127.0.0.1", () => near.write("HTTP/1.1 200 OK\r\n\r\n"));
        near
          .on("error", () => {})
          .pipe(far.on("error", () => {}))
          .pipe(near);
      }),
  );
  const own = { HTTPS_PROXY: `http://me:p%40ss@${proxy}`, http_proxy: proxy };
  const answerOf = async (address, more) => textOf(await (await hold(address, { ...own, ...more })).call());

  expect(await answerOf(`https://${provider}`, { SSL_CERT_FILE: cert })).toBe(`Bearer ${KEY}`);
  expect(tunnels).toEqual([[provider, `Basic ${btoa("me:p@ss")}`, undefined]]);
  expect(await answerOf(`https://${provider}`)).toContain("SELF_SIGNED_CERT");
  expect(await answerOf(`http://${provider}`)).toBe(`proxied http://${provider}/v1/messages?beta=true`);
});

test.each([
  ["example.com", false],
  [".example.com, other", false],
  ["api.example.com:443", false],
  ["*", false],
  ["ample.com,api.example.com:80", true],
])("with NO_PROXY=%s, the user's proxy is used for api.example.com: %s", (NO_PROXY, isUsed) => {
  expect(proxyFor(new URL("https://api.example.com"), { HTTPS_PROXY: "proxy:1", NO_PROXY }) !== undefined).toBe(isUsed);
});

test.each([
  ["Example.com", "example.com", 22, true],
  ["example.com", "www.example.com", 443, false],
  ["example.com", "badexample.com", 443, false],
  ["*.example.com", "a.b.example.com", 443, true],
  ["*.example.com", "badexample.com", 443, false],
  ["*.example.com", "example.com.other", 443, false],
  ["https://example.com:8443/", "example.com", 8443, true],
  ["example.com:80", "example.com", 443, false],
  ["[::1]:5432", "::1", 5432, true],
  ["bücher.example", "xn--bcher-kva.example", 443, true],
])("the entry %s lets a child reach %s at port %i: %s", (entry, host, port, isAllowed) => {
  expect(matches(parseHostPattern(entry).value, { host, port })).toBe(isAllowed);
});

test.each(["*", "example.com/path", "10.0.0.0/8", "a.*.com", "example.com:99999", "me@example.com"])(
  "%s is no host",
  (entry) => {
    expect(parseHostPattern(entry).error).toContain(entry);
  },
);
