// A stand-in for GitHub on loopback: one repository, acme/widgets, with its API, its artifacts and real git over HTTP.

import { execFileSync, spawn } from "node:child_process";
import { appendFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { FORBIDDEN, jobLog, Reply, refusal, routesOf } from "./github-api.js";
import { createArtifactService } from "./github-artifacts.js";
import { recordsOf } from "./github-records.js";
import { enforceRules } from "./github-rules.js";
import { findMismatches } from "./github-schemas.js";
import { BOT } from "./github-shapes.js";
import { IDENTITY } from "./project.js";
import { readOrEmpty } from "./sandpit.js";

export { SERVER_URL } from "./github-shapes.js";

export const ALL = ["actions: read", "contents: write", "pull-requests: write"];

export async function startGitHub({ top, env }) {
  const bare = join(top, "github/acme/widgets.git");
  execFileSync("git", ["init", "--quiet", "--bare", "--initial-branch=main", "--template=", bare], { env });
  appendFileSync(join(bare, "config"), "[uploadpack]\nallowFilter = true\n[receive]\nautogc = false\n");
  const [faults, users, mismatches] = [[], new Map(), []];
  let lastId = 1000;
  const hub = {
    bare,
    /** `{ method, path, status, authorizations }` of each. */
    requests: [],
    /** The hosts that were asked for through this server as a proxy. It answers for them itself. */
    tunnels: [],
    pulls: [],
    issues: [],
    comments: [],
    reviews: [],
    labelEvents: [],
    reviewComments: [],
    /** `{ comment, content }` of each. */
    reactions: [],
    /** The rules on each branch, as the API lists them. Set them with `setRules`. */
    rules: {},
    /** What the one ruleset says of the token, and the `refUpdateRule` of each branch with classic protection. */
    bypass: undefined,
    protection: {},
    /** Whether GitHub signs what the token commits through the API. */
    signs: true,
    artifacts: [],
    runs: [],
    jobs: [],
    /** The permissions of each token that is valid. */
    tokens: new Map(),
    roles: { maintainer: "maintain", triager: "triage" },
    /** Whose a token is, unless it was issued to someone else. */
    self: BOT,
    ignoresFilters: false,
    mayCreatePulls: true,
    hasDrafts: true,
    nextId: () => ++lastId,
    pipe: (input, args, more = {}) =>
      execFileSync("git", args, { cwd: bare, env: { ...env, ...more }, input, encoding: "utf8" }).trimEnd(),
    git: (...args) =>
      execFileSync("git", [...IDENTITY, ...args], { cwd: bare, env, encoding: "utf8", stdio: "pipe" }).trimEnd(),
    // Nothing here packs refs, and reading the file spares a process.
    commitOf: (branch) =>
      branch && statSync(join(bare, "refs/heads", branch), { throwIfNoEntry: false })?.isFile()
        ? readOrEmpty(join(bare, "refs/heads", branch)).trim()
        : "",
    issueToken(permissions = ALL, user = undefined) {
      const token = `ghs_dummy_token_${hub.nextId()}`;
      hub.tokens.set(token, permissions);
      if (user) users.set(token, user);
      return token;
    },
    /**
     * Answers the next `times` requests whose "METHOD /path" matches. With `after`, the request takes effect first.
     * `cut: "connection"` hangs up halfway through the true reply, and `cut: "body"` sends half of it as if that were all.
     */
    failNext: (match, fault = {}) =>
      faults.push({ match, times: 1, ...(fault.cut ? { after: true } : { status: 500 }), ...fault }),
    clearFaults: () => faults.splice(0),
    /** Does `action` just before it answers the next request that matches. */
    beforeNext: (match, action) => faults.push({ match, action, times: 1, after: true }),
    apiRequests: () => hub.requests.filter(({ path }) => /^\/(repos|graphql|user)/.test(path)),
  };
  Object.assign(hub, recordsOf(hub));
  const routes = routesOf(hub);
  const artifacts = createArtifactService(hub);
  hub.setRules = (rules, options) => enforceRules(hub, rules, options);
  hub.addArtifact = artifacts.add;

  const allows = (token, wanted) =>
    !wanted || hub.tokens.get(token).some((held) => held === wanted || held === wanted.replace("read", "write"));

  function api(request) {
    const line = `${request.method} ${request.path}`;
    const route = routes.find(({ pattern }) => pattern.test(line));
    if (!route) throw new Error(`The stand-in does not know ${line}`);
    if (!hub.tokens.has(request.token)) return refusal(401, "Bad credentials");
    if (!allows(request.token, route.permission)) return refusal(403, FORBIDDEN);
    const caller = { user: users.get(request.token) ?? hub.self, may: (wanted) => allows(request.token, wanted) };
    return route.handler({ ...request, ...caller }, ...route.pattern.exec(line).slice(1).map(decodeURIComponent));
  }

  async function checkedApi(request) {
    const reply = await Promise.resolve(request)
      .then(api)
      .catch((error) => error);
    if (reply instanceof Reply) mismatches.push(...findMismatches(request, reply));
    return reply;
  }

  async function git({ url, path, method, headers, raw, authorizations }) {
    if (authorizations.length > 1) return new Reply(400, Buffer.from("Duplicate header: Authorization"));
    const token = atob(authorizations[0]?.split(" ")[1] ?? "").replace("x-access-token:", "");
    if (!hub.tokens.has(token)) return new Reply(401, undefined, { "www-authenticate": 'Basic realm="GitHub"' });
    if (!allows(token, url.href.endsWith("git-receive-pack") ? "contents: write" : "contents: read"))
      return new Reply(403);
    const backend = spawn("git", ["http-backend"], {
      env: {
        ...env,
        GIT_PROJECT_ROOT: join(top, "github"),
        GIT_HTTP_EXPORT_ALL: "1",
        GIT_PROTOCOL: headers["git-protocol"],
        REMOTE_USER: "token",
        REQUEST_METHOD: method,
        PATH_INFO: path,
        QUERY_STRING: url.search.slice(1),
        CONTENT_TYPE: headers["content-type"],
        HTTP_CONTENT_ENCODING: headers["content-encoding"],
      },
      stdio: ["pipe", "pipe", "ignore"],
    });
    backend.stdin.on("error", () => {}).end(raw);
    const output = Buffer.concat(await backend.stdout.toArray());
    if (path.endsWith("git-receive-pack")) hub.settle();
    const end = output.indexOf("\r\n\r\n");
    const fields = Object.fromEntries(
      output
        .toString("latin1", 0, end)
        .split("\r\n")
        .map((line) => line.split(": ")),
    );
    return new Reply(Number.parseInt(fields.Status ?? "200", 10), output.subarray(end + 4), fields);
  }

  async function answer(request) {
    const { path, raw } = request;
    if (path.startsWith("/acme/")) return git(request);
    if (path.startsWith("/blob/logs/")) return jobLog(hub, request);
    if (path.startsWith("/blob/")) return artifacts.blob(request);
    request.body = raw.length > 0 ? JSON.parse(raw) : {};
    return path.startsWith("/twirp/") ? artifacts.twirp(request) : checkedApi(request);
  }

  const server = createServer(async (incoming, response) => {
    const { method, headers, headersDistinct } = incoming;
    const url = new URL(hub.url + incoming.url);
    const authorizations = headersDistinct.authorization ?? [];
    const raw = await incoming.toArray().then(Buffer.concat, () => undefined);
    if (!raw) return;
    const request = {
      method,
      url,
      path: url.pathname,
      query: Object.fromEntries(url.searchParams),
      headers,
      raw,
      authorizations,
      token: authorizations[0]?.split(" ")[1],
    };
    const fault = faults.find(
      ({ match, times }) => times > 0 && match.test(`${method} ${url.pathname} ${raw.subarray(0, 200)}`),
    );
    if (fault) fault.times--;
    fault?.action?.();
    let reply = !fault || fault.after ? await answer(request).catch((error) => error) : undefined;
    if (fault?.status) reply = new Reply(fault.status, fault.body ?? { message: "Injected failure" }, fault.headers);
    // A mistake in the stand-in fails the test run, as an unhandled rejection.
    if (!(reply instanceof Reply)) throw reply;
    hub.requests.push({ method, path: url.pathname, status: reply.status, authorizations, at: Date.now() });
    const isJson = reply.body !== undefined && !Buffer.isBuffer(reply.body);
    response.writeHead(reply.status, { ...(isJson && { "content-type": "application/json" }), ...reply.headers });
    const body = isJson ? Buffer.from(JSON.stringify(reply.body)) : (reply.body ?? Buffer.alloc(0));
    const half = body.subarray(0, body.length / 2);
    if (fault?.cut === "connection") response.write(half, () => response.destroy());
    else response.end(fault?.cut ? half : body);
  });
  server.on("connect", ({ url }, socket) => {
    hub.tunnels.push(url);
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    server.emit("connection", socket);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(async () => {
    await new Promise((resolve) => server.close(resolve).closeAllConnections());
    expect([...new Set(mismatches)], "requests and replies that are not as GitHub describes them").toEqual([]);
  });
  hub.url = `http://127.0.0.1:${server.address().port}`;
  hub.cloneUrl = `${hub.url}/acme/widgets.git`;
  return hub;
}
