// The part of GitHub's REST and GraphQL APIs that Arial uses, for a private repository.
import { now } from "./github-records.js";
import * as shapes from "./github-shapes.js";

const { BOT } = shapes;
const MAX_BODY_CHARS = 65_536;

/** A handler returns one, or throws one to stop early. */
export class Reply {
  constructor(status, body = undefined, headers = {}) {
    Object.assign(this, { status, body, headers });
  }
}
export const ok = (body) => new Reply(200, body);
export const refusal = (status, message, errors = undefined) =>
  new Reply(status, { message, errors, documentation_url: "https://docs.github.com/rest" });
export const FORBIDDEN = "Resource not accessible by integration";
const invalid = (message) => refusal(422, "Validation Failed", [{ code: "custom", message }]);

function found(value) {
  if (!value) throw refusal(404, "Not Found");
  return value;
}

function checked(body) {
  if ([...(body ?? "")].length > MAX_BODY_CHARS) throw invalid("body is too long (maximum is 65536 characters)");
  return body;
}

function paged({ url }, items, shape = (item) => item, key = undefined) {
  const size = Math.min(Number(url.searchParams.get("per_page")) || 30, 100);
  const page = Number(url.searchParams.get("page")) || 1;
  const next = new URL(url);
  next.searchParams.set("page", page + 1);
  const slice = items.slice((page - 1) * size, page * size).map((item) => shape(item));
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
  const byNumber = (items, number) => found(items.find((item) => item.number === Number(number)));
  const pullAt = (number) => byNumber(hub.pulls, number);
  const showPull = (pull) => shapes.pullOf(hub.show(pull));
  /** With `ignoresFilters`, a list has all there is. */
  const matching = (items, matches) => items.filter((item) => hub.ignoresFilters || matches(item));
  /** What a test has put in by hand need not say where it is. */
  const on = (items, number) => items.filter((item) => (item.number ?? Number(number)) === Number(number));

  /** The calls that issues and pull requests share take the permission for whichever it is. */
  function either({ may }, number, access) {
    const record = byNumber([...hub.pulls, ...hub.issues], number);
    if (!may(`${record.head ? "pull-requests" : "issues"}: ${access}`)) throw refusal(403, FORBIDDEN);
    return record;
  }

  function listPulls(request) {
    const { state = "open", head, sort } = request.query;
    const nameOf = ({ ref, repo }) => `${repo?.full_name.split("/")[0]}:${ref}`;
    const matches = (pull) => (state === "all" || pull.state === state) && (!head || nameOf(pull.head) === head);
    const pulls = matching(hub.pulls, matches).reverse();
    if (sort === "updated") pulls.sort((a, b) => b.updated_at.localeCompare(a.updated_at));
    return paged(request, pulls, (pull) => shapes.briefPullOf(hub.show(pull)));
  }

  function createPull({ user, body: { title, head, base, body, draft = false } }) {
    if (!hub.mayCreatePulls) throw refusal(403, "GitHub Actions is not permitted to create or approve pull requests.");
    if (!title || !hub.commitOf(head) || !hub.commitOf(base)) throw invalid("title, head or base is invalid");
    if (title.length > 256) throw invalid("title is too long");
    if (hub.git("rev-list", `${base}..${head}`) === "") throw invalid(`No commits between ${base} and ${head}`);
    if (draft && !hub.hasDrafts) throw invalid("Draft pull requests are not supported in this repository.");
    if (hub.pulls.some((pull) => pull.state === "open" && pull.head.ref === head && pull.base.ref === base)) {
      throw invalid(`A pull request already exists for acme:${head}.`);
    }
    return new Reply(
      201,
      showPull(hub.openPull(head, { title, body: checked(body), draft, user, base: { ref: base } })),
    );
  }

  function editPull({ user, body: { title, body, base, state } }, number) {
    const pull = pullAt(number);
    if (base && pull.state !== "open") throw invalid("Cannot change the base branch of a closed pull request.");
    if (base && !hub.commitOf(base)) throw invalid(`Proposed base branch '${base}' was not found`);
    hub.edit(pull, { title, body: checked(body) }, user);
    if (base) hub.retarget(pull, base);
    if (state && state !== pull.state) (state === "open" ? hub.reopenPull : hub.closePull)(pull);
    return ok(showPull(pull));
  }

  function listIssues(request) {
    const { state = "open", labels, creator } = request.query;
    const matches = (issue) =>
      issue.state === state && (!labels || issue.labels.includes(labels)) && (!creator || issue.user.login === creator);
    return paged(request, matching([...hub.issues, ...hub.pulls], matches).reverse(), shapes.issueOf);
  }

  function editIssue(request, number) {
    const { title, body, state } = request.body;
    const issue = hub.edit(either(request, number, "write"), { title, body: checked(body) }, request.user);
    if (state) Object.assign(issue, { state, closed_at: state === "open" ? null : now() });
    return ok(shapes.issueOf(issue));
  }

  function createComment(request, number) {
    const comment = hub.comment(either(request, number, "write"), checked(request.body.body), request.user);
    return new Reply(201, shapes.commentOf(comment));
  }

  function editComment(request, id) {
    const comment = byId(hub.comments, id);
    either(request, comment.number, "write");
    return ok(shapes.commentOf(hub.edit(comment, { body: checked(request.body.body) }, request.user)));
  }

  /** A list of what is on a pull request or an issue. */
  const listOn = (name, shape) => (request, number) =>
    paged(request, on(hub[name], either(request, number, "read").number), shape);

  function listLatestComments(request) {
    const isNewestFirst = request.url.searchParams.has("sort") && request.url.searchParams.get("direction") === "desc";
    return paged(request, isNewestFirst ? hub.comments.toReversed() : hub.comments, shapes.commentOf);
  }

  function listReviewComments(request, number) {
    for (const comment of hub.reviewComments) comment.id ??= hub.nextId();
    return paged(request, on(hub.reviewComments, number), shapes.reviewCommentOf);
  }

  function reply({ user, body: { body } }, number, id) {
    const first = byId(on(hub.reviewComments, number), id);
    if (first.in_reply_to_id) throw invalid("Replies to replies are not supported");
    return new Reply(201, shapes.reviewCommentOf(hub.replyTo(first, checked(body), user)));
  }

  function removeLabel(request, number, name) {
    const record = either(request, number, "write");
    if (!record.labels.includes(name)) throw refusal(404, "Label does not exist");
    hub.unlabel(record, name, request.user);
    return ok([]);
  }

  function editsOf(request, id) {
    const comments = { IC: hub.comments, PRRC: hub.reviewComments }[id.split("_")[0]];
    const record = comments ? byId(comments, id.split("_")[1]) : hub.issues.find(({ node_id }) => node_id === id);
    either(request, found(record).number, "read");
    const actorOf = ({ user }) => ({ __typename: user.type, login: user.login.replace("[bot]", "") });
    // Newest first, and from the first edit on, the text as it was posted is one of them.
    const versions = record.edits ? [record, ...record.edits].reverse() : [];
    const renames = (record.renames ?? []).map((rename) => ({
      __typename: "RenamedTitleEvent",
      createdAt: rename.created_at,
      actor: actorOf(rename),
    }));
    return {
      __typename: comments ? "IssueComment" : "Issue",
      createdAt: record.created_at,
      userContentEdits: { nodes: versions.map((edit) => ({ editedAt: edit.created_at, editor: actorOf(edit) })) },
      ...(!comments && { timelineItems: { nodes: renames } }),
    };
  }

  function dataFor(request) {
    const { query, variables } = request.body;
    if (query.includes("viewer {")) return { viewer: { login: request.user.login } };
    if (query.includes("userContentEdits")) return { node: editsOf(request, variables.id) };
    if (query.includes("refUpdateRule")) {
      const refUpdateRule = hub.protection[variables.ref.replace("refs/heads/", "")] ?? null;
      return { repository: { ref: { refUpdateRule } } };
    }
    const [mutation] = /\b(convertPullRequestToDraft|markPullRequestReadyForReview)\b/.exec(query);
    if (!request.may("contents: write") || !request.may("pull-requests: write")) throw refusal(403, FORBIDDEN);
    found(hub.pulls.find(({ node_id }) => node_id === variables.id)).draft = mutation === "convertPullRequestToDraft";
    return { [mutation]: { clientMutationId: null } };
  }

  function graphql(request) {
    try {
      return ok({ data: dataFor(request) });
    } catch (error) {
      if (!(error instanceof Reply)) throw error;
      return ok({ errors: [{ type: error.status === 403 ? "FORBIDDEN" : "NOT_FOUND", message: error.body.message }] });
    }
  }

  function permissionOf(_request, login) {
    const role = found(hub.roles[login.toLowerCase()]);
    const permission = { maintain: "write", triage: "read" }[role] ?? role;
    return ok({ permission, role_name: role, user: { ...shapes.userOf({ login }), role_name: role } });
  }

  /** An address is an account's if it begins with the login. */
  function getCommit(_request, sha) {
    const [login] = hub.git("log", "-1", "--format=%ae", sha).split("@");
    return ok(shapes.commitOf(sha, hub.roles[login] && { login }));
  }

  function listArtifacts(request, run) {
    const named = run
      ? hub.artifacts.filter(({ workflow_run }) => workflow_run.id === Number(run))
      : matching(hub.artifacts, ({ name }) => name === (request.query.name ?? name));
    return paged(request, named.reverse(), shapes.artifactOf, "artifacts");
  }

  function downloadArtifact(_request, id) {
    if (byId(hub.artifacts, id).expired) throw refusal(410, "Artifact has expired");
    return new Reply(302, undefined, { location: `${hub.url}/blob/artifacts/${id}` });
  }

  function react({ user, may, body: { content } }, comment) {
    // The lists may not have the comment yet.
    const isOnIssue = hub.issues.some(({ number }) =>
      on(hub.comments, number).some(({ id }) => id === Number(comment)),
    );
    if (!may(isOnIssue ? "issues: write" : "pull-requests: write")) throw refusal(403, FORBIDDEN);
    const isNew = !hub.reactions.some((other) => other.comment === Number(comment) && other.content === content);
    if (isNew) hub.reactions.push({ comment: Number(comment), content });
    return new Reply(isNew ? 201 : 200, shapes.reactionOf(content, user));
  }

  function listRuns(request, workflow) {
    const { branch, head_sha, status } = request.query;
    const matches = (run) =>
      (!workflow || run.workflow_id === Number(workflow)) &&
      (!branch || run.head_branch === branch) &&
      (!head_sha || run.head_sha === head_sha) &&
      (!status || run.conclusion);
    return paged(request, matching(hub.runs, matches).reverse(), shapes.runOf, "workflow_runs");
  }

  function listJobs(request, id) {
    const run = byId(hub.runs, id);
    return paged(request, run.jobs, (job) => shapes.jobOf(run, job), "jobs");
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
    return new Reply(201, shapes.gitCommitOf({ sha, message, tree, author: who, verified }));
  }

  const createBlob = ({ body: { content, encoding } }) =>
    new Reply(201, shapes.blobOf(hub.pipe(Buffer.from(content, encoding), ["hash-object", "-w", "--stdin"])));

  function createTree({ body: { base_tree, tree } }) {
    const env = { GIT_INDEX_FILE: `${hub.bare}/index-${hub.nextId()}` };
    const lines = tree.map(({ path, mode, sha }) => `${sha ? `${mode} ${sha}` : `0 ${"0".repeat(40)}`}\t${path}\n`);
    hub.pipe("", ["read-tree", base_tree], env);
    hub.pipe(lines.join(""), ["update-index", "--index-info"], env);
    return new Reply(201, { sha: hub.pipe("", ["write-tree"], env), tree: [], truncated: false });
  }

  function createRef({ body: { ref, sha } }) {
    hub.git("update-ref", ref, sha);
    return new Reply(201, shapes.refOf(ref, sha));
  }

  const createIssue = ({ user, body }) =>
    new Reply(201, shapes.issueOf(hub.openIssue(body.title, checked(body.body), user)));
  const listBlockers = (request, number) => paged(request, byNumber(hub.issues, number).blockedBy, shapes.issueOf);
  const ruleset = () => ({ id: 1, name: "House rules", source: "acme/widgets", enforcement: "active" });

  const [read, write] = ["pull-requests: read", "pull-requests: write"];
  const repo = "/repos/acme/widgets";
  return [
    ["POST /graphql", undefined, graphql],
    [
      "GET /user",
      undefined,
      ({ user }) => (user.type === "Bot" ? refusal(403, FORBIDDEN) : ok(shapes.profileOf(user))),
    ],
    [`GET ${repo}/pulls`, read, listPulls],
    [`POST ${repo}/pulls`, write, createPull],
    [`GET ${repo}/pulls/#`, read, (_, number) => ok(showPull(pullAt(number)))],
    [`PATCH ${repo}/pulls/#`, write, editPull],
    [`GET ${repo}/pulls/#/reviews`, read, listOn("reviews", shapes.reviewOf)],
    [`GET ${repo}/pulls/#/comments`, read, listReviewComments],
    [`POST ${repo}/pulls/#/comments/#/replies`, write, reply],
    [`GET ${repo}/issues`, "issues: read", listIssues],
    [`POST ${repo}/issues`, "issues: write", createIssue],
    [`GET ${repo}/issues/#`, undefined, (request, number) => ok(shapes.issueOf(either(request, number, "read")))],
    [`PATCH ${repo}/issues/#`, undefined, editIssue],
    [`GET ${repo}/issues/#/dependencies/blocked_by`, "issues: read", listBlockers],
    [`GET ${repo}/issues/#/events`, undefined, listOn("labelEvents", shapes.labelEventOf)],
    [`GET ${repo}/issues/#/comments`, undefined, listOn("comments", shapes.commentOf)],
    [`GET ${repo}/issues/comments`, "pull-requests: read", listLatestComments],
    [`POST ${repo}/issues/#/comments`, undefined, createComment],
    [`PATCH ${repo}/issues/comments/#`, undefined, editComment],
    [`POST ${repo}/issues/comments/#/reactions`, undefined, react],
    [`GET ${repo}/rules/branches/*`, undefined, (request, branch) => paged(request, hub.rules[branch] ?? [])],
    [`GET ${repo}/rulesets/#`, undefined, () => ok({ ...ruleset(), current_user_can_bypass: hub.bypass })],
    [`GET ${repo}/commits/*`, "contents: read", getCommit],
    [`POST ${repo}/git/commits`, "contents: write", createCommit],
    [`POST ${repo}/git/refs`, "contents: write", createRef],
    [`POST ${repo}/git/blobs`, "contents: write", createBlob],
    [`POST ${repo}/git/trees`, "contents: write", createTree],
    [`GET ${repo}/actions/workflows/#/runs`, "actions: read", listRuns],
    [`GET ${repo}/actions/runs`, "actions: read", listRuns],
    [`GET ${repo}/actions/runs/#/jobs`, "actions: read", listJobs],
    [`GET ${repo}/actions/jobs/#/logs`, "actions: read", downloadLog],
    [`DELETE ${repo}/issues/#/labels/*`, undefined, removeLabel],
    [`GET ${repo}/collaborators/*/permission`, undefined, permissionOf],
    [`GET ${repo}/actions/artifacts`, "actions: read", listArtifacts],
    [`GET ${repo}/actions/artifacts/#/zip`, "actions: read", downloadArtifact],
    [`GET ${repo}/actions/runs/#/artifacts`, "actions: read", listArtifacts],
    [`GET ${repo}/actions/runs/#`, "actions: read", (_, id) => ok(shapes.runOf(byId(hub.runs, id)))],
  ].map(([route, permission, handler]) => ({
    pattern: new RegExp(`^${route.replaceAll("*", "([^/]+)").replaceAll("#", "(\\d+)")}$`),
    permission,
    handler,
  }));
}
