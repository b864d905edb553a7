import { describe, expect, test } from "vitest";
import { listCommits } from "../../src/git/history/commits.js";
import { replay } from "../../src/git/merging/replay.js";
import { openRepository } from "../../src/git/repository.js";
import { findObstacles } from "../../src/reconcile/push/rule-obstacles.js";
import { createProject, specs } from "../support/project.js";
import { shardedRun } from "../support/shards.js";
import { BRANCH, createHostedProject } from "../support/workflow.js";

const added = ({ hub }, format) => hub.git("log", "--reverse", `--format=${format}`, `main..${BRANCH}`).split("\n");
const isSigned = (hub, commit) => hub.git("cat-file", "commit", commit).includes("\ngpgsig ");

describe("in a repository with rules", { timeout: 240_000 }, () => {
  test("a linear history is kept by a rebase, with people's commits, a resolved conflict and a push meanwhile", async () => {
    const project = await createHostedProject({ ...specs({ a: "" }), "shared.txt": "one\n" });
    const { hub } = project;
    const script =
      'case $ID in a) echo a > shared.txt;; _base) echo "a and base" > shared.txt;; *) echo > $ID.txt;; esac';
    await project.job({ script });
    project.push({ "mine.txt": "" }, { branch: BRANCH, message: "A person's commit" });
    project.push({ ...specs({ b: "" }), "shared.txt": "base\n" });
    hub.setRules({ [BRANCH]: ["required_linear_history"] });
    hub.beforeNext(/^POST \S+pulls /, () =>
      project.push({ "late.txt": "" }, { branch: BRANCH, message: "A late one" }),
    );

    const job = await project.job({ script });
    expect([job.status, project.calls()]).toEqual(["done", ["a implement", "_base resolve", "b implement"]]);
    expect(added(project, "%an: %s")).toEqual([
      "github-actions[bot]: feat: Do a",
      "Test: A person's commit",
      "Test: A late one",
      "github-actions[bot]: feat: Do b",
    ]);
    expect([hub.git("rev-parse", `${BRANCH}~4`), project.fileOn("shared.txt")]).toEqual([
      hub.commitOf("main"),
      "a and base",
    ]);
    expect(hub.pulls[0].body).toContain("| A late one | Test | – |");

    // A rule that cannot be read is learned from the refusal.
    project.push({ "more.txt": "" });
    hub.setRules({ [BRANCH]: ["required_linear_history"] }, { isListed: false });
    hub.failNext(/rules\/branches/, { status: 403, times: 2, body: { message: "Upgrade to GitHub Pro" } });
    expect(await project.job()).toMatchObject({ status: "done", warnings: "" });
    expect([hub.git("rev-parse", `${BRANCH}~4`), project.calls().length]).toEqual([hub.commitOf("main"), 3]);

    project.push({ "last.txt": "" });
    hub.setRules({ [BRANCH]: ["required_linear_history", "non_fast_forward"] });
    const stuck = await project.job();
    expect([stuck.code, stuck.warnings]).toEqual([
      0,
      expect.stringMatching(/required_linear_history.*non_fast_forward/),
    ]);
  });

  test("a file that a force push took off the base does not come back, on many runners either", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    const { hub } = project;
    const clean = hub.commitOf("main");
    const mistake = project.push({ "passwords.txt": "hunter2" });
    await project.job();
    project.push(
      { "mine.txt": "", "passwords.txt": "hunter2\nmore" },
      { branch: BRANCH, message: "A person's commit" },
    );
    hub.git("update-ref", "refs/heads/main", clean);
    project.push(specs({ b: "" }));

    const run = shardedRun(project);
    expect((await run.plan()).warnings).toMatch(/took 1 commit off main.*\n.*removed passwords\.txt/);
    for (const job of [await run.work("1/1"), await run.merge()]) expect(job.status, job.log).toBe("done");
    expect(added(project, "%s")).toEqual(["feat: Do a", "A person's commit", "feat: Do b"]);
    expect(hub.git("rev-list", "--objects", BRANCH)).not.toMatch(new RegExp(`passwords|${mistake}`));
    expect([project.calls(), hub.pulls.length]).toEqual([["a implement", "b implement"], 1]);
  });

  test("GitHub signs what was verified, with modes and links; a token that cannot is refused first", async () => {
    const project = await createHostedProject({ ...specs({ a: "" }), "old.txt": "" });
    const { hub } = project;
    const script = "echo $ID > $ID.sh; chmod +x $ID.sh; ln -s $ID.sh $ID.link; rm -f old.txt";
    hub.setRules({ [BRANCH]: ["required_signatures"] });
    hub.signs = false;
    const refused = await project.job({ script });
    expect([refused.errors, project.calls()]).toEqual([expect.stringMatching(/required_signatures.*personal/), []]);

    Object.assign(hub, { signs: true, mangle: () => "main" });
    const mangled = await project.job({ script });
    expect([mangled.errors, hub.commitOf(BRANCH)]).toEqual([expect.stringContaining("files that were verified"), ""]);

    hub.mangle = undefined;
    const before = ({ workspace }) => project.git("-C", workspace, "config", "protocol.version", "0");
    await project.job({ script, inputs: { "sign-off": true }, before });
    expect(hub.requests.some(({ path }) => path.endsWith("/git/refs"))).toBe(true);
    const first = hub.commitOf(BRANCH);
    expect(JSON.parse(project.openArtifact().files["state.json"]).workstreams[0].commit).toBe(first);
    expect(added(project, "%(trailers:key=Signed-off-by)")[0]).toMatch(/^Signed-off-by: github-actions\[bot\] </);

    // Where nothing unsigned may be pushed anywhere, the files go through the API.
    hub.setRules({ main: ["required_signatures"], "refs/*": ["required_signatures"] });
    project.push(specs({ b: "" }));
    expect((await project.job({ script })).status).toBe("done");
    expect(added(project, "%H").map((commit) => isSigned(hub, commit))).toEqual([true, true, true]);
    expect(hub.git("ls-tree", "--format=%(objectmode) %(path)", BRANCH).match(/.* ([ab]\.|old).*/g)).toEqual([
      "120000 a.link",
      "100755 a.sh",
      "120000 b.link",
      "100755 b.sh",
    ]);
    expect([hub.git("for-each-ref", "refs/arial"), project.calls().length]).toEqual(["", 2]);
  });

  test("a rule that stops every push is named before an agent starts; a spent branch is replaced without force", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    const { hub } = project;
    hub.setRules({ [BRANCH]: ["creation", "code_scanning"] });
    hub.bypass = "never";
    const refused = await project.job();
    expect([refused.errors, project.calls()]).toEqual([
      expect.stringContaining('creation (in the ruleset "House rules")'),
      [],
    ]);

    project.push({ "old.txt": "" }, { branch: BRANCH, from: "main" });
    hub.closePull(hub.openPull(BRANCH));
    hub.setRules({ [BRANCH]: ["non_fast_forward"] });
    hub.protection[BRANCH] = {
      requiresSignatures: true,
      requiresLinearHistory: false,
      allowsForcePushes: true,
      allowsDeletions: true,
      viewerCanPush: true,
    };
    expect(await project.job()).toMatchObject({ status: "done", warnings: "" });
    expect([added(project, "%s"), isSigned(hub, BRANCH)]).toEqual([["feat: Do a"], true]);
  });
});

