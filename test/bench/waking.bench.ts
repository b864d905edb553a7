// What a run with nothing to do asks of GitHub: at most 10 API requests, and 3 for each open pull request of Arial's.
// Usage: npm run bench -- waking
import { expect, test } from "vitest";
import { specs } from "../support/project.js";
import { createHostedProject } from "../support/workflow.js";

const PLAN = { mode: "plan", "hand-over": true };

test("a run with nothing to do", async () => {
  const project = await createHostedProject(specs({ a: "", b: "", c: "" }));
  const { hub } = project;
  async function measure(what, inputs = {}, run = project.newRun()) {
    const [before, calls] = [hub.apiRequests().length, project.calls()];
    const job = await project.job({ run, inputs: { setup: "touch $MEET/setup", ...inputs } });
    const count = hub.apiRequests().length - before;
    const most = 10 + 3 * hub.pulls.filter(({ state }) => state === "open").length;
    process.stdout.write(`waking: ${count} API requests, of at most ${most}, ${what}\n`);
    expect([job.status, project.calls(), project.signed("setup")]).toEqual(["skipped", calls, false]);
    expect(job.outputs.publish).toBe(inputs["hand-over"] && "false");
    expect(count).toBeLessThanOrEqual(most);
  }

  await project.job();
  const [pull] = hub.pulls;
  hub.review(pull, "Louder.");
  const comment = hub.comment(pull, "/arial fix Softer.");
  await project.job({ run: project.runFor(pull, comment) });
  await measure("with one pull request, in one job");
  await measure("in the job that plans, after which no other starts", PLAN);
  await measure("for an event that comes twice", PLAN, project.runFor(pull, comment));
  project.mergePull(pull);
  await measure("with none open");
});
