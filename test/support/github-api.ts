// The part of GitHub's REST and GraphQL APIs that Arial uses. The shapes follow the documentation, not recorded traffic.

const MAX_BODY_CHARS = 65_536;
export const BOT = { login: "github-actions[bot]", type: "Bot" };

/** A handler returns one, or throws one to stop early. */
export class Reply {
  constructor(status, body = undefined, headers = {}) {
    Object.assign(this, { status, body, headers });
  }
}
export const ok = (body) => new Reply(200, body);
export const refusal = (status, message, errors = undefined) => new Reply(status, { message, errors });
const invalid = (message) => refusal(422, "Validation Failed", [{ code: "custom", message }]);

function found(value) {
  if (!value) throw refusal(404, "Not Found");
  return value;
}

function checked(body) {
  if ([...(body ?? "")].length > MAX_BODY_CHARS) throw invalid("body is too long (maximum is 65536 characters)");
  return body;
}

function paged({ url }, items, key = undefined) {
  const size = Math.min(Number(url.searchParams.get("per_page")) || 30, 100);
  const page = Number(url.searchParams.get("page")) || 1;
  const next = new URL(url);
  next.searchParams.set("page", page + 1);
  const slice = items.slice((page - 1) * size, page * size);
  const body = key ? { total_count: items.length, [key]: slice } : slice;
  return new Reply(200, body, items.length > page * size ? { link: `<${next}>; rel="next"` } : {});
}

/** Another host serves these, and takes no token. */
export function jobLog(hub, { path, query, authorizations }) {
  const job = hub.runs.flatMap(({ jobs = [] }) => jobs).find(({ id }) => path.endsWith(`/${id}`));
  if (authorizations.length > 0) return refusal(400, "A token was sent to the storage host");
  if (query.sig !== "a+b") return refusal(403, "The signature does not match");
  return new Reply(200, Buffer.from(job.log), { "content-type": "text/plain" });
}