test.each([
  ["lines beside each other", ["x", "x a", "x a b"], "x base", "x base a b", false, ["x base a", "x base a b"]],
  ["one line", ["x", "xa", "xab"], "xbase", "xbaseab", false, ["xa", "xab"]],
  ["a line that a force push took off", ["key", "key a", "key a b"], "x", "x a b", true, ["x a", "x a b"]],
  ["such a line, also removed later", ["x key", "x key a", "x a"], "x", "x a", true, ["x a", "x a"]],
])(
  "a rebase over a conflict in %s gives each commit its own change",
  async (_, versions, onto, goal, isTainted, wanted) => {
    const project = createProject();
    const commit = (text) => {
      project.commit({ list: `${text.replaceAll(" ", "\n")}\n` });
      return project.git("rev-parse", "HEAD");
    };
    const ids = versions.map(commit);
    const repo = (await openRepository(project.root, project.env)).value;
    const commits = await listCommits(repo.git, `${ids[0]}..${ids[2]}`);
    const top = await replay(repo, { commits, onto: commit(onto), goal: commit(goal), isTainted });
    expect([`${top}^`, top].map((at) => project.git("show", `${at}:list`).replaceAll("\n", " "))).toEqual(wanted);
  },
);

describe("obstacles", () => {
  const push = {
    branch: BRANCH,
    isNew: true,
    isForced: false,
    emails: { author: "bot@example.com" },
    messages: ["feat: Do a"],
  };
  const pattern = (operator, text, negate) => ({ operator, pattern: text, negate });
  test.each([
    ["creation", {}, {}, "refused"],
    ["creation", {}, { isNew: false }, "fine"],
    ["pull_request", {}, { isNew: false }, "refused"],
    ["update", {}, {}, "warned"],
    ["required_status_checks", { do_not_enforce_on_create: true }, {}, "warned"],
    ["required_status_checks", {}, {}, "refused"],
    ["non_fast_forward", {}, {}, "fine"],
    ["non_fast_forward", {}, { isForced: true }, "refused"],
    ["branch_name_pattern", pattern("starts_with", "feature/"), {}, "refused"],
    ["branch_name_pattern", pattern("regex", "(?i)^ARIAL\\-?\\/"), {}, "fine"],
    ["branch_name_pattern", pattern("regex", "\\Aother\\z"), {}, "fine"],
    ["commit_author_email_pattern", pattern("ends_with", "@example.com", true), {}, "refused"],
    ["committer_email_pattern", pattern("contains", "acme"), {}, "fine"],
    ["commit_message_pattern", pattern("regex", "^JIRA-\\d+"), {}, "warned"],
  ])("%s %j %j is %s", (type, parameters, more, verdict) => {
    const judge = (isBypassed) => {
      const [obstacle] = findObstacles([{ type, name: type, parameters, isBypassed }], { ...push, ...more });
      return obstacle?.text.includes(type) ? (obstacle.isCertain ? "refused" : "warned") : "fine";
    };
    expect([judge(false), judge(undefined), judge(true)]).toEqual([
      verdict,
      verdict === "fine" ? "fine" : "warned",
      "fine",
    ]);
  });
});
