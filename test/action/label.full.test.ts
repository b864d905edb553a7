import { describe, expect, test } from "vitest";
import { specs } from "../support/project.js";
import { writeFiles } from "../support/sandpit.js";
import { createHostedProject } from "../support/workflow.js";

const comment = (hub, body, login = "someone") =>
  hub.comments.push({ id: hub.nextId(), number: 1, body, user: { login, type: "User" } });

describe("the label", () => {
  test("runs the pull request's own specs on its head, and answers each time in one comment", async () => {
    const project = await createHostedProject(specs({ old: "", edited: "" }));
    const { hub } = project;
    const head = project.push(
      { ...specs({ a: "" }), "specs/edited.md": "# Edited\n" },
      { branch: "topic", from: "main" },
    );
    project.push({ ...specs({ later: "" }), "only-on-main.txt": "" });
    const pull = hub.openPull("topic");
    comment(hub, "<!-- arial:comment -->\nNot Arial's");
    for (let count = 0; count < 110; count++) comment(hub, "Chatter");

    const first = await project.job({ run: project.labelRun(pull), script: "echo $ID > $ID.txt; [ $ID = a ]" });
    expect(first.outputs).toMatchObject({
      status: "failed",
      branch: "topic",
      "pr-number": "1",
      done: '["a"]',
      failed: '["edited"]',
    });
    expect([hub.git("rev-parse", "topic^"), pull.labels]).toEqual([head, []]);
    expect(hub.comments.at(-1).body).toContain("Failed: 1 done, 1 failed on `topic`");

    const second = await project.job({ run: project.labelRun(pull), script: "echo more >> $ID.txt" });
    expect([second.code, project.pushed("topic"), project.fileOn("edited.txt", "topic")]).toEqual([
      0,
      ["a", "edited"],
      "edited\nmore",
    ]);
    expect(hub.git("ls-tree", "--name-only", "topic")).not.toContain("only-on-main");
    expect([hub.comments.length, hub.comments[0].body]).toEqual([113, "<!-- arial:comment -->\nNot Arial's"]);
    expect(hub.comments.at(-1).body).toContain("Done: 1 workstream merged into `topic`");
    expect(hub.pulls).toMatchObject([{ title: "A change", body: "As it was.", draft: false, labels: [] }]);
  });

  test("finds the pull request's specs although an earlier step has installed packages into the checkout", async () => {
    const project = await createHostedProject(specs({ old: "" }));
    project.push(specs({ a: "" }), { branch: "topic", from: "main" });
    const installed = { "vendor/bundle/rake/README.md": "", "deps/x/specs/y.md": "", "README.md": "Changed" };
    const { outputs } = await project.job({
      run: project.labelRun(project.hub.openPull("topic")),
      before: ({ workspace }) => writeFiles(workspace, installed),
    });
    expect(outputs.done).toBe('["a"]');
  });

  test("does not pay for a question again", async () => {
    const project = await createHostedProject(specs({ old: "" }));
    project.push(specs({ ask: "" }), { branch: "topic", from: "main" });
    const pull = project.hub.openPull("topic");
    const label = () => project.job({ run: project.labelRun(pull), script: "echo 'NEEDS-INPUT: Which one?'" });
    await label();
    expect([(await label()).outputs.failed, project.calls()]).toEqual(['["ask"]', ["ask implement"]]);
    expect(project.hub.comments.at(-1).body).toContain("Which one?");
  });

  test("says why it starts nothing: a sender who cannot push, no specs, a fork", async () => {
    const project = await createHostedProject(specs({ old: "" }));
    const { hub } = project;
    hub.self = { login: "owner-of-the-token", type: "User" };
    const head = project.push({ "code.txt": "" }, { branch: "topic", from: "main" });
    const pull = hub.openPull("topic");
    const said = () => hub.comments.map(({ body }) => body);

    const triage = await project.job({ run: project.labelRun(pull, { sender: "triager" }), checkout: false });
    expect([triage.code, pull.labels, said()]).toEqual([1, [], [expect.stringContaining("triager cannot push")]]);
    const empty = await project.job({ run: project.labelRun(pull) });
    expect([empty.status, pull.labels, said()]).toEqual([
      "skipped",
      [],
      [expect.anything(), expect.stringContaining("adds or changes no spec")],
    ]);

    pull.head.repo = { full_name: "someone/widgets" };
    const fork = await project.job({
      run: project.labelRun(pull),
      permissions: ["contents: read", "pull-requests: read"],
      checkout: false,
    });
    expect([fork.code, fork.summary]).toEqual([1, expect.stringContaining("comes from a fork")]);
    expect([project.calls(), hub.commitOf("topic")]).toEqual([[], head]);
  });
});
