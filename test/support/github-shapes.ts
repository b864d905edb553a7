// The stand-in's records as GitHub's REST API shows them, with every field that its description requires.

export const SERVER_URL = "http://github.localhost";
export const BOT = { login: "github-actions[bot]", type: "Bot" };
export const LONG_AGO = "2020-01-01T00:00:00Z";
const [SOMEWHERE, NO_COMMIT] = [`${SERVER_URL}/unused`, "0".repeat(40)];

// These fill the fields that Arial does not read.
const all = (value, names, suffix = "") => Object.fromEntries(names.split(/\s+/).map((name) => [name + suffix, value]));
const urls = (names) => ({ url: SOMEWHERE, ...all(SOMEWHERE, names, "_url") });
const links = (names) => ({ _links: all({ href: SOMEWHERE }, names) });
const ids = (kind, id = 1) => ({ id, node_id: `${kind}_${id}` });
const times = ({ created_at = LONG_AGO, updated_at = created_at }) => ({ created_at, updated_at });

export const userOf = ({ login, type = "User" }) => ({
  ...ids("U"),
  ...urls("avatar events followers following gists html organizations received_events repos starred subscriptions"),
  ...{ login, type, gravatar_id: null, site_admin: false },
});

export const profileOf = (user) => ({
  ...userOf(user),
  ...all(null, "bio blog company email hireable location name"),
  ...all(0, "followers following public_gists public_repos"),
  ...times({}),
});

const briefRepositoryOf = ({ id, full_name = "acme/widgets" } = {}) => ({
  ...ids("R", id),
  ...urls(`archive assignees blobs branches collaborators comments commits compare contents contributors deployments
    downloads events forks git_commits git_refs git_tags hooks html issue_comment issue_events issues keys labels
    languages merges milestones notifications pulls releases stargazers statuses subscribers subscription tags teams trees`),
  ...{ full_name, name: full_name.split("/")[1], owner: userOf({ login: full_name.split("/")[0] }) },
  ...{ description: null, fork: full_name !== "acme/widgets", private: true },
});

const repositoryOf = (repository) => ({
  ...briefRepositoryOf(repository),
  ...urls("clone git ssh svn"),
  ...all(0, "forks forks_count open_issues open_issues_count size stargazers_count watchers watchers_count"),
  ...all(false, "has_downloads has_issues has_projects has_wiki has_pages archived disabled"),
  ...all(null, "homepage language mirror_url license pushed_at created_at updated_at"),
  default_branch: "main",
});

const labelOf = (name) => ({ ...ids("LA"), name, url: SOMEWHERE, description: "", color: "ffffff", default: false });

const issueFields = (issue) => ({
  ...{ id: issue.number, node_id: issue.node_id, number: issue.number, html_url: issue.html_url, state: issue.state },
  ...{ title: issue.title, body: issue.body, user: userOf(issue.user), labels: issue.labels.map(labelOf) },
  ...{ closed_at: issue.closed_at ?? null, assignee: null, milestone: null, locked: false },
  ...times(issue),
});

export const issueOf = (issue) => ({
  ...urls("comments events labels repository"),
  ...issueFields(issue),
  comments: 0,
  ...(issue.head && { pull_request: urls("diff html patch") }),
});

const branchOf = ({ ref, sha, repo }) => ({
  ...{ label: `acme:${ref}`, ref, sha: sha || NO_COMMIT },
  ...{ repo: repositoryOf(repo), user: userOf({ login: "acme" }) },
});

export const briefPullOf = (pull) => ({
  ...urls("comments commits diff issue patch review_comment review_comments statuses"),
  ...links("comments commits statuses html issue review_comments review_comment self"),
  ...issueFields(pull),
  labels: pull.labels.map((name) => ({ ...labelOf(name), ...all(null, "archived_at archived_by") })),
  ...{ head: branchOf(pull.head), base: branchOf(pull.base), draft: pull.draft ?? false },
  ...{ merged_at: pull.merged_at ?? null, merge_commit_sha: pull.merge_commit_sha ?? null },
  ...{ author_association: "NONE", auto_merge: null },
});

