import { describe, expect, test } from "vitest";
import { readCommand } from "../../src/reconcile/requests/commands.js";
import { specs } from "../support/project.js";
import { until } from "../support/sandpit.js";
import { BRANCH, createHostedProject } from "../support/workflow.js";

describe("steering from the pull request", { timeout: 240_000 }, () => {
  test("comments drop, fix and run; each gets a reaction and one answer", async () => {
    const project = await createHostedProject(specs({ a: "", b: "" }));
    const { hub } = project;
    await project.job();
    const [pull] = hub.pulls;
    const comment = (body, options) => project.job({ run: project.commentRun(pull, body), ...options });
    const answer = () => hub.comments.at(-1).body;

    const run = project.commentRun(pull, "Not this one.\r\n\r\n/arial drop b");
    const routed = await project.job({
      run,
      checkout: false,
      inputs: { mode: "route" },
      permissions: ["pull-requests: write"],
    });
    expect([routed.status, routed.outputs.branch, hub.comments]).toEqual(["done", BRANCH, []]);
    expect(hub.reactions).toEqual([{ comment: run.payload.comment.id, content: "eyes" }]);
    hub.failNext(/^POST \S+issues\/1\/comments /, { status: 502, after: true });
    expect((await project.job({ run, inputs: { verify: "test -e a.txt" } })).status).toBe("done");
    expect([hub.comments.length, answer()]).toEqual([1, expect.stringContaining("Dropped b")]);
    expect(hub.git("ls-tree", "--name-only", BRANCH)).not.toContain("b.txt");
    expect(pull.body).toMatch(/Do b .* dropped \|/);
    expect(pull.title).toBe("feat: Do a");
    expect((await project.job()).status).toBe("skipped");

    const fixed = await comment("/arial fix Say it louder:\n```\nLOUD\n```", { script: "echo A > a.txt" });
    const [id] = JSON.parse(fixed.outputs.done);
    expect([id, project.fileOn("a.txt")]).toEqual([`comment-${hub.reactions.at(-1).comment}`, "A"]);
    expect(project.prompt(id)).toMatch(/Say it louder:\n```\nLOUD[\s\S]*The work of a/);

    expect((await comment("/arial run b")).outputs.done).toBe('["b"]');
    expect([hub.comments.length, answer()]).toEqual([3, expect.stringContaining("Done: 1 workstream")]);
    expect([project.fileOn("b.txt"), hub.git("ls-tree", BRANCH, ".arial/dropped/")]).toEqual(["b", ""]);
    expect([pull.body, pull.title]).toEqual([
      expect.stringMatching(/Do b .* dropped \|[\s\S]*revert: Drop b/),
      "feat: Do a, Do b",
    ]);
  });

  test("a stranger is told once, and bots and edits get nothing; a fork gets a refusal, and a typo the list", async () => {
    const project = await createHostedProject(specs({ a: "" }));
    const { hub } = project;
    project.push({ "code.txt": "" }, { branch: "topic", from: "main" });
    const pull = hub.openPull("topic");
    const comment = (body, options, on = pull) =>
      project.job({ run: project.commentRun(on, body, options), checkout: false });
    const ignored = await Promise.all([
      comment("/arial run", { user: { login: "triager", type: "User" } }),
      comment("/arial run", { user: { login: "maintainer", type: "Bot" } }),
      comment("/arial run", { action: "edited" }),
    ]);
    ignored.push(await comment("/arial drop a", { user: { login: "triager", type: "User" } }));
    expect([ignored.map(({ status }) => status), hub.comments, hub.reactions]).toMatchObject([
      Array(4).fill("skipped"),
      [{ body: expect.stringContaining("triager cannot push") }],
      [],
    ]);

    expect((await comment("/arial dorp a")).status).toBe("skipped");
    expect(hub.comments[1].body).toMatch(/Did you mean[\s\S]*\/arial run[\s\S]*\/arial drop[\s\S]*\/arial fix/);
    const fork = hub.openPull("topic", { head: { ref: "topic", repo: { full_name: "other/widgets" } } });
    expect((await comment("/arial fix it", {}, fork)).errors).toContain("comes from a fork");
  });

  test("with on-close: drop, a closed pull request's specs wait until they are edited", async () => {
    const project = await createHostedProject({ ...specs({ a: "", b: "" }), ".arial/config.yml": "on-close: drop\n" });
    const { hub } = project;
    await project.job();
    hub.closePull(hub.pulls[0]);
    hub.git("update-ref", "-d", `refs/heads/${BRANCH}`);
    project.push({ "specs/b.md": "# Do b\n\nBetter.\n" });
    const job = await project.job();
    expect([job.outputs.done, job.summary]).toEqual([
      '["b"]',
      expect.stringContaining("pull request 1 was closed unmerged"),
    ]);

    // Closing it between two pushes of a run opens no other.
    project.push(specs({ c: "", d: "needs: c" }));
    const { ended } = project.startJob({ script: "[ $ID = c ] || { sign started; await go; }; echo > $ID.txt" });
    await until(() => project.signed("started"));
    hub.closePull(hub.pulls[1]);
    project.sign("go");
    expect([(await ended).errors, hub.pulls.length]).toEqual([expect.stringContaining("closed during the run"), 2]);
    project.mergePull(hub.pulls[1]);
    expect([(await project.job()).outputs.done, project.calls().length]).toEqual(['["d"]', 5]);
  });
});

test.each([
  ["/arial run", { name: "run", ids: [] }],
  ["Thanks!\n/Arial DROP `a b`, c_d_e\nand more", { name: "drop", ids: ["a b", "c_d_e"] }],
  ["> /arial drop a\n\n/arial fix\n*this*\n> that", { name: "fix", text: "*this*\n> that" }],
  ["/arial fix: this\n---\nand that", { name: "fix", text: "this\n---\nand that" }],
  ["1. Looks good\n/arial\u00a0run.", { name: "run", ids: [] }],
  ["/arial", { name: "help" }],
  ["/arial drop a --reason Too slow,\nand big.", { name: "drop", ids: ["a"], reason: "Too slow,\nand big." }],
  ["/arial answer", { name: "help", complaint: "Say what the answer is." }],
  ["/arial accept a", { name: "help", complaint: expect.stringContaining("only in a terminal") }],
  ...[
    "> /arial run",
    "> They wrote\n/arial run",
    "```\n/arial run\n```",
    "~~~sh\n/arial run",
    "    /arial run",
    "`/arial run`",
    "`a\n/arial run\nb`",
    "<!--\n\n/arial run\n-->",
    "<blockquote>\n\n/arial run\n\n</blockquote>",
    "Say <code>\n/arial run\n</code>",
    "Try /arial run",
    "- > They wrote\n/arial run",
    "- ```\n  /arial run\n  ```",
    "/arialx run",
    "/0/arial run",
    "<!-- arial:comment -->\n\n/arial run",
  ].map((body) => [body, undefined]),
])("the comment %j", (body, command) => expect(readCommand(body)).toEqual(command));
