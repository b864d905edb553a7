import { describe, expect, test } from "vitest";
import { readEvent } from "../../src/action/event.js";
import { specs } from "../support/project.js";
import { BRANCH, createHostedProject } from "../support/workflow.js";

describe("a review", { timeout: 240_000 }, () => {
  test("that requests changes becomes one verified commit, once; others are skipped", async () => {
    const project = await createHostedProject(specs({ a: "", b: "" }));
    const { hub } = project;
    await project.job();
    const [pull] = hub.pulls;
    const reviewRun = (review = {}, on = pull) =>
      project.newRun({
        event: "pull_request_review",
        pull: on,
        payload: {
          action: "submitted",
          review: {
            id: 7,
            state: "changes_requested",
            body: "Say it louder.",
            user: { login: "maintainer", type: "User" },
            ...review,
          },
        },
      });
    const inline = (review, body) => ({
      pull_request_review_id: review,
      path: "a.txt",
      line: 1,
      diff_hunk: "@@ -0,0 +1 @@\n+a",
      body,
    });
    hub.reviewComments.push(
      ...Array.from({ length: 101 }, (_, index) => inline(7, `Remark ${index}.`)),
      { ...inline(7, "A range."), start_line: 2, line: 4 },
      { ...inline(7, "Outdated."), line: null, original_line: 9 },
      inline(8, "Of another review."),
    );

    const idle = await project.job({ run: reviewRun({ id: 6 }), script: "echo I see no need." });
    expect([idle.code, idle.status, idle.outputs.failed, idle.outputs.done]).toEqual([0, "done", "[]", "[]"]);
    expect(hub.comments[0].body).toMatch(/changed nothing[\s\S]*I see no need\.[\s\S]*another review/);

    const script = "if [ $ARIAL_TASK = repair ]; then echo A > a.txt; else echo aa > a.txt; echo I made it loud.; fi";
    const before = hub.commitOf(BRANCH);
    const job = await project.job({ run: reviewRun(), script, inputs: { verify: "! grep aa a.txt" } });
    expect([job.code, job.outputs.done, project.fileOn("a.txt")]).toEqual([0, '["review-7"]', "A"]);
    expect(hub.git("log", "--format=%s", `${before}..${BRANCH}`)).toBe("fix: Address the review by maintainer");
    const prompt = project.prompt("review-7");
    for (const part of ["Say it louder.", "a.txt, line 1", "@@ -0,0 +1 @@\n+a", "Remark 100.", "The work of a."])
      expect(prompt).toContain(part);
    expect(prompt).toMatch(/a.txt, lines 2 to 4\n[\s\S]*a.txt, line 9 of an earlier version\n/);
    expect(prompt).not.toMatch(/Of another review|The work of b/);
    expect(hub.comments).toMatchObject([
      {},
      { body: expect.stringMatching(/Done: 1 workstream[\s\S]*I made it loud\./) },
    ]);

    project.push({ "code.txt": "" }, { branch: "topic", from: "main" });
    const [calls, comments] = [project.calls(), structuredClone(hub.comments)];
    for (const [run, reason, checkout] of [
      [reviewRun({ body: "Edited since." }), "has been handled"],
      [reviewRun({ id: 9 }, hub.openPull("topic")), "has not worked on this pull request"],
      [reviewRun({ id: 9, user: { login: "stranger", type: "User" } }), "stranger cannot push", false],
    ]) {
      expect(await project.job({ run, checkout, inputs: { force: true } })).toMatchObject({
        code: 0,
        status: "skipped",
        log: expect.stringContaining(reason),
      });
    }
    expect([project.calls(), hub.comments]).toEqual([calls, comments]);
    const skipped = (review) =>
      readEvent({ eventName: "pull_request_review", payload: reviewRun(review).payload }, {}).error.skipped;
    expect(skipped({ state: "approved" })).toContain("does not request changes");
    expect(skipped({ user: { login: "maintainer", type: "Bot" } })).toContain("by a bot");
  });
});