export const pullOf = (pull) => ({
  ...briefPullOf(pull),
  ...all(0, "additions changed_files comments commits deletions review_comments"),
  ...{ merged: Boolean(pull.merged_at), merged_by: null, maintainer_can_modify: false },
  ...{ mergeable: null, mergeable_state: "unknown" },
});

const posted = (kind, { id, body, user = { login: "maintainer" } }) => ({ ...ids(kind, id), body, user: userOf(user) });

export const commentOf = (comment) => ({
  ...urls("html"),
  issue_url: `${SOMEWHERE}/issues/${comment.number}`,
  ...posted("IC", comment),
  ...times(comment),
});

export const reviewOf = (review) => ({
  ...posted("PRR", review),
  ...links("html pull_request"),
  ...all(SOMEWHERE, "html_url pull_request_url"),
  ...{ state: review.state.toUpperCase(), submitted_at: review.submitted_at, commit_id: review.commit_id ?? null },
  author_association: "NONE",
});

export const reviewCommentOf = ({ number: _number, edits: _edits, line, ...comment }) => ({
  ...{ diff_hunk: "", commit_id: NO_COMMIT, original_commit_id: NO_COMMIT, author_association: "NONE" },
  ...comment,
  ...(line && { line }),
  ...urls("html pull_request"),
  ...links("self html pull_request"),
  ...posted("PRRC", comment),
  ...times(comment),
});

export const labelEventOf = ({ id, event, name, user, created_at }) => ({
  ...ids("LE", id),
  ...{ url: SOMEWHERE, event, actor: userOf(user), label: { name, color: "ffffff" }, created_at },
  ...all(null, "commit_id commit_url performed_via_github_app"),
});

export const reactionOf = (content, user) => ({ ...ids("REA"), content, user: userOf(user), created_at: LONG_AGO });

export const runOf = (run) => ({
  ...ids("WFR", run.id),
  ...urls("html jobs logs check_suite cancel rerun artifacts workflow"),
  ...{ name: run.name ?? null, path: run.path, workflow_id: run.workflow_id ?? 1, event: run.event },
  ...{ status: run.conclusion ? "completed" : "in_progress", conclusion: run.conclusion ?? null },
  ...{ head_branch: run.head_branch ?? null, head_sha: run.head_sha, head_commit: null, pull_requests: [] },
  ...{ repository: briefRepositoryOf(), head_repository: briefRepositoryOf(run.head_repository) },
  ...{ run_number: run.id, display_title: "" },
  ...times(run),
});

export const jobOf = (run, { id, name, conclusion, steps = [] }) => ({
  ...ids("CR", id),
  ...urls("run html check_run"),
  ...{ name, conclusion, status: "completed", run_id: run.id, head_sha: run.head_sha, labels: [] },
  steps: steps.map((step, index) => ({ number: index + 1, status: "completed", ...step })),
  ...all(LONG_AGO, "created_at started_at completed_at"),
  ...all(null, "workflow_name head_branch runner_id runner_name runner_group_id runner_group_name"),
});

export const artifactOf = ({ content, expires_at = null, ...artifact }) => ({
  ...ids("AR", artifact.id),
  ...urls("archive_download"),
  ...artifact,
  ...{ expires_at, updated_at: artifact.created_at, size_in_bytes: content.length },
});

export const gitCommitOf = ({ sha, message, tree, author, verified }) => ({
  ...urls("html"),
  ...{ sha, node_id: `C_${sha}`, message, tree: { sha: tree, url: SOMEWHERE }, parents: [] },
  ...all({ ...author, date: LONG_AGO }, "author committer"),
  verification: { verified, reason: verified ? "valid" : "unsigned", ...all(null, "signature payload verified_at") },
});

export const commitOf = (sha, user) => ({
  ...urls("html comments"),
  ...{ sha, node_id: `C_${sha}`, parents: [], author: user ? userOf(user) : null, committer: null },
  commit: {
    url: SOMEWHERE,
    author: null,
    committer: null,
    comment_count: 0,
    message: "",
    tree: { sha, url: SOMEWHERE },
  },
});

export const refOf = (ref, sha) => ({
  ref,
  node_id: "REF",
  url: SOMEWHERE,
  object: { type: "commit", sha, url: SOMEWHERE },
});
export const blobOf = (sha) => ({ sha, url: SOMEWHERE });
