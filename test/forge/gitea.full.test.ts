import { expect, test } from "vitest";
import { connect } from "../../src/forge/connect.js";
import { createGiteaProject } from "../support/gitea.js";
import { specs } from "../support/project.js";
import { until } from "../support/sandpit.js";
import { checkConversation, checkIssues, checkPulls, unwrap } from "./contract.js";

const BRANCH = "arial/pr/main";

async function createWorld() {
  const project = await createGiteaProject({});
  const { url, repo, tokens, api, soon } = project.gitea;
  Object.assign(project.env, { GIT_AUTHOR_EMAIL: "maintainer@example.com" });
  const people = {
    openPull: project.openPull,
    async openPullFromFork(branch, base) {
      await api("POST /forks", {}, { by: "stranger" });
      return project.openPull(`stranger:${branch}`, base, "stranger");
    },
    squashAndDelete: (pull) => project.mergePull(pull, "squash", { deletesBranch: true }),
    comment: ({ number }, body, by) => api(`POST /issues/${number}/comments`, { body }, { by }),
    review: ({ number }, body, inline) =>
      api(`POST /pulls/${number}/reviews`, {
        event: "REQUEST_CHANGES",
        body,
        comments: inline.map(({ line, ...comment }) => ({ ...comment, new_position: line })),
      }),
    label: project.label,
    openIssue: (title, body) => api("POST /issues", { title, body }, { by: "stranger" }),
    async edit({ number }, changes, by) {
      const { updated_at } = await api(`GET /issues/${number}`);
      await until(() => Date.now() >= Date.parse(updated_at) + 1000);
      await api(`PATCH /issues/${number}`, changes, { by });
    },
    block: ({ number }, by) => api(`POST /issues/${number}/dependencies`, { owner: "acme", repo, index: by.number }),
  };
  async function push(branch) {
    const commit = project.push({ [`${branch.split("/")[0]}.txt`]: "A line\n" }, { branch, from: "main" });
    await soon(`GET /branches/${branch}`);
    return commit;
  }
  const forge = connect({ apiUrl: `${url}/api/v1`, serverUrl: url, owner: "acme", repo, token: tokens.bot, say() {} });
  return { forge, people, push, api };
}

test.each([
  ["pull requests", checkPulls],
  ["comments, reviews and labels", checkConversation],
  ["issues", checkIssues],
])("Gitea's %s", async (_, check) => check(await createWorld()));

test("in a public repository, a comment does not hide that its issue was edited", async () => {
  const { forge, people, api } = await createWorld();
  await api("PATCH /", { private: false }, { by: "acme" });
  const issue = await people.openIssue("A wish", "Please");
  await people.edit(issue, { body: "Something else" }, "stranger");
  await people.comment(issue, "Nothing to see", "stranger");
  expect(await unwrap(forge.listEdits(await unwrap(forge.getIssue(1))))).toMatchObject([{ by: { login: "stranger" } }]);
});

test("run --pr and drop --pr keep their own pull request, beside a colleague's newer one, up to its merge", async () => {
  const project = await createGiteaProject(specs({ a: "", b: "" }));
  const first = await project.run("[ $ID = a ] && echo a > a.txt", ["--pr"]);
  const [draft] = await project.pulls();
  expect([first.code, first.report.pullRequest], first.stderr).toEqual([1, { number: 1, url: draft.html_url }]);
  expect(draft).toMatchObject({ title: "WIP: feat: Do a", draft: true, user: { login: "bot" } });

  project.push({ "theirs.txt": "" }, { branch: "theirs", from: "main" });
  await project.openPull("theirs");
  const second = await project.run(undefined, ["--pr"]);
  expect([second.code, second.stderr.match(/warning.*/gi)], second.stderr).toEqual([0, null]);
  expect((await project.pulls())[0]).toMatchObject({ title: "feat: Do a, Do b", draft: false });

  const dropped = await project.arial(["drop", "b", "--pr"]);
  expect(dropped.code, dropped.stderr).toBe(0);
  const [own, theirs] = await project.pulls();
  expect([own.title, own.body]).toEqual(["feat: Do a", expect.stringMatching(/dropped/i)]);
  expect(theirs).toMatchObject({ title: "A change", body: "As it was." });

  await project.mergePull(own);
  project.pull();
  const calls = project.calls();
  const idle = await project.run(undefined, ["--pr"]);
  expect([idle.code, project.calls(), project.exists("a.txt"), project.exists("b.txt")]).toEqual([
    0,
    calls,
    true,
    false,
  ]);

  project.push(specs({ c: "" }));
  const next = await project.run(undefined, ["--pr"]);
  expect([next.code, next.report.pullRequest.number], next.stderr).toEqual([0, 3]);
  expect((await project.pulls())[2]).toMatchObject({ title: "feat: Do c", draft: false });
  expect(project.git("diff", "--name-only", "main", project.fetchBranch(BRANCH))).not.toMatch(/\ba\.txt/);
});

test("doctor says what it could not read, and what the token or a protected branch forbids", async () => {
  const project = await createGiteaProject(specs({ a: "" }));
  const { api, soon, tokens } = project.gitea;
  async function doctor(by = "bot", more = {}) {
    const env = { GH_TOKEN: tokens[by], ...more };
    const { report } = await project.arial(["doctor", "--json", ...project.agent()], { env });
    const { status, message } = report.checks.find(({ name }) => name === "github");
    return `${status}: ${message}`;
  }
  expect(await doctor()).toMatch(/^warn.*token lets Arial push.*could not be read/s);
  expect(await doctor("bot", { GITHUB_API_URL: project.gitea.url })).toMatch(/^fail.*no API at.*api\/v1 for Gitea/s);
  expect(await doctor("stranger")).toMatch(/^fail.*may not push/s);

  project.push({}, { branch: BRANCH, from: "main" });
  await soon(`GET /branches/${BRANCH}`);
  expect(await doctor()).toMatch(/^ok.*branch rules let Arial push/s);
  await api("POST /branch_protections", { rule_name: "arial/**", enable_push: false }, { by: "acme" });
  expect(await doctor()).toMatch(/^fail.*forbids pushes/s);
  const refused = await project.run(undefined, ["--pr"]);
  expect([refused.code, project.calls().filter((call) => call.startsWith("a "))]).toEqual([2, []]);
});

test("a renamed repository still has its pull request, and a run says where origin is now before it pays", async () => {
  const project = await createGiteaProject(specs({ a: "" }));
  const { url, repo, tokens, api } = project.gitea;
  project.push({ "theirs.txt": "" }, { branch: BRANCH, from: "main" });
  const { number } = await project.openPull(BRANCH, "main");
  await api("PATCH /", { name: `${repo}-new` }, { by: "acme" });

  const forge = connect({ apiUrl: `${url}/api/v1`, serverUrl: url, owner: "acme", repo, token: tokens.bot, say() {} });
  expect(await unwrap(forge.listPulls(BRANCH))).toMatchObject([{ number }]);
  const wanted = { title: "Another", body: "", head: "main", base: BRANCH, isDraft: false };
  expect((await forge.createPull(wanted)).error).toContain(`is now acme/${repo}-new`);
  const refused = await project.run(undefined, ["--pr"]);
  expect([refused.code, project.calls()]).toEqual([2, []]);
  expect(refused.stderr).toContain(`git remote set-url origin ${url}/acme/${repo}-new.git`);
});