/** `[route, the permission that it takes, handler]`. In a route, `#` is a number and `*` a name. */
export function routesOf(hub) {
  const byId = (items, id) => found(items.find((item) => item.id === Number(id)));
  const pullAt = (number) => found(hub.pulls.find((pull) => pull.number === Number(number)));

  function listPulls(request) {
    const { state = "open", head } = request.query;
    const matches = (pull) => (state === "all" || pull.state === state) && `acme:${pull.head.ref}` === head;
    return paged(request, hub.pulls.filter(matches).map(hub.show).reverse());
  }

  function createPull({ body: { title, head, base, body, draft } }) {
    if (!hub.mayCreatePulls) throw refusal(403, "GitHub Actions is not permitted to create or approve pull requests.");
    if (!title || !hub.commitOf(head) || !hub.commitOf(base)) throw invalid("title, head or base is invalid");
    if (title.length > 256) throw invalid("title is too long");
    if (hub.git("rev-list", `${base}..${head}`) === "") throw invalid(`No commits between ${base} and ${head}`);
    if (draft && !hub.hasDrafts) throw invalid("Draft pull requests are not supported in this repository.");
    if (hub.pulls.some((pull) => pull.state === "open" && pull.head.ref === head && pull.base.ref === base)) {
      throw invalid(`A pull request already exists for acme:${head}.`);
    }
    return new Reply(201, hub.show(hub.openPull(head, { title, body: checked(body), draft, base: { ref: base } })));
  }

  function createComment({ body: { body } }, number) {
    hub.comments.push({ id: hub.nextId(), number: Number(number), body: checked(body), user: hub.self });
    return new Reply(201, hub.comments.at(-1));
  }

  /** In recorded traffic, this list says nothing of lines. */
  function listCommentsOfReview(request, _number, id) {
    const own = hub.reviewComments.filter((comment) => comment.pull_request_review_id === Number(id));
    return paged(
      request,
      own.map(({ path, body, diff_hunk }) => ({ path, body, diff_hunk })),
    );
  }

  function removeLabel(_request, number, name) {
    const { labels } = pullAt(number);
    if (!labels.includes(name)) throw refusal(404, "Label does not exist");
    labels.splice(labels.indexOf(name), 1);
    return ok([]);
  }

  function graphql({ body: { query, variables } }) {
    if (query.includes("viewer {")) return ok({ data: { viewer: { login: hub.self.login } } });
    if (query.includes("refUpdateRule")) {
      const refUpdateRule = hub.protection[variables.ref.replace("refs/heads/", "")] ?? null;
      return ok({ data: { repository: { ref: { refUpdateRule } } } });
    }
    const mutation =
      /\b(convertPullRequestToDraft|markPullRequestReadyForReview)\(input: \{pullRequestId: \$id\}\)/.exec(query)?.[1];
    const pull = hub.pulls.find(({ node_id }) => node_id === variables.id);
    if (!mutation || !pull) return ok({ errors: [{ message: "Could not resolve to a node" }] });
    pull.draft = mutation === "convertPullRequestToDraft";
    return ok({ data: { [mutation]: { clientMutationId: null } } });
  }

  function permissionOf(_request, login) {
    const role = found(hub.roles[login]);
    return ok({ permission: { maintain: "write", triage: "read" }[role] ?? role, role_name: role });
  }

  function listArtifacts(request, run) {
    const named = hub.artifacts.filter(({ name, workflow_run }) =>
      run ? workflow_run.id === Number(run) : name === request.query.name,
    );
    return paged(request, named.map(({ content: _content, ...artifact }) => artifact).reverse(), "artifacts");
  }

  function downloadArtifact(_request, id) {
    if (byId(hub.artifacts, id).expired) throw refusal(410, "Artifact has expired");
    return new Reply(302, undefined, { location: `${hub.url}/blob/artifacts/${id}` });
  }

  function react({ body: { content } }, comment) {
    const isNew = !hub.reactions.some((other) => other.comment === Number(comment) && other.content === content);
    if (isNew) hub.reactions.push({ comment: Number(comment), content });
    return new Reply(isNew ? 201 : 200, { content });
  }

  function listRuns(request, workflow) {
    const runs = hub.runs.filter(
      (run) => (!workflow || run.workflow_id === Number(workflow)) && run.head_branch === request.query.branch,
    );
    return paged(request, runs.toReversed(), "workflow_runs");
  }

  function listJobs(request, run) {
    return paged(
      request,
      byId(hub.runs, run).jobs.map(({ log: _log, ...job }) => job),
      "jobs",
    );
  }

  function downloadLog(_request, id) {
    const job = byId(
      hub.runs.flatMap(({ jobs = [] }) => jobs),
      id,
    );
    return job.log
      ? new Reply(302, undefined, { location: `${hub.url}/blob/logs/${id}?sig=a%2Bb` })
      : refusal(410, "Gone");
  }

  /** It is signed only if the request names nobody. */
  function createCommit({ body: { message, tree, parents, author, committer } }) {
    const verified = hub.signs && !author && !committer;
    const who = { name: BOT.login, email: "41898282+github-actions[bot]@users.noreply.github.com" };
    const head = [
      `tree ${hub.git("rev-parse", "--verify", `${hub.mangle?.(tree) ?? tree}^{tree}`)}`,
      ...parents.map((parent) => `parent ${parent}`),
      `author ${who.name} <${who.email}> 1800000000 +0000`,
      "committer GitHub <noreply@github.com> 1800000000 +0000",
      ...(verified ? ["gpgsig -----BEGIN PGP SIGNATURE-----\n dummy\n -----END PGP SIGNATURE-----"] : []),
    ];
    const sha = hub.pipe(`${head.join("\n")}\n\n${message}`, ["hash-object", "-w", "-t", "commit", "--stdin"]);
    return new Reply(201, { sha, author: who, verification: { verified } });
  }

  const createBlob = ({ body: { content, encoding } }) =>
    new Reply(201, { sha: hub.pipe(Buffer.from(content, encoding), ["hash-object", "-w", "--stdin"]) });

  function createTree({ body: { base_tree, tree } }) {
    const env = { GIT_INDEX_FILE: `${hub.bare}/index-${hub.nextId()}` };
    const lines = tree.map(({ path, mode, sha }) => `${sha ? `${mode} ${sha}` : `0 ${"0".repeat(40)}`}\t${path}\n`);
    hub.pipe("", ["read-tree", base_tree], env);
    hub.pipe(lines.join(""), ["update-index", "--index-info"], env);
    return new Reply(201, { sha: hub.pipe("", ["write-tree"], env) });
  }

  const [read, write] = ["pull-requests: read", "pull-requests: write"];
  const repo = "/repos/acme/widgets";
  return [
    ["POST /graphql", undefined, graphql],
    [
      "GET /user",
      undefined,
      () => (hub.self === BOT ? refusal(403, "Resource not accessible by integration") : ok(hub.self)),
    ],
    [`GET ${repo}/pulls`, read, listPulls],
    [`POST ${repo}/pulls`, write, createPull],
    [`GET ${repo}/pulls/#`, read, (_, number) => ok(hub.show(pullAt(number)))],
    [
      `PATCH ${repo}/pulls/#`,
      write,
      ({ body: { title, body } }, number) =>
        ok(hub.show(Object.assign(pullAt(number), { title, body: checked(body) }))),
    ],
    [
      `GET ${repo}/pulls/#/comments`,
      read,
      (request) =>
        paged(
          request,
          hub.reviewComments.map((comment, id) => ({ id, ...comment })),
        ),
    ],
    [`GET ${repo}/pulls/#/reviews/#/comments`, read, listCommentsOfReview],
    [
      `GET ${repo}/issues/#/comments`,
      read,
      (request, n) =>
        paged(
          request,
          hub.comments.filter(({ number }) => number === Number(n)),
        ),
    ],
    [`POST ${repo}/issues/#/comments`, write, createComment],
    [
      `PATCH ${repo}/issues/comments/#`,
      write,
      ({ body: { body } }, id) => ok(Object.assign(byId(hub.comments, id), { body: checked(body) })),
    ],
    [`POST ${repo}/issues/comments/#/reactions`, write, react],
    [`GET ${repo}/rules/branches/*`, undefined, (request, branch) => paged(request, hub.rules[branch] ?? [])],
    [`GET ${repo}/rulesets/#`, undefined, () => ok({ name: "House rules", current_user_can_bypass: hub.bypass })],
    [`POST ${repo}/git/commits`, "contents: write", createCommit],
    [
      `POST ${repo}/git/refs`,
      "contents: write",
      ({ body }) => new Reply(201, { ref: hub.git("update-ref", body.ref, body.sha) || body.ref }),
    ],
    [`POST ${repo}/git/blobs`, "contents: write", createBlob],
    [`POST ${repo}/git/trees`, "contents: write", createTree],
    [`GET ${repo}/actions/workflows/#/runs`, "actions: read", listRuns],
    [`GET ${repo}/actions/runs`, "actions: read", listRuns],
    [`GET ${repo}/actions/runs/#/jobs`, "actions: read", listJobs],
    [`GET ${repo}/actions/jobs/#/logs`, "actions: read", downloadLog],
    [`DELETE ${repo}/issues/#/labels/*`, write, removeLabel],
    [`GET ${repo}/collaborators/*/permission`, undefined, permissionOf],
    [`GET ${repo}/actions/artifacts`, "actions: read", listArtifacts],
    [`GET ${repo}/actions/artifacts/#/zip`, "actions: read", downloadArtifact],
    [`GET ${repo}/actions/runs/#/artifacts`, "actions: read", listArtifacts],
    [`GET ${repo}/actions/runs/#`, "actions: read", (_, id) => ok(byId(hub.runs, id))],
  ].map(([route, permission, handler]) => ({
    pattern: new RegExp(`^${route.replaceAll("*", "([^/]+)").replaceAll("#", "(\\d+)")}$`),
    permission,
    handler,
  }));
}
