// A private repository on the real Gitea, with a person's clone of it in which `--pr` has a token that can only write.
import { randomUUID } from "node:crypto";
import { inject } from "vitest";
import { createProject } from "./project.js";
import { until } from "./sandpit.js";

/** Pushes the `main` of `project`, or of a new one with these files. */
export async function createGiteaProject(files, project = createProject(files)) {
  const { url, tokens, error } = await (await fetch(inject("giteaStarter"))).json();
  if (error) throw new Error(`Gitea did not start: ${error}`);
  const repo = `widgets-${randomUUID().slice(0, 8)}`;
  const { git } = project;

  /** `line` is as in "POST /pulls", below the repository unless it has `//`. Gives nothing for a status in `bears`. */
  async function api(line, body, { by = "maintainer", bears = [] } = {}) {
    const [method, path] = line.split(" ");
    const response = await fetch(
      `${url}/api/v1${path.startsWith("//") ? path.slice(1) : `/repos/acme/${repo}${path.replace(/^\/$/, "")}`}`,
      {
        method,
        headers: { authorization: `token ${tokens[by]}`, "content-type": "application/json" },
        body: body && JSON.stringify(body),
      },
    );
    const text = await response.text();
    if (bears.includes(response.status)) return undefined;
    if (!response.ok) throw new Error(`${line}: ${response.status} ${text.slice(0, 200)}`);
    return JSON.parse(text || "{}");
  }

  await api("POST //user/repos", { name: repo, private: true, default_branch: "main" }, { by: "acme" });
  for (const [login, permission] of Object.entries({ bot: "write", maintainer: "write", stranger: "read" }))
    await api(`PUT /collaborators/${login}`, { permission }, { by: "acme" });
  const pushUrl = `${url.replace("//", `//maintainer:${tokens.maintainer}@`)}/acme/${repo}.git`;
  git("remote", "add", "origin", `${url}/acme/${repo}.git`);
  git("push", "--quiet", pushUrl, "main");
  await until(async () => !(await api("GET /")).empty);
  Object.assign(project.env, { GH_TOKEN: tokens.bot, GITHUB_API_URL: `${url}/api/v1` });

  /** Gives the commit of a branch, which is then local. */
  function fetchBranch(branch) {
    git("fetch", "--quiet", pushUrl, branch);
    return git("rev-parse", "FETCH_HEAD");
  }

  /** A colleague commits `changes` on top of the remote's `branch`, or of `from`, and pushes. */
  function push(changes, { branch = "main", from = branch, message = "change" } = {}) {
    git("checkout", "--quiet", "-B", branch, fetchBranch(from));
    project.commit(changes, message);
    git("push", "--quiet", pushUrl, branch);
    const commit = git("rev-parse", "HEAD");
    git("checkout", "--quiet", "main");
    return commit;
  }

  /** Gitea takes a push in in the background, and refuses what rests on it until then. */
  const soon = (line, body, options) => until(() => api(line, body, { ...options, bears: [404, 405] }));

  async function mergePull({ number }, method = "squash", { deletesBranch = false } = {}) {
    await soon(`POST /pulls/${number}/merge`, { Do: method, delete_branch_after_merge: deletesBranch });
    return api(`GET /pulls/${number}`);
  }

  async function label({ number }, name) {
    const known = (await api("GET /labels")).find((other) => other.name === name);
    const { id } = known ?? (await api("POST /labels", { name, color: "#ffffff" }));
    await api(`POST /issues/${number}/labels`, { labels: [id] });
  }

  return {
    ...project,
    gitea: { url, repo, tokens, pushUrl, api, soon },
    push,
    fetchBranch,
    mergePull,
    label,
    openPull: (head, base = "main", by = "maintainer") =>
      soon("POST /pulls", { title: "A change", body: "As it was.", head, base }, { by }),
    /** Oldest first, as Gitea's API shows them. */
    pulls: async () => (await soon("GET /pulls?state=all&limit=50")).reverse(),
    /** Brings the clone's `main` up to date. */
    pull: () => git("merge", "--quiet", "--ff-only", fetchBranch("main")),
  };
}
