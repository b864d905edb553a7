import { expect, test } from "vitest";
import { specs } from "../support/project.js";
import { BRANCH, createHostedProject } from "../support/workflow.js";

const LOG = [
  "\ufeff2026-01-01T10:00:01.1000000Z Installing everything",
  "2026-01-01T10:00:05.2000000Z ##[group]Run npm test",
  "2026-01-01T10:00:06.3000000Z \x1b[31mExpected 2\x1b[0m, with sk-ant-dummy-secret-key",
  "2026-01-01T10:00:07.4000000Z ##[error]Process completed with exit code 1.",
  "2026-01-01T10:00:07.5000000Z Post job cleanup.",
].join("\r\n");

test("a red workflow is mended once a commit, a few times in a row, and not where the base is red", {
  timeout: 240_000,
}, async () => {
  const project = await createHostedProject({ ...specs({ a: "" }), "test/a.test.js": "check(1);\n" });
  const { hub } = project;
  await project.job();
  function red(names, more = {}) {
    const step = {
      name: "Test",
      conclusion: "failure",
      started_at: "2026-01-01T10:00:05Z",
      completed_at: "2026-01-01T10:00:07Z",
    };
    hub.runs.push({
      id: hub.nextId(),
      name: "CI",
      path: ".github/workflows/ci.yml",
      workflow_id: 5,
      event: "pull_request",
      conclusion: "failure",
      head_branch: BRANCH,
      head_sha: hub.commitOf(more.head_branch ?? BRANCH),
      head_repository: { id: 1, full_name: "acme/widgets" },
      jobs: names.map((name) => ({ id: hub.nextId(), name, conclusion: "failure", steps: [step], log: LOG })),
      ...more,
    });
    return hub.runs.at(-1);
  }
  const mend = (workflow_run, script = "echo $ID >> a.txt") =>
    project.job({
      run: project.newRun({
        event: "workflow_run",
        payload: { action: "completed", workflow_run, repository: { id: 1 } },
      }),
      script,
      inputs: { repairs: 1, "anthropic-api-key": "sk-ant-dummy-secret-key" },
    });
  const skips = async (run, reason) =>
    expect(await mend(run)).toMatchObject({ status: "skipped", log: expect.stringContaining(reason) });

  red(["lint"], { head_branch: "main", event: "push" });
  await Promise.all([
    skips(red(["unit"], { head_repository: { id: 2, full_name: "other/widgets" } }), "a fork's branch"),
    skips(red(["unit"], { head_sha: hub.commitOf("main") }), "not the head"),
    skips(red(["unit"], { conclusion: "cancelled" }), "did not fail"),
    skips(red(["unit"], { path: ".github/workflows/arial.yml" }), "Arial's own"),
    skips(red(["lint"]), "also fails on the base"),
  ]);
  expect([project.calls(), hub.comments]).toEqual([["a implement"], []]);

  const before = hub.commitOf(BRANCH);
  const cheated = await mend(red(["unit"]), "rm -f test/a.test.js");
  expect([cheated.status, hub.commitOf(BRANCH)]).toEqual(["failed", before]);
  expect(cheated.log).toMatch(/ci-\d+ failed \(tests\)/);
  await skips(red(["unit"]), "already tried");

  project.push({ "mine.txt": "" }, { branch: BRANCH });
  const run = red(["lint", "unit"]);
  hub.failNext(/workflows\/5\/runs/, { status: 404 });
  const id = `ci-${run.id}`;
  expect([(await mend(run)).outputs.done, project.fileOn("a.txt")]).toEqual([`["${id}"]`, `a\n${id}`]);
  expect(project.prompt(id)).toMatch(
    /job unit failed, in the step Test\s+```\w*\nRun npm test\nExpected 2, with \S+.*\nerror: Process/,
  );
  expect(project.prompt(id)).not.toMatch(/job lint|Installing|Post job|sk-ant|2026-01/);

  await skips(red(["unit"]), "still fails after 1 repair in a row");
  expect(hub.comments.at(-1).body).toContain("allows no more");
});
