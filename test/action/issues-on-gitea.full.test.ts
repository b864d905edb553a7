import { expect, test } from "vitest";
import { createGiteaProject } from "../support/gitea.js";
import { until } from "../support/sandpit.js";

test("on Gitea, a labelled issue is asked about, answered, reviewed, fixed and closed", {
  timeout: 300_000,
}, async () => {
  const project = await createGiteaProject({ ".arial/config.yml": "issues: true\n" });
  const { api } = project.gitea;
  const run = (script) => project.run(script, ["--pr"]);
  const say = ({ number }, body, by) => api(`POST /issues/${number}/comments`, { body }, { by });
  const said = async ({ number }) =>
    (await api(`GET /issues/${number}/comments`)).flatMap(({ user, body }) => (user.login === "bot" ? body : []));
  const issue = await api("POST /issues", { title: "Add a cart", body: "Sum it.<!-- Leak. -->" }, { by: "stranger" });
  await project.label(issue, "arial:run");

  expect((await run("echo 'NEEDS-INPUT: In cents or in dollars?'")).code).toBe(1);
  expect([await said(issue), await project.pulls()]).toEqual([
    [expect.stringContaining("In cents or in dollars?")],
    [],
  ]);
  await say(issue, "/arial answer In gold.", "stranger");
  await say(issue, "/arial answer In cents.");
  expect((await run("echo cents > cart.txt")).code).toBe(0);
  expect(project.prompt("issue-1")).toMatch(/Sum it\.[\s\S]*In cents\./);
  expect(project.prompt("issue-1")).not.toMatch(/Leak|gold/);
  const [pull] = await project.pulls();
  expect([pull.body, (await said(issue))[0]]).toEqual([
    expect.stringContaining("Closes #1"),
    expect.stringContaining("review in #2"),
  ]);

  const comments = [{ path: "cart.txt", new_position: 1, body: "Louder." }];
  const review = await project.gitea.soon("POST /pulls/2/reviews", {
    event: "REQUEST_CHANGES",
    body: "Nearly.",
    comments,
  });
  await say(pull, "/arial fix issue-1 should round.");
  const { report } = await run("echo $ID >> cart.txt; echo 'Reply 1: It shouts now.'");
  expect(report.workstreams.map(({ id, status }) => `${id} ${status}`).sort()).toEqual([
    "issue-1 done",
    `review-${review.id} done`,
  ]);
  const threads = await Promise.all(
    (await api("GET /pulls/2/reviews")).map(({ id }) => api(`GET /pulls/2/reviews/${id}/comments`)),
  );
  expect(threads.flat().map(({ body }) => body)).toEqual(["Louder.", expect.stringContaining("It shouts now.")]);
  expect(await said(pull)).toHaveLength(2);

  await project.mergePull(pull);
  await until(async () => (await api("GET /issues/1")).state === "closed");
  await api("PATCH /issues/1", { state: "open" });
  project.pull();
  expect([(await run("exit 1")).code, project.calls().length]).toEqual([0, 4]);
  expect((await said(issue))[0]).toContain("This is merged");
});
