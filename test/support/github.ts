// A stand-in for GitHub on loopback: one repository, acme/widgets, with its API, its artifacts and real git over HTTP.

import { execFileSync, spawn } from "node:child_process";
import { createServer } from "node:http";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { BOT, jobLog, Reply, refusal, routesOf } from "./github-api.js";
import { createArtifactService } from "./github-artifacts.js";
import { enforceRules } from "./github-rules.js";
import { IDENTITY } from "./project.js";

export const SERVER_URL = "http://github.localhost";
export const ALL = ["actions: read", "contents: write", "pull-requests: write"];

export async function startGitHub({ top, env }) {
  const bare = join(top, "github/acme/widgets.git");
  execFileSync("git", ["init", "--quiet", "--bare", "--initial-branch=main", "--template=", bare], { env });
  execFileSync("git", ["config", "uploadpack.allowFilter", "true"], { cwd: bare, env });
  const faults = [];
  let lastId = 1000;
  const hub = {
    bare,
    /** `{ method, path, status, authorizations }` of each. */
    requests: [],
    /** The hosts that were asked for through this server as a proxy. It answers for them itself. */
    tunnels: [],
    pulls: [],
    comments: [],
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
    /** Whose token it is. */
    self: BOT,
    mayCreatePulls: true,
    hasDrafts: true,
    nextId: () => ++lastId,
    pipe: (input, args, more = {}) =>
      execFileSync("git", args, { cwd: bare, env: { ...env, ...more }, input, encoding: "utf8" }).trimEnd(),
    git: (...args) =>
      execFileSync("git", [...IDENTITY, ...args], { cwd: bare, env, encoding: "utf8", stdio: "pipe" }).trimEnd(),
    commitOf: (branch) => branch && hub.git("for-each-ref", "--format=%(objectname)", `refs/heads/${branch}`),
    issueToken(permissions = ALL) {
      const token = `ghs_dummy_token_${hub.nextId()}`;
      hub.tokens.set(token, permissions);
      return token;
    },
    openPull(branch, more = {}) {
      const number = hub.pulls.length + 1;
      const head = { ref: branch, repo: { full_name: "acme/widgets" } };
      const html_url = `${SERVER_URL}/acme/widgets/pull/${number}`;
      const pull = {
        number,
        node_id: `PR_${number}`,
        state: "open",
        title: "A change",
        body: "As it was.",
        draft: false,
      };
      hub.pulls.push({ ...pull, html_url, labels: [], head, base: { ref: "main" }, ...more });
      return hub.pulls.at(-1);
    },
    /** An open pull request follows its branch; a closed one keeps its last commit. */
    show: (pull) => ({ ...pull, head: { sha: hub.commitOf(pull.head.ref), ...pull.head } }),
    closePull(pull, { isMerged = false } = {}) {
      Object.assign(pull, hub.show(pull), { state: "closed", merged_at: isMerged ? "2026-01-01T00:00:00Z" : null });
      hub.git("update-ref", `refs/pull/${pull.number}/head`, pull.head.sha);
    },
    /** Answers the next `times` requests whose "METHOD /path" matches. With `after`, the request takes effect first. */
    failNext: (match, fault = {}) => faults.push({ match, status: 500, times: 1, ...fault }),
    /** Does `action` just before it answers the next request that matches. */
    beforeNext: (match, action) => faults.push({ match, action, times: 1, after: true }),
    apiRequests: () => hub.requests.filter(({ path }) => /^\/(repos|graphql|user)/.test(path)),
  };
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
    if (!allows(request.token, route.permission)) return refusal(403, "Resource not accessible by integration");
    return route.handler(request, ...route.pattern.exec(line).slice(1).map(decodeURIComponent));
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
    return path.startsWith("/twirp/") ? artifacts.twirp(request) : api(request);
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
    response.end(isJson ? JSON.stringify(reply.body) : reply.body);
  });
  server.on("connect", ({ url }, socket) => {
    hub.tunnels.push(url);
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    server.emit("connection", socket);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => new Promise((resolve) => server.close(resolve).closeAllConnections()));
  hub.url = `http://127.0.0.1:${server.address().port}`;
  hub.cloneUrl = `${hub.url}/acme/widgets.git`;
  return hub;
}
