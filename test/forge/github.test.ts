import { expect, test } from "vitest";
import { hasArtifacts } from "../../src/action/artifacts/transfer.js";
import { repositoryAddress } from "../../src/cli/pull-request.js";
import { connect } from "../../src/forge/connect.js";
import { ALL, SERVER_URL } from "../support/github.js";
import { createHostedProject } from "../support/workflow.js";
import { checkConversation, checkIssues, checkPulls, unwrap } from "./contract.js";

async function createWorld(permissions = [...ALL, "issues: write"]) {
  const project = await createHostedProject({});
  const { hub } = project;
  Object.assign(project.env, { GIT_AUTHOR_EMAIL: "maintainer@example.com" });
  hub.roles.acme = "admin";
  const said = [];
  const at = { apiUrl: hub.url, serverUrl: SERVER_URL, owner: "acme", repo: "widgets" };
  const forge = connect({ ...at, token: hub.issueToken(permissions), say: (text) => said.push(text) });
  const record = ({ number }) => [...hub.pulls, ...hub.issues].find((other) => other.number === number);
  const people = {
    openPull: hub.openPull,
    openPullFromFork: (ref, base) =>
      hub.openPull(ref, { head: { ref, repo: { full_name: "stranger/widgets" } }, base: { ref: base } }),
    squashAndDelete(pull) {
      project.mergePull(record(pull));
      hub.deleteBranch(pull.head.branch);
    },
    comment: hub.comment,
    review: (pull, body, inline) => hub.review(record(pull), body, { inline }),
    label: (on, name) => hub.label(record(on), name),
    openIssue: (title, body) => hub.openIssue(title, body, "stranger"),
    edit: hub.edit,
    block: (issue, by) => issue.blockedBy.push(by),
  };
  const push = (branch) => project.push({ [`${branch.split("/")[0]}.txt`]: "A line\n" }, { branch, from: "main" });
  return { hub, forge, people, push, said };
}

test.each([
  ["pull requests", checkPulls],
  ["comments, reviews and labels", checkConversation],
  ["issues", checkIssues],
])("GitHub's %s, from a server that ignores every filter", async (_, check) => {
  const world = await createWorld();
  world.hub.ignoresFilters = true;
  await check(world);
});

test("a bad minute is waited out: nothing is made twice, and nothing is taken for missing", async () => {
  const { hub, forge, push, said } = await createWorld();
  push("topic");
  const pull = hub.openPull("topic");
  hub.review(pull, "No", { inline: [{ path: "topic.txt", line: 1, body: "Why?" }] });
  const [thread] = await unwrap(forge.listReviewComments(1));
  hub.failNext(/^GET \S+pulls /, { cut: "connection" });
  hub.failNext(/^GET \S+reviews /, { cut: "body" });
  hub.failNext(/^GET \S+pulls\/1 /, { status: 200, body: Buffer.alloc(0) });
  hub.failNext(/permission/, {
    status: 403,
    headers: { "retry-after": "1" },
    body: { message: "You have triggered an abuse detection mechanism" },
  });
  hub.failNext(/^POST \S+1\/comments /, { status: 502, after: true });
  hub.failNext(/^POST \S+replies /, { status: 502, after: true });
  hub.failNext(/^POST \S+issues /, { cut: "connection" });
  const calls = [
    forge.listPulls("topic"),
    forge.listReviews(1),
    forge.getPull(1),
    forge.canPush("maintainer"),
    forge.createComment(1, "Once"),
    forge.replyInThread(1, thread, "Once"),
    forge.createIssue({ title: "Once", body: "" }),
  ];
  const answers = await Promise.all(calls.map(unwrap));
  expect(answers.slice(0, 4)).toMatchObject([
    [{ number: 1 }],
    expect.arrayContaining([expect.anything()]),
    { number: 1 },
    true,
  ]);
  expect([hub.comments.length, hub.reviewComments.length, hub.issues.length]).toEqual([1, 2, 1]);
  expect(said).toEqual(["GitHub's rate limit is reached. Waiting 1s."]);
});

test("what a token may not do is not tried again, and the permission is named", async () => {
  const { hub, forge } = await createWorld(["contents: read"]);
  expect((await forge.listIssues({ label: "a" })).error).toMatch(/^Arial cannot list the issues: .*"issues: read"\.$/);
  expect(hub.apiRequests()).toHaveLength(1);
});

test("github.com is known by its name, and no other host is taken for it", () => {
  const apiOf = (url) => repositoryAddress(url, {}).value?.apiUrl;
  const origins = ["git@github.com:acme/widgets.git", "https://github.com/acme/widgets", "https://example.com/a/b"];
  expect(origins.map(apiOf)).toEqual(["https://api.github.com", "https://api.github.com", undefined]);
  const servers = [undefined, "https://github.com", "https://acme.ghe.com", "https://github.example.com"];
  expect(servers.map((GITHUB_SERVER_URL) => hasArtifacts({ GITHUB_SERVER_URL }))).toEqual([true, true, true, false]);
});
